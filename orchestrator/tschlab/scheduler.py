"""The base class of scheduling functions written in Python."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any, Literal

CellUse = Literal["idle", "sent", "acked", "received"]
Outcome = Literal["done", "no-room", "failed", "cleared"]

# As in tsch-node-cell.h and tsch-frame.h.
_OPTION_BITS = {
    "tx": 1,
    "rx": 2,
    "shared": 4,
    "beacons": 8,
    "beacons_only": 16,
    "pooled": 32,
    "watched": 256,
}
_EVERYBODY = 0xFFFF
_MOST_ASKED = 8
_MOST_CELLS = 10_000


@dataclass(frozen=True)
class Cell:
    """A cell as one node has it. Both ends of a link must add theirs."""

    slotframe: int
    """The handle of its slotframe."""
    slot: int
    offset: int = 0
    neighbor: int | None = None
    """Whose frames it carries. With None: broadcasts, and frames for neighbours without a cell."""
    tx: bool = False
    rx: bool = False
    shared: bool = False
    """The node backs off after a failure."""
    beacons: bool = False
    """Beacons go in it, before any other frame."""
    beacons_only: bool = False
    """Beacons go in it, and nothing else."""
    pooled: bool = False
    """It counts for the backoff towards every neighbour, as Orchestra's cells do."""
    watched: bool = False
    """`on_cell` is called each time that it has passed. Negotiated cells always are."""


def _whole(name: str, value: Any, low: int, high: int) -> int:
    if not low <= operator.index(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value}")
    return operator.index(value)


