"""The forms in which users write what changes during a run: events, and the paths of nodes."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from tschlab import limits
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import choice_type, list_type, number_type
from tschlab.inputs.node_ids import encode_node, parse_node


def _refuse_repeats(value: object) -> object:
    if isinstance(value, dict) and len({parse_node(node) for node in value}) < len(value):
        raise ValueError("one node is given twice, in two spellings; keep one")
    return value


ONCE = BeforeValidator(_refuse_repeats)  # for a mapping by node
Node: Any = Annotated[
    str, PlainValidator(parse_node), WithJsonSchema({"type": ["integer", "string"]})
]
Metres: Any = number_type(-1e6, 1e6, "m")
Seconds: Any = number_type(0, 1e9, "s")
Chance: Any = number_type(0, 1)
_Action: Any = choice_type(("fail", "restart"))
_Ends: Any = Annotated[list[Node], Field(min_length=2, max_length=2)]


class _Event(StrictModel):
    at: Seconds
    node: Node | None = None
    action: _Action | None = None
    link: _Ends | None = None
    pdr: Chance | None = None
    pdr_back: Chance | None = None

    @model_validator(mode="after")
    def _need_one_form(self) -> "_Event":
        given = {name for name, value in self if value is not None}
        if self.link:
            given.discard("pdr_back")
        if given not in ({"at", "node", "action"}, {"at", "link", "pdr"}):
            raise ValueError("expected {at, node, action: fail or restart} or {at, link, pdr}")
        return self


def _limit_events(value: object) -> object:
    if isinstance(value, list) and len(value) > limits.EVENTS:
        raise ValueError(f"more than the limit of {limits.EVENTS:,} events")
    return None if value == [] else value


_EventList: Any = list_type(_Event)
Events: Any = Annotated[_EventList | None, BeforeValidator(_limit_events)]


def _pad_waypoint(value: object) -> object:
    return [*value, None] if isinstance(value, list) and len(value) == 3 else value


_Waypoint: Any = Annotated[
    tuple[Seconds, Metres, Metres, Metres | None], BeforeValidator(_pad_waypoint)
]
Paths: Any = Annotated[
    dict[Node, Annotated[list[_Waypoint], Field(min_length=1)]],
    Field(min_length=1),
    ONCE,
]


def write_events(events: list[dict[str, Any]]) -> list[list[Any]]:
    return [
        [event["at"], "link", *map(encode_node, event["link"]), event["pdr"]]
        + [event["pdr_back"]] * (event["pdr_back"] is not None)
        if event["link"]
        else [event["at"], event["action"], encode_node(event["node"])]
        for event in events
    ]


def write_paths(paths: dict[str, Any]) -> list[list[Any]]:
    return [
        [encode_node(node), *(each for each in waypoint if each is not None)]
        for node, path in paths.items()
        for waypoint in path
    ]
