"""Which figures a study gets, and what they are called."""

import itertools
import json
import logging
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import pandas as pd
from matplotlib.figure import Figure

from tschlab_analysis.events import find_failed_at_end
from tschlab_analysis.floor_plan import FloorPlan, read_floor_plan
from tschlab_analysis.flows import names_of_flows, narrow_to_flow
from tschlab_analysis.metrics import HEADLINE_METRICS, TABLE_OVER
from tschlab_analysis.plots import pictures, stack_pictures
from tschlab_analysis.plots.boxes import draw_boxes
from tschlab_analysis.plots.by_node import draw_by_node
from tschlab_analysis.plots.captions import caption_of
from tschlab_analysis.plots.cdf import draw_cdf
from tschlab_analysis.plots.charts import Chart, ChartPainter
from tschlab_analysis.plots.heatmap import draw_heatmap
from tschlab_analysis.plots.in_parallel import do_all
from tschlab_analysis.plots.network_map import draw_network
from tschlab_analysis.plots.site import draw_coverage, draw_survey
from tschlab_analysis.plots.style import Drawing, Image, assign_looks, head_legend, styled
from tschlab_analysis.plots.tradeoff import draw_tradeoff
from tschlab_analysis.scenarios import has_interference
from tschlab_analysis.study import Study, describe_lack, select
from tschlab_analysis.verdicts.tally import tally_points
from tschlab_analysis.wording import point_text

Named = TypeVar("Named", Drawing, Image)

VERDICT_MAP = "verdict-map"
_MOST_DEFAULT_SERIES = 16
_MOST_DEFAULT_PANELS = 4
_MOST_PICTURED = 4
_MOST_FLOORS = 8
_PAINTERS = {"cdf": draw_cdf, "box": draw_boxes, "heatmap": draw_heatmap, "tradeoff": draw_tradeoff}
_log = logging.getLogger("tschlab")


def default_charts(study: Study) -> list[Chart]:
    by = study.compared_key
    others = study.other_keys(by)
    if by and study.is_numeric(by) and others:  # among numbers, the one with the fewest values
        by = min([by, *others], key=lambda key: len(study.values(key)))
    if by and len(study.values(by)) > _MOST_DEFAULT_SERIES:
        by = None
    others = study.other_keys(by)
    x = max(others, key=lambda key: (study.is_numeric(key), len(study.values(key))), default=by)
    charts = [Chart(metric, x, by) for metric in HEADLINE_METRICS]
    charts += [
        Chart(metric, x, by) for metric in ("on_time_share", "lifetime_days") if study.has(metric)
    ]
    if study.requirement and len(study.points) <= _MOST_DEFAULT_PANELS:
        charts = [Chart(metric, "node", by) for metric in study.requirement.bounds] + charts
    if not others or len(study.points[others].drop_duplicates()) <= _MOST_DEFAULT_PANELS:
        charts += [Chart("link_pdr", "slot", by), Chart("tx_attempts", "channel", by)]
        charts += _network_charts(study, by)
    runs = study.table("runs")
    if "formation_s" in runs and runs["formation_s"].max() > 0:
        charts += [Chart("formation_s", x, by), Chart("parent_changes", x, by)]
    return charts


def _network_charts(study: Study, by: str | None) -> list[Chart]:
    """Those that say something only of several hops, or of nodes that come and go."""
    nodes, timeline = study.table("nodes"), study.table("timeline")
    charts = []
    if "depth" in nodes and nodes["depth"].max() > 1:
        telling = {
            "e2e_pdr": True,
            "delay_ms": True,
            "dropped_queue": nodes["dropped_queue"].max() > 0,
            "hops": (nodes["hops"] - nodes["depth"]).abs().max() > 0,
        }
        charts += [Chart(metric, "depth", by) for metric, tells in telling.items() if tells]
    if "joined_share" in timeline and timeline["joined_share"].min() < 1:
        charts += [Chart("joined_share", "slot", by), Chart("delivered_share", "slot", by)]
    return charts


def _file_name(text: str) -> str:
    return re.sub(r"[^\w]+", "-", text).strip("-")[:60] or "plot"


def explain_lack(study: Study, chart: Chart) -> str:
    """Why a chart has no figure."""
    if chart.flow and chart.flow not in (flows := names_of_flows(study)):
        known = f"the flows are {', '.join(flows)}" if flows else "these runs tell no flows apart"
        return f"there is no flow {chart.flow}; {known}"
    study = narrow_to_flow(study, chart.flow) if chart.flow else study
    table = study.table(TABLE_OVER.get(chart.x or "", "runs"))
    names = [chart.y, *[str(chart.x)] * (chart.kind == "tradeoff" or chart.x == "depth")]
    lacks = filter(None, (describe_lack(table, name) for name in names))
    return next(lacks, f"no figure can show {chart.y} at those points")


