"""Passes the simulator's events to a user's Scheduler on each node."""

from typing import Any, get_args

from tschlab.bindings.user_code import leave
from tschlab.scheduler import CellUse, Outcome, Scheduler


class SchedulerHost:
    def __init__(self, events: Any, policy: type[Scheduler], options: dict[str, Any]) -> None:
        self._events, self._policy, self._options = events, policy, options
        self._running: dict[int, Scheduler] = {}
        self._ids: list[int] = []
        self._addresses: dict[int, int] = {}

    def tell(self, node: Any, serial: int, event: int, *numbers: int) -> None:
        """The arguments are those of HostedNode::Host."""
        try:
            if event == self._events.START:
                self._start(node, serial, *numbers[:4])
            elif event == self._events.STOP:
                self._running.pop(serial)._node = None  # its memory is about to go
            else:
                self._pass_on(self._running[serial], event, *numbers)
        except BaseException:
            leave(1)

    def _start(self, node: Any, serial: int, address: int, knows_children: int, *role: int) -> None:
        if not knows_children and self._policy.on_child_added is not Scheduler.on_child_added:
            raise ValueError(
                "on_child_added() would never be called, as in non-storing mode a node knows of "
                "no children; use routing.mode: storing"
            )
        if not self._ids:
            self._ids = list(node.ListIds())
            self._addresses = {node_id: index for index, node_id in enumerate(self._ids)}
        scheduler = self._running[serial] = self._policy.__new__(self._policy)
        scheduler._attach(node, address, self._ids, self._addresses)
        scheduler.is_gateway, scheduler.is_leaf = map(bool, role)
        self._policy.__init__(scheduler, **self._options)
        if scheduler.drops_stranded:
            node.DropStranded()
        scheduler.on_start()

    def _pass_on(self, scheduler: Scheduler, event: int, first: int, *rest: int) -> None:
        events = self._events
        if event == events.CELL:
            scheduler.on_cell(scheduler._read_cell(first, *rest[:4]), get_args(CellUse)[rest[4]])
        elif event == events.TIMER:
            scheduler._timers.pop(first)()
        elif event == events.PARENT:
            scheduler.parent = scheduler._id_of(rest[0])
            scheduler.on_parent(scheduler._id_of(first), scheduler.parent)
        elif event == events.TIME_SOURCE:
            scheduler.on_time_source(scheduler._id_of(first))
        elif event == events.PARENT_CONFIRMED:
            scheduler.on_parent_confirmed(self._ids[first])
        elif event == events.CHILD_ADDED:
            scheduler.children.add(self._ids[first])
            scheduler.on_child_added(self._ids[first])
        elif event == events.CHILD_REMOVED:
            scheduler.children.discard(self._ids[first])
            scheduler.on_child_removed(self._ids[first])
        else:
            scheduler.on_negotiated(self._ids[first], get_args(Outcome)[rest[0]])
