"""Options that users write in a richer form than the simulator's attribute takes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from tschlab.campaign import site_options
from tschlab.campaign.catalog import Kind
from tschlab.campaign.change_options import (
    ONCE,
    Chance,
    Events,
    Metres,
    Node,
    Paths,
    Seconds,
    write_events,
    write_paths,
)
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.node_options import (
    Gateways,
    NodeType,
    Sources,
    own_mac_type,
    write_nodes,
    write_own_mac,
    write_sources,
)
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import (
    choice_type,
    list_type,
    number_type,
    option_type,
    table_type,
)
from tschlab.inputs.document import Unquoted
from tschlab.inputs.k7 import parse_date
from tschlab.inputs.node_ids import encode_node, parse_node
from tschlab.inputs.quantities import parse_quantity, tidy

_Chances: Any = table_type(number_type(0, 1))
_Slot: Any = number_type(0, 65534, whole=True)
_Length: Any = number_type(1, 65535, whole=True)
_Offsets: Any = list_type(number_type(0, 15, whole=True))


@dataclass(frozen=True)
class RichOption:
    type: Any
    help: str = ""  # empty keeps the attribute's
    required: bool = False
    to_attribute: Callable[[Any], Any] = lambda value: value


def _describe_singular(schema: dict[str, Any]) -> None:
    schema["properties"]["offset"] = schema["properties"]["offsets"]


class _Cell(StrictModel):
    model_config = ConfigDict(json_schema_extra=_describe_singular)

    slot: _Slot
    src: Node | None = None
    dst: Node | None = None
    offsets: _Offsets = [0]
    shared: bool = False
    slotframe: _Length | None = None

    @model_validator(mode="before")
    @classmethod
    def _allow_singular(cls, data: Any) -> Any:
        if isinstance(data, dict) and "offset" in data and "offsets" not in data:
            return {"offsets" if key == "offset" else key: value for key, value in data.items()}
        return data

    @model_validator(mode="after")
    def _need_a_sender(self) -> "_Cell":
        if self.src is None and (not self.shared or self.dst is not None):
            raise ValueError("give src, or shared: true alone for a cell of all nodes")
        return self


def _write_cell(cell: dict[str, Any]) -> list[Any]:
    slot = f"{cell['slot']}{'s' * cell['shared']}"
    slot += f"/{cell['slotframe']}" if cell["slotframe"] else ""
    source, destination = (encode_node(cell[end] or "") for end in ("src", "dst"))
    return [slot, source or "*", destination or "^", *cell["offsets"]]


def _read_link(value: object) -> list[Any]:
    if not isinstance(value, list) or len(value) not in (2, 3, 4):
        raise ValueError("expected [a, b], [a, b, pdr] or [a, b, pdr from a, pdr from b]")
    if isinstance(value[-1], Unquoted) and len(value) == 2 and re.match(r"0?\.\d*[1-9]", value[1]):
        raise ValueError(f"expected [a, b, pdr]; if {value[1]} is a node, put it in quotes")
    return [*map(parse_node, value[:2]), *map(TypeAdapter(Chance).validate_python, value[2:])]


def _files(info: ValidationInfo) -> InputFiles:
    assert isinstance(info.context, InputFiles)
    return info.context


def _read_table(value: object, info: ValidationInfo) -> object:
    return _files(info).loss_table(value) if isinstance(value, str) else value


def _read_trace(value: str, info: ValidationInfo) -> str:
    return _files(info).trace(value)


def _read_recording(value: str, info: ValidationInfo) -> str:
    return _files(info).recording(value)


def _check_rate(mbps: float) -> float:
    if mbps not in (1, 2, 5.5, 11, 6, 9, 12, 18, 24, 36, 48, 54):
        raise ValueError(
            "802.11b has 1, 2, 5.5 and 11 Mb/s, and 802.11g has 6, 9, 12, 18, 24, 36, 48 "
            f"and 54 Mb/s, not {mbps}"
        )
    return mbps


def _read_start(value: object, info: ValidationInfo) -> object:
    if not isinstance(value, str) or ":" not in value:
        return value
    date = parse_date(value)
    return date - _files(info).trace_starts.get(info.data.get("file", ""), date)


def _read_class(value: str, info: ValidationInfo) -> str:
    file, _, name = value.rpartition(":")
    if not file or not name.strip().isidentifier():
        raise ValueError("expected FILE.py:Name")
    return f"{_files(info).python_file(file.strip(), name.strip())}:{name.strip()}"


def _read_transitions(value: object) -> object:
    wanted = choice_type(("slow", "fast")) if isinstance(value, str) else _Chances
    return TypeAdapter(wanted).validate_python(value)


def _number_positions(value: object, info: ValidationInfo) -> object:
    if isinstance(value, str):
        return _files(info).positions(value)
    return (
        {str(node): item for node, item in enumerate(value)} if isinstance(value, list) else value
    )


def _infer(value: Any) -> Any:
    """Types for options that have no schema: unquoted numbers and truth values are such."""
    if isinstance(value, dict):
        return {key: _infer(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_infer(item) for item in value]
    if not isinstance(value, Unquoted):
        return value
    if value.lower() in ("true", "false"):
        return value.lower() == "true"
    try:
        number = parse_quantity(value)
    except ValueError:
        return str(value)
    return number if "." in value else tidy(number)


def _check_place(place: list[float]) -> list[float]:
    if len(place) not in (2, 3):
        raise ValueError(f"expected [x, y] or [x, y, z], not {len(place)} numbers")
    return place


def _keep_name(value: object) -> object:
    return value if isinstance(value, str) else TypeAdapter(ListedPlaces).validate_python(value)


_Place: Any = Annotated[list[Metres], AfterValidator(_check_place)]
_WrittenPlaces: Any = dict[str, _Place] | list[_Place] | str
ListedPlaces: Any = Annotated[
    dict[Node, _Place],
    ONCE,
    BeforeValidator(_number_positions, json_schema_input_type=_WrittenPlaces),
]
_SITE = {
    "shadow_map": None,
    "walls": RichOption(
        site_options.Walls,
        "A sheet, a DXF drawing as {file, layers}, or a list of those and of {from, to} with a "
        "material or a loss",
    ),
    "materials": RichOption(site_options.Materials, "{name: loss in dB}, beside the known ones"),
    "image": RichOption(
        site_options.Image, "The floor plan as PNG or JPEG, or {floor: file}; only the maps show it"
    ),
    "extent": RichOption(site_options.Extent, "That image's left, bottom, right and top in metres"),
    "origin": RichOption(
        site_options.Origin,
        "For sheets in degrees: latitude and longitude of x = y = 0, by default the first node's, "
        "and perhaps the compass bearing of the y axis",
    ),
    "survey": RichOption(
        str, "Measured links: a K7 file, or a table of src, dst, rssi, channel and pdr"
    ),
    "survey_positions": RichOption(
        Annotated[Any, PlainValidator(_keep_name, json_schema_input_type=_WrittenPlaces)],
        "Where its nodes stood, written as topology.positions; by default those",
    ),
    "survey_power": RichOption(
        number_type(-60, 30, "dBm"), "With which they sent, in dBm; by default radio.tx_power"
    ),
    "survey_unlisted": RichOption(
        choice_type(("silent", "untried")),
        "Whether pairs without a row heard nothing, as by default, or were never tried",
    ),
}
_NODES = RichOption(list_type(Node), to_attribute=write_nodes)
_NAMED_GATEWAYS = RichOption(
    Gateways,
    "One node or a list. By default the lowest id, or among names the one that says so, such as "
    "Gateway",
    to_attribute=write_nodes,
)


def rich_options(kind: Kind) -> dict[str, RichOption | None]:
    """A kind's rich options by name; None hides an attribute from users."""
    found: dict[str, RichOption | None] = {}
    if "table" in kind.options:
        reader = BeforeValidator(_read_table, json_schema_input_type=str | _Chances)
        help_text = kind.options["table"].help + ". A CSV file, or rows"
        found["table"] = RichOption(Annotated[_Chances, reader], help_text)
    if "transitions" in kind.options and kind.options["transitions"].type == "text":
        schema = choice_type(("slow", "fast")) | _Chances
        found["transitions"] = RichOption(
            Annotated[Any, PlainValidator(_read_transitions, json_schema_input_type=schema)]
        )
    if "sources" in kind.options:
        found["sources"] = RichOption(
            Sources,
            "The nodes at the far end from the gateway, as a list or {type: ...}; by default all",
            to_attribute=write_sources,
        )
        found["to"] = RichOption(Node, to_attribute=encode_node)
    if "gateway" in kind.options:
        found["gateway"] = RichOption(Gateways, to_attribute=write_nodes)
    if "hopping" in kind.options:
        hopping = kind.options["hopping"]
        listed_channels = option_type(hopping)
        word = BeforeValidator(
            lambda value: hopping.default if value == "all" else value,
            json_schema_input_type=listed_channels | choice_type(("all",)),
        )
        text = hopping.help + "; all is the standard's sequence of 16"
        found["hopping"] = RichOption(Annotated[listed_channels, word], text)
    if kind.block == "traffic":
        payload = kind.options["payload"]
        hint = "; that is with headers: 6lowpan, and without them 113 fit"
        found["payload"] = RichOption(number_type(*payload.bounds, payload.unit, True, hint))
    if "phy_rate" in kind.options:
        found["phy_rate"] = RichOption(
            Annotated[number_type(1, 54, "Mb/s"), AfterValidator(_check_rate)],
            kind.options["phy_rate"].help.replace("5 for 5.5", "5.5"),
            to_attribute=int,
        )
    match kind.block, kind.name:
        case "run", _:
            text = (
                "A list of {at, node, action: fail | restart} or {at, link: [a, b], pdr, pdr_back}"
            )
            found["events"] = RichOption(Events, text, to_attribute=write_events)
        case "site", _:
            found |= _SITE
        case "interference", "recorded":
            text = "A Wi-Fi capture, a sweep, a table of dBm by time and channel, or a noise file"
            found["file"] = RichOption(Annotated[str, AfterValidator(_read_recording)], text, True)
            found["nodes"] = _NODES
        case "nodes", _:
            text = "Options of mac that they have in place of everybody's"
            found |= {
                "ids": _NODES,
                "type": RichOption(NodeType, to_attribute=encode_node),
                "mac": RichOption(own_mac_type(), text, to_attribute=write_own_mac),
                "key": None,
            }
        case "mobility", "waypoint":
            found["nodes"] = _NODES
        case "mobility", "path":
            text = "{node: [[time, x, y], ...]} in seconds and metres; a height may follow y"
            found["paths"] = RichOption(Paths, text, True, write_paths)
        case "traffic", "none":
            return dict.fromkeys(kind.options)
        case "topology", "explicit":
            parents = Annotated[dict[Node, Node], Field(min_length=1), ONCE]
            found["parents"] = RichOption(
                parents,
                "{child: parent}; without it the tree follows from links or positions",
                to_attribute=lambda pairs: [write_nodes([*pair]) for pair in pairs.items()],
            )
            link: Any = Annotated[
                Any, PlainValidator(_read_link), WithJsonSchema({"type": "array"})
            ]
            found["links"] = RichOption(
                Annotated[list[link], Field(min_length=1)],
                "Who hears whom: a list of [a, b], [a, b, pdr] or [a, b, pdr from a, pdr from b]",
                to_attribute=lambda links: [[*write_nodes(each[:2]), *each[2:]] for each in links],
            )
            found |= {"gateway": _NAMED_GATEWAYS, "aliases": None}
            found["positions"] = RichOption(
                ListedPlaces,
                "{node: [x, y]} or [x, y, z] in metres, for all nodes or none. Or a CSV or .xlsx "
                "sheet of node, x and y, or of latitude and longitude",
                to_attribute=lambda places: [
                    [encode_node(node), *xy] for node, xy in places.items()
                ],
            )
            found["added"] = RichOption(
                dict[Node, _Place] | None,
                "{node: [x, y]} or [x, y, z] of nodes beside those of positions",
            )
        case "topology", "trace":
            found |= {"file": None, "gateway": _NAMED_GATEWAYS}
        case "schedule", "explicit":
            found["cells"] = RichOption(
                Annotated[list[_Cell], Field(min_length=1)],
                "A list of {slot, src, dst, offsets, shared, slotframe}; dst defaults to src's "
                "parent, offsets to 0. A shared cell without src is every node's",
                True,
                lambda cells: list(map(_write_cell, cells)),
            )
        case "radio", "trace":
            found["file"] = RichOption(
                Annotated[str, AfterValidator(_read_trace)], "A K7 file", True
            )
            seconds = option_type(kind.options["start"])
            found["start"] = RichOption(
                Annotated[seconds, BeforeValidator(_read_start)],
                kind.options["start"].help + ", or a date",
            )
        case "interference", "wifi":
            pairs = BeforeValidator(
                lambda value: (
                    [list(pair) for pair in value.items()] if isinstance(value, dict) else value
                ),
                json_schema_input_type=dict[str, int] | list[list[Seconds]],
            )
            found["channel_changes"] = RichOption(
                Annotated[table_type(Seconds), pairs], "{time in seconds: channel from then on}"
            )
        case "selector" | "schedule", "python":
            base = "Selector" if kind.block == "selector" else "Scheduler"
            found["class"] = RichOption(
                Annotated[str, AfterValidator(_read_class)],
                f"FILE.py:Name, a subclass of tschlab.{base}",
                True,
            )
            found["options"] = RichOption(
                Annotated[dict[str, Any], AfterValidator(_infer)],
                "Keyword arguments of its __init__",
            )
    return found
