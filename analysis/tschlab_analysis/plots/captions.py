"""What a plot shows, in sentences."""

from tschlab_analysis.metrics import metric_over
from tschlab_analysis.plots.by_node import is_judged
from tschlab_analysis.plots.cdf import counts_what
from tschlab_analysis.plots.charts import ROUTED_ONLY, Chart, omits_nodes
from tschlab_analysis.plots.drain import omits_drain
from tschlab_analysis.study import Study
from tschlab_analysis.wording import point_text

_OVER = {"slot": "over time", "channel": "on each channel", "depth": "at each number of hops"}
_INTERVALS = "Bars or bands are 95% intervals, where there are several runs."


def _describe_cdf(study: Study, chart: Chart) -> str:
    label = metric_over(chart.y, chart.x).full_label
    side = "above" if chart.log_y else "at or below"
    counted = counts_what(chart)
    if counted != "packets":
        whose = "nodes, in all runs," if counted == "nodes" else "runs"
        return f"Each curve gives the share of {whose} whose {label} is {side} a value."
    runs = "all runs" if "delay_max_ms" in study.table("runs") else "run 1"
    return (
        f"Each curve gives the share of the delivered packets of {runs} whose delay is {side} a "
        "value. Where packets were lost, the share that arrived stands beside the name."
    )


def _describe(study: Study, chart: Chart) -> str:
    label, x = metric_over(chart.y, chart.x).full_label, chart.x or chart.by
    if chart.kind == "cdf":
        return _describe_cdf(study, chart)
    if chart.kind == "box":
        spread = "the nodes of all runs" if x == "depth" else "the runs"
        return (
            f"Each box shows how {label} spreads over {spread}: the median, the quartiles, and "
            "whiskers to the last value within 1.5 times their distance."
        )
    if chart.kind == "heatmap":
        return f"Colours give the mean {label} for each {chart.x} and {chart.by}."
    if chart.kind == "tradeoff":
        return (
            f"Each marker is one design's mean {label} and {metric_over(str(x)).full_label}. "
            f"Rings mark the front: no other design's means are better in both. {_INTERVALS}"
        )
    if x == "node":
        bars = (
            "Bars are the intervals of the verdicts." if is_judged(study, chart.y) else _INTERVALS
        )
        return f"Markers give each node's {label}, the worst first. {bars}"
    over = f" {_OVER.get(x) or f'for each value of {x}'}" if x else ""
    series = f", by {chart.by}" if chart.by not in (None, x) else ""
    return f"The plot gives the mean {label}{over}{series}. {_INTERVALS}"


def caption_of(study: Study, chart: Chart) -> str:
    only = "; ".join(
        " or ".join(point_text({key: value}, study.units) for value in values)
        for key, values in chart.where.items()
    )
    only = "; ".join(filter(None, [only, chart.flow and f"the flow {chart.flow}"]))
    title = f"{chart.title.rstrip('.')}. " if chart.title else ""
    omission = f" {ROUTED_ONLY}" if omits_nodes(study, chart) else ""
    omission += " It ends where the drain begins." * omits_drain(study, chart.x, chart.y)
    return f"{title}{_describe(study, chart)}{f' It keeps to {only}.' if only else ''}{omission}"
