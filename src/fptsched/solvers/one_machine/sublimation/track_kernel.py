"""Splits each node of the graph by a small state that counts the uses of some jobs."""

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.sublimation.graph_kernel import Graph
from fptsched.solvers.one_machine.sublimation.labels_kernel import UNTAGGED

ALL_JOBS = -1  # stands for the number of jobs among the tracked ones
ANY_JOB = 62  # its bit among those of the roles
TOO_MANY = -1  # the state after one use too many
NO_LINK = -1


class States(Kernel):
    """The uses of the tracked jobs, in mixed radix. Each has a role from 1; all other jobs have role 0."""

    roles: Ints
    moves: Index2  # for each state and role, the state after one more such job
    needs: Ints  # for each state, a bit for each role that must still come

    def __init__(self, backend: Backend, jobs: int, limits: dict[int, tuple[int, int]]) -> None:
        super().__init__(backend)
        states = np.arange(int(np.prod([most + 1 for _, most in limits.values()])), dtype=np.int32)
        roles, needs = np.zeros(jobs + 1, np.int64), np.zeros(len(states), np.int64)
        moves, stride = np.tile(states[:, None], len(limits) + 1), 1
        full = np.zeros(moves.shape, bool)
        for role, (job, (least, most)) in enumerate(limits.items(), 1):
            uses, columns = states // stride % (most + 1), slice(None) if job == ALL_JOBS else slice(role, role + 1)
            roles[job] = role
            moves[:, columns] += stride
            full[uses == most, columns] = True
            needs[uses < least] |= 1 << (ANY_JOB if job == ALL_JOBS else role)
            stride *= most + 1
        moves[full] = TOO_MANY
        self.roles, self.moves, self.needs = backend.array(roles), moves, backend.array(needs)


class Tracker(Kernel):
    """Copies `old`, which has just been pruned at these prices, into `new`."""

    old: Graph
    new: Graph
    states: States
    coming: Ints  # for each old node, the bits of the roles that lie ahead of it
    begin: Index  # the copies of old node w are begin[w] to begin[w + 1] - 1
    state: Index  # of each copy
    heads: Index  # for each state, the last of the arcs that wait to be linked into its copy
    links: Index
    sources: Index
    pending: int
    touched: Index  # the states that have such arcs
    touched_count: int

    def __init__(self, backend: Backend, old: Graph, new: Graph, states: States) -> None:
        super().__init__(backend)
        self.old, self.new, self.states = old, new, states
        self.coming, self.begin = backend.zeros(old.nodes), np.zeros(old.nodes + 1, np.int32)
        self.state = np.empty(len(new.job), np.int32)
        self.heads, self.touched = np.full((2, len(states.needs)), NO_LINK, np.int32)
        widest = int(np.diff(old.first[: old.nodes + 1]).max()) * len(states.needs)
        self.links, self.sources = np.empty((2, min(widest, len(new.job))), np.int32)

    @entry
    def track(self, price: Ints, cutoff: int) -> bool:
        """Whether the new graph had room for it all."""
        old: Graph = self.old
        self._look_ahead()
        self.new.ahead.set(0, 0, UNTAGGED, old.ahead.never)
        self.begin[1], self.state[0] = 1, 0
        for node in range(1, old.nodes):
            own = old.cost[node] - price[old.job[node]]
            self._collect(node, cutoff - own)
            if self.stopped() or not self.new.has_room(self.touched_count + 1, self.pending):
                return False
            for position in range(self.touched_count):
                self._add_copy(node, self.touched[position], own)
            if node == old.nodes - 1 and not self.touched_count:  # there is always a sink
                self._add_copy(node, 0, own)
            self.begin[node + 1] = self.new.nodes
        return True

    def _look_ahead(self) -> None:
        old: Graph = self.old
        for node in range(old.nodes - 1, 0, -1):
            bits = self.coming[node]
            if old.job[node] != old.wait:
                bits |= 1 << self.states.roles[old.job[node]] | 1 << ANY_JOB
            for arc in range(old.first[node], old.first[node + 1]):
                self.coming[old.tails[arc]] |= bits

    def _collect(self, node: int, cutoff: int) -> None:
        """Sort the arcs from the copies of the node's tails by the state that they lead to."""
        old: Graph = self.old
        job = old.job[node]
        barred, role = old.single[job], self.states.roles[job]
        self.pending = self.touched_count = 0
        for arc in range(old.first[node], old.first[node + 1]):
            tail = old.tails[arc]
            room = cutoff - old.behind.without(node, old.single[old.job[tail]])
            for copy in range(self.begin[tail], self.begin[tail + 1]):
                state = self.state[copy] if job == old.wait else self.states.moves[self.state[copy], role]
                # A state is dropped once a job that it needs can no longer come.
                if state == TOO_MANY or self.states.needs[state] & ~self.coming[node]:
                    continue
                if self.new.ahead.without(copy, barred) < room:
                    self._queue(copy, 0 if node == old.nodes - 1 else state)

    def _queue(self, copy: int, state: int) -> None:
        if self.heads[state] == NO_LINK:
            self.touched[self.touched_count] = state
            self.touched_count += 1
        self.links[self.pending], self.sources[self.pending] = self.heads[state], copy
        self.heads[state] = self.pending
        self.pending += 1

    def _add_copy(self, node: int, state: int, own: int) -> None:
        new: Graph = self.new
        barred = new.single[self.old.job[node]]
        new.ahead.clear(new.nodes)
        link, self.heads[state] = self.heads[state], NO_LINK
        while link != NO_LINK:
            copy, link = self.sources[link], self.links[link]
            new.ahead.relax(new.nodes, new.ahead.without(copy, barred) + own, new.job[copy], 0)
            new.add_arc(copy)
        self.state[new.nodes] = state
        new.add_node(self.old.job[node], self.old.cost[node])
