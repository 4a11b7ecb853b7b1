"""What a campaign found where there is no winner to name: of one design, or of its conditions."""

import pandas as pd

from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.statistics import estimate
from tschlab_analysis.study import Study
from tschlab_analysis.wording import amount_text, percent_text, point_text


def _worst_node_text(study: Study) -> str:
    nodes = study.table("nodes")
    if "generated" not in nodes or nodes["node"].nunique() <= 2:
        return ""
    sums = nodes.groupby("node", sort=False)[["delivered", "generated"]].sum()
    shares = (sums["delivered"] / sums["generated"]).dropna()
    if shares.min() < 1:
        return f"The worst node, {shares.idxmin()}, delivers {percent_text(shares.min())}."
    delays = nodes.groupby("node", sort=False)["delay_ms"].mean()
    return f"The slowest node, {delays.idxmax()}, takes {amount_text(delays.max(), 'ms')}."


def _delivery_text(study: Study, runs: pd.DataFrame) -> str:
    share = percent_text(runs["delivered"].sum() / runs["generated"].sum())
    text = f"{share} of {runs['generated'].sum():,} packets arrive"
    if study.is_saturated and study.has("link_pdr"):
        link_pdr = percent_text(runs["link_pdr"].mean())
        text = f"The network is saturated. Link PDR is {link_pdr}, and {text}"
    if study.has("on_time_share"):
        text += f", {percent_text(runs['on_time_share'].mean())} on time"
    if study.has("delay_ms"):
        text += f", after {amount_text(runs['delay_ms'].mean(), 'ms')} on average"
    if study.has("delay_max_ms"):
        text += f" and {amount_text(runs['delay_max_ms'].max(), 'ms')} at most"
    return f"{text}. {_worst_node_text(study)}"


def describe_design(study: Study) -> str:
    """Of a campaign with one point."""
    runs = study.table("runs")
    parts = [_delivery_text(study, runs) if runs["generated"].any() else "No packet was made."]
    if "formation_s" in runs and not (runs["formation_s"] == 0).all():
        formed = runs["formation_s"].dropna()
        after = f", after {amount_text(formed.mean(), 's')} on average" if len(formed) else ""
        parts.append(f"All nodes join in {len(formed)} of {len(runs)} runs{after}.")
    if study.has("lifetime_days"):
        days = amount_text(runs["lifetime_days"].mean(), "days")
        parts.append(f"The first battery runs out after {days}.")
    return " ".join(part.strip() for part in parts)


def describe_conditions(study: Study) -> str:
    """Of a campaign that sweeps only what the network is up against."""
    metric = RUN_METRICS[study.main_metric]
    means = estimate(study.table("runs"), study.keys, study.main_metric).dropna(subset="mean")
    opening = "The sweep changes the conditions and not the design, so nothing is ranked."
    if means.empty:
        return f"{opening} No run has a {metric.label}."
    if means["mean"].nunique() == 1:
        amount = amount_text(means["mean"].iloc[0], metric.unit)
        return f"{opening} The {metric.full_label} is {amount} throughout."
    low, high = (
        f"{amount_text(row['mean'], metric.unit)} "
        f"({point_text({key: row[key] for key in study.keys}, study.units)})"
        for row in means.sort_values("mean").iloc[[0, -1]].to_dict("records")
    )
    return f"{opening} The {metric.full_label} runs from {low} to {high}."
