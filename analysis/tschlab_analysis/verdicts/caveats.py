"""What a verdict leaves out, where that could mislead."""

from tschlab_analysis.metrics import NODE_METRICS, PACKET_METRICS
from tschlab_analysis.study import Study, select
from tschlab_analysis.verdicts.tally import Tally
from tschlab_analysis.wording import list_text, percent_text, point_text

_NOTABLE_LOSS = 0.01


def _tell_survivors(study: Study, tallies: list[Tally], metrics: set[str]) -> str:
    units = {NODE_METRICS[name].unit for name in metrics & set(PACKET_METRICS)}
    if "ms" not in units or "ratio" in units:
        return ""
    found = []
    for tally in tallies:
        nodes = select(study.table("nodes"), tally.point)
        sums = nodes.groupby("node")[["delivered", "generated"]].sum()
        shares = (sums["delivered"] / sums["generated"]).dropna()
        found += [(shares.min(), shares.idxmin(), tally.point)] if len(shares) else []
    share, node, point = min(found, key=lambda each: each[0], default=(1, "", {}))
    if share > 1 - _NOTABLE_LOSS:
        return ""
    where = point_text(point, study.units)
    return (
        f"But a delay counts only packets that arrive, and node {node} delivers "
        f"{percent_text(share)}{where and ' for '}{where}; require on_time_share to count the lost."
    )


def _tell_failures(study: Study, tallies: list[Tally]) -> str:
    events = (
        event for tally in tallies for event in study.scenario_at(tally.point)["events"] or ()
    )
    failed = dict.fromkeys(str(each["node"]) for each in events if each.get("action") == "fail")
    if not failed:
        return ""
    return (
        f"The scenario switches off {list_text(list(failed))}, and a node is not judged for the "
        "time in which it has no power."
    )


def list_caveats(study: Study, tallies: list[Tally]) -> list[str]:
    """Of the points that the verdict speaks of."""
    metrics = set(study.table("verdicts")["metric"])
    is_pooled = metrics & set(PACKET_METRICS) and study.table("nodes")["flows"].max() > 1
    caveats = [
        _tell_survivors(study, tallies, metrics),
        _tell_failures(study, tallies),
        "A node's flows are pooled, so a rare one may do worse." if is_pooled else "",
    ]
    return list(filter(None, caveats))
