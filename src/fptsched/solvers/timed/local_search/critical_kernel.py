"""The longest path through the window of a graph. Of several, it takes one at random."""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.local_search.graph_kernel import Graph
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Critical(Kernel):
    graph: Graph
    dice: Dice
    doors: Index  # the tasks at which a path can enter the window, besides the first of each unit
    door_count: int
    value: int
    path: Index
    length: int

    def __init__(self, backend: Backend, graph: Graph, dice: Dice) -> None:
        super().__init__(backend)
        self.graph, self.dice = graph, dice
        self.doors, self.path = np.zeros((2, graph.shop.tasks + graph.shop.units), np.int32)

    def find_doors(self) -> None:
        graph: Graph = self.graph
        shop: Shop = graph.shop
        self.door_count = 0
        for at in range(graph.low, graph.high):
            task = graph.order[at]
            leader = graph.leader[task]
            inner = graph.is_inside(leader) and shop.jobs.release[task] <= shop.jobs.release[leader]
            for link in range(shop.before.first[task], shop.before.first[task + 1]):
                inner = inner and graph.is_inside(shop.before.items[link])
            self.doors[self.door_count] = task
            self.door_count += int(not inner)

    def find(self) -> None:
        graph: Graph = self.graph
        task, self.length = self._entrance(), 0
        while task != NONE:
            self.path[self.length], self.length = task, self.length + 1
            task = self._onward(task)
        graph.work += 4 * self.length + 2 * (self.door_count + graph.shop.units)

    def _entrance(self) -> int:
        graph: Graph = self.graph
        count = self.door_count
        for unit in range(graph.shop.units):
            self.doors[count] = graph.next[graph.anchor[unit]]
            count += int(graph.is_inside(self.doors[count]))
        best = graph.head(self.doors[0]) + graph.tail[self.doors[0]]
        for at in range(count):
            best = max(best, graph.head(self.doors[at]) + graph.tail[self.doors[at]])
        self.value, ties = best, 0
        for at in range(count):
            task = self.doors[at]
            self.path[ties] = task
            ties += int(graph.head(task) + graph.tail[task] == best and self._begins(task))
        return self.path[self.dice.below(ties)]

    def _begins(self, task: int) -> bool:
        """Whether a longest path can enter here. One that is held up on its unit could be followed further back."""
        graph: Graph = self.graph
        before = graph.previous[task]
        return not graph.is_inside(before) or graph.head(task) == graph.arrival[task]

    def _onward(self, task: int) -> int:
        graph: Graph = self.graph
        links: Links = graph.shop.behind
        rest, behind = graph.tail[task] - graph.time[task], graph.next[task]
        chosen, ties = NONE, 0
        if graph.tail[behind] + graph.gap[behind] == rest:
            chosen, ties = behind, 1
        if graph.departure[task] == rest:
            for link in range(links.first[task], links.first[task + 1]):
                if graph.tail[links.items[link]] == rest:
                    ties += 1
                    chosen = links.items[link] if ties == 1 or self.dice.below(ties) == 0 else chosen
        return chosen if ties and graph.is_inside(chosen) else NONE
