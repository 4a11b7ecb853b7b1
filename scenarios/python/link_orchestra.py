"""An example scheduling function: Orchestra's link-based rule, for three channels or more."""

from tschlab import Cell, Scheduler


class LinkOrchestra(Scheduler):
    drops_stranded = True

    def on_start(self) -> None:
        self.confirmed_by: int | None = None
        for handle, length in enumerate((397, 17, 31)):
            self.add_slotframe(handle, length)
        self.add_cell(Cell(0, self.id % 397, 1, tx=True, beacons_only=True))
        self.add_cell(Cell(2, 0, 0, tx=True, rx=True, shared=True))

    def on_time_source(self, neighbor: int | None) -> None:
        for cell in self.cells:
            if cell.slotframe == 0 and cell.rx:
                self.remove_cell(cell)
        if neighbor is not None:
            self.add_cell(Cell(0, neighbor % 397, 1, rx=True))

    def on_parent(self, former: int | None, parent: int | None) -> None:
        self.confirmed_by = None
        for neighbor in (former, parent):
            if neighbor is not None:
                self.update(neighbor)

    def on_parent_confirmed(self, parent: int) -> None:
        self.confirmed_by = parent
        self.update(parent)

    def update(self, other: int) -> None:
        for cell in self.cells:
            if cell.neighbor == other:
                self.remove_cell(cell)
        if other in (self.parent, *self.children):
            self.add_cell(Cell(1, *self.place(other, self.id), other, rx=True))
        if other in (self.confirmed_by, *self.children):
            slot, offset = self.place(self.id, other)
            self.add_cell(Cell(1, slot, offset, other, tx=True, shared=True, pooled=True))

    on_child_added = on_child_removed = update

    def place(self, sender: int, receiver: int) -> tuple[int, int]:
        return (sender + 264 * receiver) % 17, 2 + receiver % (self.offset_count - 2)
