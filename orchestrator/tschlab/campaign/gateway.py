"""Which node is the gateway, where a campaign does not say."""

import re
from dataclasses import dataclass, field

from tschlab.campaign.blocks import Block, FaultsFound
from tschlab.errors import shorten
from tschlab.inputs.node_ids import is_eui64, is_number
from tschlab.inputs.positions import Sheet

# A kitchen sink is no gateway, so these count only as a whole name, perhaps with a number.
_ROLE = re.compile(
    r"(gateway|border router|gw|root|sink|(pan )?coordinator|base station)( ?\d+)?", re.I
)
_MENTION = re.compile(r"gateway|border ?router", re.I)
_WITH_ONE_WORD = re.compile(r"(gateway|border router) \w+|\w+ (gateway|border router)", re.I)
_MOST_NAMED = 5


@dataclass(frozen=True)
class Choice:
    node: str | list[str] | None = None  # None leaves it to the simulator
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _words(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name)


def _is_surely_gateway(name: str) -> bool:
    return bool(_ROLE.fullmatch(_words(name)) or _WITH_ONE_WORD.fullmatch(_words(name)))


def _may_be_gateway(name: str) -> bool:
    return bool(_ROLE.fullmatch(_words(name)) or _MENTION.search(_words(name)))


def _listed(nodes: list[str]) -> str:
    more = ", ..." * (len(nodes) > _MOST_NAMED)
    return ", ".join(map(shorten, nodes[:_MOST_NAMED])) + more


def _marked(sheet: Sheet) -> dict[str, str]:
    """The nodes that another column calls a gateway, with that cell."""
    return {
        node: cell
        for cells in sheet.others.values()
        for node, cell in cells.items()
        if _is_surely_gateway(cell)
    }


def nodes_of(topology: Block) -> list[str]:
    """Those of an explicit topology's links and positions, in the simulator's order."""
    ends = (node for link in topology["links"] or () for node in link[:2])
    return sorted({*(topology["positions"] or ()), *ends}, key=lambda node: (len(node), node))


def _find_id(given: str, sheet: Sheet, names: dict[str, str]) -> str:
    """Of a node that is given by something else than its id."""
    if len(called := [node for node, name in names.items() if name == given]) == 1:
        return called[0]
    for heading, cells in sheet.others.items():
        if nodes := [node for node, cell in cells.items() if cell == given]:
            cause = (
                f"the topology has no node {given}; that is the {heading} of node "
                f"{_listed(nodes)}, so write its id"
            )
            raise FaultsFound([(("topology", "gateway"), cause)])
    return given


def choose_gateway(
    topology: Block, ids: list[str], sheet: Sheet, names: dict[str, str] | None = None
) -> Choice:
    """`ids` has the lowest first. Raises FaultsFound where the user must choose."""
    if given := topology["gateway"]:
        nodes = [
            node if node in ids else _find_id(node, sheet, names or {})
            for node in ([given] if isinstance(given, str) else given)
        ]
        warnings = [
            f"the sheet calls node {node} {cell}, but topology.gateway does not name it"
            for node, cell in _marked(sheet).items()
            if node not in nodes
        ]
        return Choice(nodes[0] if len(nodes) == 1 else nodes, warnings=warnings[:1])
    if topology.get("parents") or len(ids) < 2:
        return Choice()
    marked = _marked(sheet)
    if all(is_number(node) or is_eui64(node) for node in ids):
        lowest = ids[0]
        said = f"the gateway is node {lowest}, which has the lowest id"
        if not (others := [each for each in marked.items() if each[0] != lowest]):
            return Choice(notes=[said])
        node, cell = others[0]
        return Choice(
            warnings=[f"{said}, though the sheet calls node {node} {cell}; set topology.gateway"]
        )
    named = list(filter(_may_be_gateway, ids))
    candidates = list(dict.fromkeys([*named, *marked]))
    if len(candidates) == 1 and named and _is_surely_gateway(named[0]):
        return Choice(named[0], [f"the gateway is node {named[0]}, going by its name"])
    cause = (
        "the nodes have names, so say which is the gateway: "
        f"{'perhaps' if candidates else 'one of'} {_listed(candidates or ids)}"
        f"{', or a list of them' * (len(candidates) > 1)}"
    )
    raise FaultsFound([(("topology", "gateway"), cause)])
