"""Builds the graph from the slots. A job starts when the one before ends, or after a wait until just its release."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.jobs_kernel import Jobs
from fptsched.solvers.one_machine.sublimation.graph_kernel import Graph
from fptsched.solvers.one_machine.sublimation.slots_kernel import SlotPaths, Slots

NO_NODE = -1


class Connector(Kernel):
    """From slots that have just been pruned at these prices."""

    paths: SlotPaths
    slots: Slots
    jobs: Jobs
    graph: Graph
    price: Ints
    cutoff: int
    ahead: Ints  # the best path to each node
    latest_in: Index  # for each time, the last node that ends then
    earlier: Index  # for each node, the one before it that ends at the same time
    ending: Index  # the nodes that end at the present time, best path first, with their values, jobs and costs
    ending_ahead: Ints
    ending_job: Index
    ending_cost: Ints
    ending_count: int
    cheapest: Ints  # each job's least cost
    chain: Index  # for each job, a waiting node that all lower jobs lead to, if they end now at their least cost
    chained: bool
    crowd: int  # the number of such nodes from which a chain is made
    wait: int  # the last waiting node
    drained: int  # the time up to which all nodes lead to it

    def __init__(self, backend: Backend, paths: SlotPaths, graph: Graph, price: Ints, cutoff: int, crowd: int) -> None:
        super().__init__(backend)
        self.crowd = crowd
        self.paths, self.slots, self.jobs = paths, paths.slots, paths.slots.jobs
        self.graph, self.price, self.cutoff = graph, price, cutoff
        self.ahead, self.earlier = backend.scratch(len(graph.job)), np.empty(len(graph.job), np.int32)
        self.latest_in = np.full(len(paths.final), NO_NODE, np.int32)
        self.ending, self.ending_job = np.zeros((2, self.jobs.count), np.int32)
        self.ending_ahead, self.ending_cost = backend.zeros(2, self.jobs.count)
        self.chain, self.cheapest = np.zeros(self.jobs.count, np.int32), backend.zeros(self.jobs.count)
        self.ahead[0] = self.wait = self.drained = 0

    @entry
    def connect(self) -> bool:
        """Whether the graph had room for it all."""
        graph: Graph = self.graph
        for job in range(self.jobs.count):
            self.cheapest[job] = self.jobs.cost(job, self.jobs.release[job] + self.jobs.time[job])
        for at in range(len(self.slots.times)):
            if self.stopped() or not graph.has_room(self.jobs.count + 1, graph.nodes + 2 * self.jobs.count + 1):
                return False
            if at and self._is_release(at):
                self._add_wait(at)
            self._line_up(at)
            self._add_chain(at)
            for slot in range(self.slots.first[at], self.slots.first[at + 1]):
                if not graph.has_room(2, self.jobs.count + 2):
                    return False
                self._add_slot(at, slot)
        if not graph.has_room(1, graph.nodes + 1):
            return False
        self._add_sink()
        return True

    def _is_release(self, at: int) -> bool:
        for slot in range(self.slots.first[at], self.slots.first[at + 1]):
            if self.jobs.release[self.slots.job[slot]] == self.slots.times[at]:
                return True
        return False

    def _link_all_ending(self, at: int) -> None:
        node = self.latest_in[at]
        while node != NO_NODE:
            self.graph.add_arc(node)
            node = self.earlier[node]

    def _line_up(self, at: int) -> None:
        node, self.ending_count = self.latest_in[at], 0
        while node != NO_NODE:
            place = self.ending_count
            while place and self.ending_ahead[place - 1] > self.ahead[node]:
                self.ending[place], self.ending_ahead[place] = self.ending[place - 1], self.ending_ahead[place - 1]
                place -= 1
            self.ending[place], self.ending_ahead[place] = node, self.ahead[node]
            node, self.ending_count = self.earlier[node], self.ending_count + 1
        for place in range(self.ending_count):
            self.ending_job[place] = self.graph.job[self.ending[place]]
            self.ending_cost[place] = self.graph.cost[self.ending[place]]

    def _add_chain(self, at: int) -> None:
        """No swap helps two jobs that are at their least cost and in order. A chain stands for all those arcs."""
        graph: Graph = self.graph
        flat = 0
        for place in range(self.ending_count):
            flat += int(self.ending_cost[place] == self.cheapest[self.ending_job[place]])
        self.chained = min(flat, self.slots.first[at + 1] - self.slots.first[at]) >= self.crowd
        if not self.chained:
            return
        for job in range(self.jobs.count):
            self.chain[job] = NO_NODE
        for place in range(self.ending_count):
            if self.ending_cost[place] == self.cheapest[self.ending_job[place]]:
                self.chain[self.ending_job[place]] = self.ending[place]
        link = NO_NODE
        for job in range(self.jobs.count):
            own, self.chain[job] = self.chain[job], link
            if own != NO_NODE:
                graph.add_arc(own)
                if link != NO_NODE:
                    graph.add_arc(link)
                link = self._close_node(graph.wait, 0)

    def _close_node(self, job: int, cost: int) -> int:
        graph: Graph = self.graph
        best = self.ahead[graph.tails[graph.arcs - 1]]
        for arc in range(graph.first[graph.nodes], graph.arcs):
            best = min(best, self.ahead[graph.tails[arc]])
        self.ahead[graph.nodes] = best + cost - self.price[job]
        return graph.add_node(job, cost)

    def _add_wait(self, at: int) -> None:
        self.graph.add_arc(self.wait)
        for point in range(self.drained, at):
            self._link_all_ending(point)
        self.wait, self.drained = self._close_node(self.graph.wait, 0), at

    def _add_sink(self) -> None:
        if self.paths.final[0]:
            self.graph.add_arc(0)
        for point in range(len(self.slots.times)):
            if self.paths.final[point]:
                self._link_all_ending(point)
        self.graph.add_node(self.graph.wait, 0)

    def _add_slot(self, at: int, slot: int) -> None:
        graph: Graph = self.graph
        job, target, cost = self.slots.job[slot], self.slots.target[slot], self.slots.cost[slot]
        now, barred = self.slots.times[at], self.paths.single[job]
        if self.jobs.release[job] == now:
            graph.add_arc(self.wait)
        room = self.cutoff - (cost - self.price[job] + self.paths.behind.without(target, barred))
        chained = job if self.chained and cost == self.cheapest[job] else 0
        if chained and self.chain[job] != NO_NODE and self.ahead[self.chain[job]] < room:
            graph.add_arc(self.chain[job])
        for place in range(self.ending_count):
            if self.ending_ahead[place] >= room:
                break
            before = self.ending_job[place]
            if before < chained and self.ending_cost[place] == self.cheapest[before]:
                continue
            beaten = self._swap_is_better(before, job, now - self.jobs.time[before], self.ending_cost[place] + cost)
            graph.tails[graph.arcs] = self.ending[place]  # and kept only if it is counted, which needs no branch
            graph.arcs += int(before != barred) & int(not beaten)
        if graph.arcs > graph.first[graph.nodes]:
            node = self._close_node(job, cost)
            self.earlier[node], self.latest_in[target] = self.latest_in[target], node

    def _swap_is_better(self, first: int, second: int, start: int, cost: int) -> bool:
        """Whether the two in the other order, in the same stretch, beat `cost`. Ties go to the lower job first."""
        jobs: Jobs = self.jobs
        end = start + jobs.time[first] + jobs.time[second]
        if jobs.release[second] > start or end > jobs.latest[first]:
            return False
        swapped = jobs.cost(second, start + jobs.time[second]) + jobs.cost(first, end)
        return swapped < cost or (swapped == cost and second < first)