def draw_chart(study: Study, chart: Chart) -> list[Drawing]:
    """One figure for each four panels. None if there is nothing to show."""
    x = chart.x or chart.by
    name = "-vs-".join(filter(None, (chart.y, "time" if x == "slot" else x)))
    name = chart.name or (f"{name}-{chart.kind}" if chart.kind in _PAINTERS else name)
    if chart.flow:
        if chart.flow not in names_of_flows(study):
            return []
        study, name = narrow_to_flow(study, chart.flow), chart.name or f"{name}-{chart.flow}"
    if not x and chart.kind not in _PAINTERS:  # or each point would have a panel with one dot
        chart = replace(chart, x=study.compared_key)
    paint = _PAINTERS.get(chart.kind or "", draw_by_node if x == "node" else None)
    with styled():
        figures = list(paint(study, chart) if paint else ChartPainter(study, chart).figures())
    return [Drawing(_file_name(name), caption_of(study, chart), figure) for figure in figures]


def _draw_listed(study: Study, chart: Chart) -> list[Drawing]:
    if not (drawings := draw_chart(study, chart)) and not study.table("runs").empty:
        _log.warning("a plot is left out: %s", explain_lack(study, chart))
    return drawings


def _read_plan(study: Study, point: dict[str, Any], floor: int = 0) -> FloorPlan:
    values = {key: point[key] for key in study.keys}
    scenario = study.scenario_at(values) if study.scenarios else {}
    return read_floor_plan(scenario, study.read_input, floor)


def _title_of(study: Study, run: dict[str, Any], floor: int | None, name: str = "") -> str:
    """Tells the maps of one campaign apart."""
    name = name or point_text({key: run[key] for key in study.keys}, study.units)
    return ", ".join(filter(None, [name, "" if floor is None else f"floor {floor}"]))


def draw_maps(
    study: Study,
    name: str,
    caption: str,
    run: dict[str, Any],
    verdicts: Mapping[Any, str],
    added: Collection[str] = (),
    title: str = "",
) -> Iterator[Drawing]:
    """One for each floor."""
    nodes, links, interferers = (
        select(study.table(table), run) for table in ("nodes", "links", "interferers")
    )
    plan = _read_plan(study, run)
    floors = sorted(set(plan.floors_of(nodes)))
    point = {key: run[key] for key in study.keys}
    failed = find_failed_at_end(study.scenario_at(point), nodes) if study.scenarios else set()
    for floor in floors[:_MOST_FLOORS]:
        with styled():
            own = _read_plan(study, run, floor) if floor else plan
            said = _title_of(study, run, floor if len(floors) > 1 else None, title)
            said *= bool(verdicts or title or len(floors) > 1)
            figure = draw_network(
                nodes, links, interferers, verdicts, own, floor, added, said, failed
            )
        which = f" This is floor {floor}, of {len(floors)} with nodes." * (len(floors) > 1)
        yield Drawing(name, caption + which, figure)


def _draw_site(study: Study, named: str, run: dict[str, Any]) -> Iterator[Drawing]:
    if (grid := select(study.table("coverage"), run)).empty:
        return
    plan, nodes = _read_plan(study, run), select(study.table("nodes"), run)
    for floor in grid["floor"].unique():
        with styled():
            own = nodes[plan.floors_of(nodes) == floor]
            title = _title_of(study, run, floor if plan.floor_height else None)
            figure = draw_coverage(
                grid[grid["floor"] == floor], own, _read_plan(study, run, floor), floor, title
            )
        caption = (
            f"{named} would give a further node this margin over the sensitivity"
            f"{f' on floor {floor}' * bool(plan.floor_height)}, as an average. "
            "Any node that is no leaf may relay. Shadowing and multipath move a real link by "
            "several dB, so allow 10."
        )
        yield Drawing("site-coverage", caption, figure)
    stored = study.scenario_at({key: run[key] for key in study.keys})["site"].get("stored", {})
    if "fit" in stored and (text := study.read_input(stored["fit"])):
        fit = json.loads(text)
        caption = (
            "Each marker is a pair of the survey. The line is the fit to heard and silent pairs, "
            f"with a deviation of {fit['deviation']:.1f} dB. On pairs that were left out of it, it "
            f"is off by {fit['error']:.1f} dB."
        )
        with styled():
            figure = draw_survey(fit)
        yield Drawing("site-survey", caption, figure)


def _draw_verdicts(study: Study) -> Iterator[Drawing]:
    """The maps of the points that come nearest to the requirement."""
    for tally in tally_points(study)[:_MOST_PICTURED]:
        first = select(study.table("nodes"), tally.point)["run"].min()
        where = point_text(tally.point, study.units)
        caption = (
            f"Each node's verdict{where and ' for '}{where}. "
            f"The places and the tree are those at the end of run {first}."
        )
        yield from draw_maps(
            study, VERDICT_MAP, caption, tally.point | {"run": first}, tally.verdicts
        )


