"""Which rows lie below which, and that no link leads round in a circle."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from fptsched.model.errors import InputError, quote
from fptsched.trades.project.tasks import State, Task

_DEEPEST = 100


def parents_by_level(levels: Sequence[int]) -> list[int | None]:
    """A row lies below the nearest row above it that has a lower level."""
    parents: list[int | None] = []
    above: list[int] = []
    for row, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(row)
    return parents


class Outline:
    """Tasks are known by their indices. `order` has each summary just before the rows below it."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self._tasks = tasks
        self.children: dict[int | None, list[int]] = {}
        for index, task in enumerate(tasks):
            self.children.setdefault(task.parent, []).append(index)
        self.order: list[int] = []
        self.levels: dict[int, int] = {}
        self.codes: dict[int, str] = {}  # such as 2.1
        self._visit(None, 1, "")
        for task in (task for index, task in enumerate(tasks) if index not in self.levels):
            raise InputError(f"{task.place}: the parents of {quote(task.name)} lead round in a circle")
        if not self._links_lead_down():
            self._check_links()

    def _visit(self, parent: int | None, level: int, code: str) -> None:
        for position, index in enumerate(self.children.get(parent, ()), 1):
            if level > _DEEPEST:
                raise InputError(f"{self._tasks[index].place}: the outline is deeper than the limit of {_DEEPEST}")
            self.order.append(index)
            self.levels[index], self.codes[index] = level, f"{code}{position}"
            self._visit(index, level + 1, f"{code}{position}.")

    def is_summary(self, index: int) -> bool:
        return index in self.children

    def leaves(self, index: int) -> list[int]:
        """The tasks below a summary that are work; a task that is work has itself."""
        if index not in self.children:
            return [index]
        return [leaf for child in self.children[index] for leaf in self.leaves(child)]

    def lineage(self, index: int) -> list[Task]:
        """The task and the summaries above it."""
        line = [self._tasks[index]]
        while line[-1].parent is not None:
            line.append(self._tasks[line[-1].parent])
        return line

    def pass_down_cancellations(self) -> None:
        for task in map(self._tasks.__getitem__, self.order):
            if task.parent is not None and self._tasks[task.parent].state is State.CANCELLED and not task.is_over:
                task.state, task.remaining = State.CANCELLED, 0

    def _links_lead_down(self) -> bool:
        """Whether each row waits only for rows that end above it, as in most files. There is no cycle then."""
        ends = {index: position for position, index in enumerate(self.order)}
        starts = dict(ends)
        for index in reversed(self.order):
            if index in self.children:
                ends[index] = ends[self.children[index][-1]]
        return all(ends[link.source] < starts[index] for index, task in enumerate(self._tasks) for link in task.links)

    def _check_links(self) -> None:
        """Each row is entered and left. A summary is entered before the rows below it, and left after them."""
        graph: TopologicalSorter[tuple[int, bool]] = TopologicalSorter()
        for index, task in enumerate(self._tasks):
            above = [] if task.parent is None else [(task.parent, False)]
            graph.add((index, False), *above, *((link.source, True) for link in task.links))
            graph.add((index, True), (index, False), *((child, True) for child in self.children.get(index, ())))
        try:
            graph.prepare()
        except CycleError as error:
            raise self._circle(error.args[1]) from None

    def _circle(self, nodes: list[tuple[int, bool]]) -> InputError:
        places = [
            link.place
            for (source, left), (target, also_left) in pairwise(nodes)
            for link in self._tasks[target].links
            if left and not also_left and link.source == source
        ]
        rows = list(dict.fromkeys(index for index, _ in nodes))
        names = [quote(self._tasks[index].name) for index in rows]
        path = " -> ".join([*names[:12], *["..."] * (len(names) > 12), names[0]])
        why = "; a summary's links hold for all rows below it" * any(map(self.is_summary, rows))
        return InputError(f"{places[-1]}: the links form a cycle: {path}{why}")
