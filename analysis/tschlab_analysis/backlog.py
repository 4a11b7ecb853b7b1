"""Packets that were still queued when a run ended, which end-to-end PDR and delay leave out."""

from tschlab_analysis.study import Study
from tschlab_analysis.wording import percent_text, point_text

_MOST_QUEUED = 0.02


def describe_backlog(study: Study) -> str | None:
    """A warning, if any point ended with too large a share of its packets queued."""
    runs = study.table("runs")
    if runs.empty or "in_flight" not in runs:
        return None
    counts = ["generated", "in_flight", "delivered"]
    sums = runs.groupby([runs[key] for key in study.keys] or runs["run"] * 0)[counts].sum()
    queued = (sums["in_flight"] / sums["generated"]).dropna()
    if not (over := int((queued > _MOST_QUEUED).sum())):
        return None
    worst = sums.loc[[queued.idxmax()]].reset_index(drop=not study.keys).to_dict("records")[0]
    where = point_text({key: worst[key] for key in study.keys}, study.units)
    others = f" (over 2% at {over} of {len(sums)} points)" if over > 1 else ""
    return (
        f"backlog: {queued.max():.1%} of the packets were still queued at the end"
        f"{where and ' for '}{where}{others}. e2e_pdr and the delays leave them out; of all "
        f"runs' packets, {percent_text(worst['delivered'] / worst['generated'])} arrived "
        "(delivered_share, pooled). "
        "Lower the load, or give the scenario a drain"
    )
