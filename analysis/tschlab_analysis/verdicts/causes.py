"""Why a node misses a requirement, in words."""

import pandas as pd

from tschlab_analysis.metrics import LOSS_COLUMNS, NODE_METRICS, PACKET_METRICS
from tschlab_analysis.troubles import CAUSES
from tschlab_analysis.wording import amount_text, count_text, percent_text

_FATES = {
    "lost_queue": "met a full queue",
    "lost_retries": "ran out of retries",
    "lost_no_route": "had no route",
    "lost_down": "were in a node that failed",
    "in_flight": "were still queued at the end",
    "late": "arrived late",
}
_REMEDIES = {
    "lost_queue": "more cells or less load",
    "lost_retries": "more retries, or a relay",
    "lost_no_route": "a relay, or a longer warmup",
    "in_flight": "a drain",
    "late": "a shorter slotframe, or better links",
}


def _tell_fates(metric: str, runs: pd.DataFrame, has_failures: bool, collides: bool) -> str:
    fates = runs[[*LOSS_COLUMNS, *["in_flight"] * (metric == "delivered_share")]].sum()
    if metric == "on_time_share":
        undelivered = max(runs["overdue"].sum() - fates.sum(), 0)
        on_time = (runs["on_time_share"] * runs["generated"]).sum()
        fates["late"] = min(round(runs["delivered"].sum() - on_time), undelivered)
        fates["in_flight"] = min(undelivered - fates["late"], runs["in_flight"].sum())
    told = [
        f"{count:,.0f} {_FATES[str(fate)]}" for fate, count in fates.nlargest(3).items() if count
    ]
    commonest = str(fates.idxmax()) if told else ""
    advice = f" (try {_REMEDIES[commonest]})" if commonest in _REMEDIES else ""
    if collides and commonest in ("late", "lost_retries"):
        advice = " (most of its failed frames collided; try cells that fewer nodes share)"
    if has_failures and commonest in ("lost_retries", "lost_no_route"):
        advice = " (nodes fail or die in this scenario, which may be why)"
    packets = count_text(runs["generated"].sum(), "packet")
    return f"of {packets}, {', '.join(told) or 'none was lost'}" + advice


def explain_miss(
    metric: str,
    runs: pd.DataFrame,
    troubles: pd.DataFrame,
    goes_elsewhere: bool = False,
    has_failures: bool = False,
    collides: bool = False,
) -> str:
    """From one node's rows of the tables nodes and troubles."""
    if "died_s" in runs and len(deaths := runs["died_s"].dropna()):
        first, of_runs = amount_text(deaths.min(), "s"), count_text(len(runs), "run")
        return f"its battery ran out in {len(deaths)} of {of_runs}, first after {first}"
    unjoined = troubles[troubles["kind"] == "never-joined"]
    if len(unjoined):
        cause = CAUSES.get(unjoined["cause"].mode()[0], "")
        return f"it never joined in {len(unjoined)} of {count_text(len(runs), 'run')}: {cause}"
    hops = runs["hops"].mean() if runs["hops"].notna().any() else runs["depth"].mean()
    length = f"{hops:.2g} hop{'s' * (f'{hops:.2g}' != '1')}"
    far = f"its packets take {length}" if goes_elsewhere else f"it is {length} from the gateway"
    far *= bool(hops > 0)
    if metric in ("lifetime_days", "energy_mj", "duty_cycle"):
        parts = [f"its radio is on {percent_text(runs['duty_cycle'].mean())} of the time"]
    elif metric in PACKET_METRICS and (
        NODE_METRICS[metric].unit != "ms" or not runs["delivered"].any()
    ):
        parts = [_tell_fates(metric, runs, has_failures, collides), far]
    else:
        parts = [far]
    if cut_off := int((troubles["kind"] == "cut-off").sum()):
        parts.append(f"a failure cut it off in {cut_off} of {count_text(len(runs), 'run')}")
    if len(outages := troubles[troubles["kind"].str.startswith("lost-")]):
        cause = CAUSES.get(outages["cause"].mode()[0], "").partition(";")[0]
        parts.append(
            f"it dropped out in {len(outages)} of {count_text(len(runs), 'run')} ({cause})"
        )
    return "; ".join(filter(None, parts))
