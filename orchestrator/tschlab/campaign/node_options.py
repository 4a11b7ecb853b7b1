"""The forms in which users choose nodes, and give some of them a MAC of their own."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator, TypeAdapter, WithJsonSchema, create_model

from tschlab.campaign.catalog import kinds
from tschlab.campaign.change_options import Node
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import list_type, option_type
from tschlab.inputs.node_ids import encode_node, parse_node

_OF_BOTH_ENDS = ("slot_length", "rx_wait", "feedback", "idle_is_loss", "probes")
_NodeList: Any = list_type(Node)


def parse_type(value: object) -> str:
    """In lower case, since a sheet seldom keeps to one."""
    if not isinstance(value, str) or not value.strip():
        raise ValueError("expected one word or name, such as valve")
    return parse_node(value).lower()


def _read_sources(value: object) -> object:
    if not isinstance(value, dict):
        return TypeAdapter(_NodeList).validate_python(value)
    if set(value) != {"type"}:
        raise ValueError("expected a list of nodes, or {type: valve}")
    return {"type": parse_type(value["type"])}


def _read_gateways(value: object) -> object:
    nodes = TypeAdapter(_NodeList).validate_python(value)
    return nodes[0] if len(nodes) == 1 else nodes


NodeType: Any = Annotated[str, PlainValidator(parse_type), WithJsonSchema({"type": "string"})]
Sources: Any = Annotated[
    Any, PlainValidator(_read_sources, json_schema_input_type=_NodeList | dict[str, str])
]
Gateways: Any = Annotated[Any, PlainValidator(_read_gateways, json_schema_input_type=_NodeList)]


def write_nodes(nodes: str | list[str]) -> list[str]:
    return list(map(encode_node, [nodes] if isinstance(nodes, str) else nodes))


def write_sources(sources: list[str] | dict[str, str]) -> list[str]:
    if isinstance(sources, dict):
        return [f"*{encode_node(sources['type'])}"]
    return write_nodes(sources)


class _OwnMac(StrictModel):
    @classmethod
    def advise(cls, key: str) -> str:
        if key in _OF_BOTH_ENDS:
            return "both ends of a link must agree on it, so set it in the scenario's mac"
        return super().advise(key)


def own_mac_type() -> Any:
    """The options of `mac` in which a node may differ, without defaults."""
    fields: dict[str, Any] = {
        name: (option_type(option), Field(None, description=option.help))
        for name, option in kinds("mac")[""].options.items()
        if name not in _OF_BOTH_ENDS
    }
    return create_model("nodes.mac", __base__=_OwnMac, **fields)


def write_own_mac(mac: dict[str, Any]) -> list[list[Any]] | str:
    options = kinds("mac")[""].options
    given = [[options[name].attribute, value] for name, value in mac.items() if value is not None]
    return given or ""
