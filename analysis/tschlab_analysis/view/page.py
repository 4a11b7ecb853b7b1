"""Fills the page. Its scripts put users' text into text nodes alone."""

import base64
import hashlib
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from tschlab_analysis.node_names import short_names

_SCRIPTS = ("recording.js", "labels.js", "network.js", "charts.js", "lists.js", "player.js")
_loader = PackageLoader("tschlab_analysis.view", "assets")
_templates = Environment(loader=_loader, autoescape=True, undefined=StrictUndefined)
_templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


def render_view(title: str, subtitle: str, alerts: list[str], tables: Mapping[str, Any]) -> str:
    """`tables` are the simulator's, with those of tsch-run-recording.cc."""
    script = "\n".join(_loader.get_source(_templates, name)[0] for name in _SCRIPTS)
    data = {name: table for name, table in tables.items() if name.startswith("view")}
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
