"""Fills the page. Its scripts put users' text into text nodes alone."""

import base64
import hashlib
import io
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from tschlab_analysis.floor_plan import FloorPlan
from tschlab_analysis.node_names import short_names

_SCRIPTS = ("recording.js", "labels.js", "network.js", "charts.js", "lists.js", "player.js")
_loader = PackageLoader("tschlab_analysis.view", "assets")
_templates = Environment(loader=_loader, autoescape=True, undefined=StrictUndefined)
_templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


def _tabulate_plan(plan: FloorPlan) -> dict[str, Any]:
    columns = plan.walls[:, :5].round(2).T.tolist()
    tables: dict[str, Any] = {
        "view_walls": dict(zip(("x1", "y1", "x2", "y2", "loss"), columns, strict=True))
    }
    if plan.image:
        plan.image.save(picture := io.BytesIO(), "JPEG", quality=85)
        source = f"data:image/jpeg;base64,{base64.b64encode(picture.getvalue()).decode()}"
        tables["view_image"] = {"source": [source], "extent": [plan.extent]}
    return tables


def render_view(
    title: str,
    subtitle: str,
    alerts: list[str],
    tables: Mapping[str, Any],
    plan: FloorPlan | None = None,
) -> str:
    """`tables` are the simulator's, with those of tsch-run-recording.cc."""
    script = "\n".join(_loader.get_source(_templates, name)[0] for name in _SCRIPTS)
    data = {name: table for name, table in tables.items() if name.startswith("view")}
    data |= _tabulate_plan(plan) if plan else {}
    names = data["view_names"]["name"]
    data["view_names"] |= {"label": list(short_names(names, 20).values())}
    return _templates.get_template("view.html").render(
        title=title,
        subtitle=subtitle,
        alerts=alerts,
        data=data,
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