def draw_pictures(study: Study, points: pd.DataFrame) -> Iterator[Drawing]:
    """Pictures of the first replication at a few points, which differ in the compared key."""
    key = study.compared_key
    looks = assign_looks(study.values(key) if key else [None])
    pictured = [{str(k): v for k, v in row.items()} for row in points.to_dict("records")] or [{}]

    def series(table: str) -> pictures.Series:
        first_runs = select(study.table(table), {"run": 1})
        found = [
            (
                point_text({key: point[key]}, study.units) if key else study.name,
                looks[point[key] if key else None],
                select(first_runs, point),
            )
            for point in pictured
        ]
        return [entry for entry in found if not entry[2].empty]

    if not (schedules := series("cells")):
        return
    # The last point is seldom the baseline, and so has the more telling schedule.
    name, _, cells = schedules[-1]
    point = {column: cells[column].iloc[0] for column in [*study.keys, "run"]}
    where = point_text({column: point[column] for column in study.other_keys(key)}, study.units)
    run = f"Run 1 ({where})" if where else "Run 1"
    named = f"Run 1 ({', '.join(filter(None, [where, name]))})" if key else run
    yield from _draw_site(study, named, point)
    plans: list[tuple[str, str, Callable[[], Figure]]] = []
    if not study.scenarios or any(has_interference(study.scenario_at(each)) for each in pictured):
        caption = f"{run} met this interference, and one of its links chose these channels."
        with styled():
            figure = pictures.draw_air(series("air"))
            head_legend(figure, run)
        yield Drawing("run-air", caption, figure)
    caption = f"{named} ended with this tree."
    yield from draw_maps(study, "run-network", caption, point, {}, title=named)
    is_central = "shared" not in cells or not (cells["shared"].any() or cells["slotframe"].any())
    plans += [
        (
            "schedule",
            f"{named} gave each link these offsets. Up to 12 slots are shown.",
            lambda: pictures.draw_schedule(cells),
        )
        if is_central
        else (
            "schedule",
            f"{named} ended with these cells for sending.",
            lambda: stack_pictures.draw_slotframes(cells),
        ),
        (
            "energy",
            f"{run} cost each node this energy.",
            lambda: pictures.draw_energy(series("nodes")),
        ),
    ]
    if delays := series("delays"):
        plans.append(
            (
                "delays",
                f"{run} delivered its packets with these delays.",
                lambda: pictures.draw_delays(delays),
            )
        )
    if any(rows["frames"].any() for _, _, rows in series("control")):
        caption = f"{run} sent these frames for the network itself."
        plans.append(("control", caption, lambda: stack_pictures.draw_control(series("control"))))
    if any("join_s" in rows and rows["join_s"].max() > 0 for _, _, rows in series("nodes")):
        caption = f"{run} gave its nodes time and a route at these moments."
        plans.append(("joining", caption, lambda: stack_pictures.draw_joining(series("nodes"))))
    for file_name, caption, draw in plans:
        with styled():
            figure = draw()
            head_legend(figure, named if file_name == "schedule" else run)
        yield Drawing(f"run-{file_name}", caption, figure)


def _pictured_points(study: Study) -> pd.DataFrame:
    key, points = study.compared_key, study.points
    if key is None:
        return points
    alike = select(points, {other: points[other].iloc[0] for other in study.other_keys(key)})
    return (
        alike
        if len(alike) <= _MOST_PICTURED
        else pd.concat([alike.head(1), alike.tail(_MOST_PICTURED - 1)])
    )


def name_apart(drawings: Iterable[Named]) -> Iterator[Named]:
    taken: set[str] = set()
    for drawing in drawings:
        names = itertools.chain(
            [drawing.name], (f"{drawing.name}-{number}" for number in itertools.count(2))
        )
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        yield replace(drawing, name=name)


def _list_parts(study: Study) -> list[Callable[[], Iterable[Drawing]]]:
    """Work that can be done apart. The last part is the longest."""
    charts = (
        [partial(draw_chart, study, chart) for chart in default_charts(study)]
        if study.plots is None
        else [partial(_draw_listed, study, Chart(**plot)) for plot in study.plots]
    )
    of_a_run = partial(draw_pictures, study, _pictured_points(study))
    return [partial(_draw_verdicts, study), *charts, of_a_run]


def draw_all(study: Study) -> Iterator[Drawing]:
    """Every figure, each under a name of its own."""
    return name_apart(drawing for part in _list_parts(study) for drawing in part())


def render_all(study: Study, formats: Sequence[str], processes: int) -> dict[str, list[Image]]:
    """The figures of draw_all in each format. Several processes draw them, each figure once."""

    def render(part: Callable[[], Iterable[Drawing]]) -> list[dict[str, Image]]:
        return [{each: drawing.to_image(each) for each in formats} for drawing in part()]

    *others, longest = (partial(render, part) for part in _list_parts(study))
    pictures, *charts = do_all([longest, *others], processes)
    figures = list(itertools.chain(*charts, pictures))
    return {each: list(name_apart(figure[each] for figure in figures)) for each in formats}