class Scheduler:
    """One node's scheduling function. A node gets a new instance whenever it joins.

    It is made with the campaign's `options`. Nodes are named by their ids.
    """

    id: int
    parent: int | None
    children: set[int]
    is_gateway: bool
    is_leaf: bool
    """A leaf never relays, and sends no beacons."""
    offset_count: int
    """Channel offsets run from 0 to below this."""
    random: Random
    """The node's own seeded generator. Like the above, it is ready before `__init__`."""
    drops_stranded = False
    """Whether packets that wait for a former parent or child are dropped, as Orchestra's are."""

    def on_start(self) -> None:
        """The node has the network's time, and no slotframe yet."""

    def on_parent(self, former: int | None, parent: int | None) -> None:
        """The node has another parent."""

    def on_parent_confirmed(self, parent: int) -> None:
        """The parent is now sure to know that this node is its child."""

    def on_child_added(self, child: int, /) -> None:
        """A neighbour now routes through this node."""

    def on_child_removed(self, child: int, /) -> None:
        """It no longer does."""

    def on_time_source(self, neighbor: int | None) -> None:
        """The node takes its time from another neighbour."""

    def on_cell(self, cell: Cell, use: CellUse) -> None:
        """A watched cell has passed. "sent" means that no ACK came."""

    def on_negotiated(self, neighbor: int, outcome: Outcome) -> None:
        """A 6P request of this node has ended, or all cells with a neighbour were cleared."""

    @property
    def asn(self) -> int:
        """The number of the next slot."""
        return int(self._node.GetAsn())

    @property
    def cells(self) -> list[Cell]:
        """All of the node's cells, the negotiated ones included."""
        numbers = list(self._node.ListCells())
        return [self._read_cell(*numbers[at : at + 5]) for at in range(0, len(numbers), 5)]

    def queue_length(self, neighbor: int) -> int:
        return int(self._node.GetQueueLength(self._address_of(neighbor)))

    def add_slotframe(self, handle: int, length: int) -> None:
        """The lower handle has priority."""
        if handle in self._lengths:
            raise ValueError(f"slotframe {handle} exists already")
        self._lengths[_whole("a handle", handle, 0, 255)] = _whole("a length", length, 1, 65535)
        self._node.AddSlotframe(int(handle), int(length))

    def add_cell(self, cell: Cell) -> None:
        numbers = self._write_cell(cell)
        if numbers in self._added:
            raise ValueError(f"the node has {cell} already")
        if len(self._added) == _MOST_CELLS:
            raise ValueError(f"a node may have {_MOST_CELLS:,} cells at most")
        self._added.add(numbers)
        self._node.AddCell(*numbers)

    def remove_cell(self, cell: Cell) -> None:
        """Removes a cell that `add_cell` gave."""
        numbers = self._write_cell(cell)
        if numbers not in self._added:
            raise ValueError(f"{cell} was not added; a negotiated cell goes by request_delete()")
        self._added.remove(numbers)
        self._node.RemoveCell(*numbers)

    def request_add(self, neighbor: int, slotframe: int, count: int = 1, tx: bool = True) -> bool:
        """Asks through 6P for up to 8 free cells. False if busy with it, or if no slot is free."""
        return self._negotiate(neighbor, slotframe, tx, _whole("count", count, 1, _MOST_ASKED))

    def request_delete(
        self, neighbor: int, slotframe: int, count: int = 1, tx: bool = True
    ) -> bool:
        """Gives negotiated cells back. False if busy with that neighbour, or if there are none."""
        return self._negotiate(neighbor, slotframe, tx, -_whole("count", count, 1, _MOST_ASKED))

    def request_clear(self, neighbor: int) -> None:
        """Drops all negotiated cells with a neighbour at once, and tells it so."""
        self._node.ClearNegotiated(self._address_of(neighbor))

    def call_later(self, seconds: float, function: Callable[[], object]) -> None:
        """Calls a function after so much simulated time, unless the node has left by then."""
        if not (math.isfinite(seconds) and 0.001 <= seconds <= 1e8):
            raise ValueError(f"seconds must be from 0.001 to 1e8, not {seconds}")
        number = next(n for n in range(len(self._timers) + 1) if n not in self._timers)
        self._timers[number] = function
        self._node.SetTimer(number, float(seconds))

    def _attach(self, node: Any, address: int, ids: list[int], addresses: dict[int, int]) -> None:
        self._node, self._ids, self._addresses = node, ids, addresses
        self._lengths: dict[int, int] = {}
        self._added: set[tuple[int, ...]] = set()
        self._timers: dict[int, Callable[[], object]] = {}
        self.id, self.parent, self.children = ids[address], None, set()
        self.offset_count, self.random = node.CountOffsets(), Random(node.DrawSeed())

    def _id_of(self, address: int) -> int | None:
        return self._ids[address] if address < len(self._ids) else None

    def _address_of(self, neighbor: int) -> int:
        if neighbor == self.id or neighbor not in self._addresses:
            raise ValueError(f"{neighbor!r} is not the id of another node")
        return self._addresses[neighbor]

    def _length_of(self, slotframe: int) -> int:
        if slotframe not in self._lengths:
            raise ValueError(f"there is no slotframe {slotframe!r}; call add_slotframe() first")
        return self._lengths[slotframe]

    def _negotiate(self, neighbor: int, slotframe: int, tx: bool, change: int) -> bool:
        self._length_of(slotframe)
        return bool(
            self._node.Negotiate(self._address_of(neighbor), int(slotframe), bool(tx), change)
        )

    def _write_cell(self, cell: Cell) -> tuple[int, ...]:
        if not (cell.tx or cell.rx):
            raise ValueError("a cell needs tx, rx or both")
        options = sum(bit for name, bit in _OPTION_BITS.items() if getattr(cell, name))
        if cell.beacons or cell.beacons_only:
            if not cell.tx or cell.neighbor is not None:
                raise ValueError("a cell for beacons needs tx, and no neighbor")
            options |= _OPTION_BITS["beacons"]
        slot = _whole("slot", cell.slot, 0, self._length_of(cell.slotframe) - 1)
        offset = _whole("offset", cell.offset, 0, self.offset_count - 1)
        address = _EVERYBODY if cell.neighbor is None else self._address_of(cell.neighbor)
        return int(cell.slotframe), slot, offset, options, address

    def _read_cell(self, handle: int, slot: int, offset: int, options: int, address: int) -> Cell:
        flags = {name: bool(options & bit) for name, bit in _OPTION_BITS.items()}
        flags["beacons"] &= not flags["beacons_only"]
        return Cell(handle, slot, offset, self._id_of(address), **flags)
