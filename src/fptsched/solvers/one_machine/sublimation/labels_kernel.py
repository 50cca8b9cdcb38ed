"""The labels of a shortest path on which no single job may come back at once."""

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend, Kernel

UNTAGGED = -1  # the tag of a path whose neighbour is no job
UNBARRED = -2  # equals no tag: for a job with several copies, which may follow itself
BEST, TAG, SECOND, SOURCE, SECOND_SOURCE = range(5)  # side by side, as one node's are read together
WIDTH = 5


class Labels(Kernel):
    """For each node, the best path, the job next to the node on it (its tag), and the best path with another tag."""

    cells: Ints
    never: int  # no path is worth as much as half of this

    def __init__(self, backend: Backend, nodes: int, never: int) -> None:
        super().__init__(backend)
        self.cells, self.never = backend.scratch(WIDTH * nodes), never

    def set(self, node: int, best: int, tag: int, second: int) -> None:
        at = WIDTH * node
        self.cells[at + BEST], self.cells[at + TAG], self.cells[at + SECOND] = best, tag, second

    def set_sources(self, node: int, source: int, second_source: int) -> None:
        self.cells[WIDTH * node + SOURCE], self.cells[WIDTH * node + SECOND_SOURCE] = source, second_source

    def clear(self, node: int) -> None:
        self.set(node, self.never, UNTAGGED, self.never)

    def best(self, node: int) -> int:
        return self.cells[WIDTH * node + BEST]

    def tag(self, node: int) -> int:
        return self.cells[WIDTH * node + TAG]

    def second(self, node: int) -> int:
        return self.cells[WIDTH * node + SECOND]

    def reached(self, node: int) -> bool:
        return self.best(node) <= self.never >> 1

    def without(self, node: int, barred: int) -> int:
        """The value of the best path whose tag is not `barred`."""
        return self.cells[WIDTH * node + (SECOND if self.tag(node) == barred else BEST)]

    def source_without(self, node: int, barred: int) -> int:
        return self.cells[WIDTH * node + (SECOND_SOURCE if self.tag(node) == barred else SOURCE)]

    def relax(self, node: int, value: int, tag: int, source: int) -> None:
        cells: Ints = self.cells
        at = WIDTH * node
        if value >= cells[at + SECOND]:
            return
        if value < cells[at + BEST]:
            if tag != cells[at + TAG]:
                cells[at + SECOND], cells[at + SECOND_SOURCE] = cells[at + BEST], cells[at + SOURCE]
            cells[at + BEST], cells[at + TAG], cells[at + SOURCE] = value, tag, source
        elif tag != cells[at + TAG]:
            cells[at + SECOND], cells[at + SECOND_SOURCE] = value, source
