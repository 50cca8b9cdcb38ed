"""Extends the sets of one layer by a job each, in order of completion."""

from random import Random

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.jobs_kernel import Jobs
from fptsched.solvers.one_machine.set_search.layer_kernel import ALWAYS, SEVERAL, JobSet, Layer
from fptsched.solvers.one_machine.set_search.prices_kernel import NetCosts, Tariff

KEY_MASK = (1 << 60) - 1
CLASSES = 509  # hash buckets for the moves of one set
NONE = -1


class Outlook(Kernel):
    """What the jobs still to come are worth, after a set that ends in a given bucket."""

    jobs: Jobs
    net: Ints2  # for each bucket and job
    ranked: Index2  # for each bucket: the mandatory jobs, then the others by net cost
    usable: Ints  # for each bucket, the moment before which idle time serves no job that is worth running
    never: int

    def __init__(self, backend: Backend, jobs: Jobs, net: Ints2, usable: Ints, never: int) -> None:
        super().__init__(backend)
        self.jobs, self.net, self.usable, self.never = jobs, np.ascontiguousarray(net), usable, never
        keys = np.where(jobs.least > 0, backend.array([-never]), net)
        self.ranked = np.ascontiguousarray(np.argsort(keys, axis=1, kind="stable"), np.int32)

    def rest(self, bucket: int, uses: Ints, needed: int, room: int) -> tuple[int, int]:
        """The least net cost of the jobs still to come, and the most that one more optional job could displace.

        The second is `never` if the set cannot be completed.
        """
        total = last = 0
        for position in range(self.jobs.count):
            job = self.ranked[bucket, position]
            copies, net = self.jobs.most[job] - uses[job], self.net[bucket, job]
            if not self.jobs.least[job]:
                wanted = room if net < 0 else needed
                if wanted <= 0:
                    break
                copies = min(copies, wanted)
                last = net if copies else last
            if copies:
                if net >= self.never:
                    return total, self.never
                total, needed, room = total + copies * net, needed - copies, room - copies
        if needed > 0 or room < 0:
            return total, self.never
        return total, last if room == 0 or last > 0 else 0


class Moves(Kernel):
    """The jobs that could come next. Optional ones that would take the very same time are linked."""

    count: int
    job: Index
    length: Ints
    left: Ints  # the job's time beyond the set's idle stretches
    end: Ints
    worth: Ints  # the cost of the set with it
    link: Index
    heads: Index

    def __init__(self, backend: Backend, jobs: int) -> None:
        super().__init__(backend)
        self.count, self.heads = 0, np.full(CLASSES, NONE, np.int32)
        self.job, self.link = np.zeros((2, jobs), np.int32)
        self.length, self.left, self.end, self.worth = backend.zeros(4, jobs)

    def _class_of(self, move: int) -> int:
        return (self.end[move] + 31 * self.left[move]) % CLASSES

    def add(self, jobs: Jobs, job: int, left: int, end: int, worth: int) -> None:
        move = self.count
        self.job[move], self.length[move], self.left[move] = job, jobs.time[job], left
        self.end[move], self.worth[move], self.count = end, worth, move + 1
        if not jobs.least[job]:
            self.link[move], self.heads[self._class_of(move)] = self.heads[self._class_of(move)], move

    def clear(self) -> None:
        for move in range(self.count):
            self.heads[self._class_of(move)] = NONE
        self.count = 0

    def outclassed(self, move: int, room: int) -> bool:
        """Whether `room` other jobs would take the very same time for less, so that one of them is always free."""
        other = self.heads[self._class_of(move)]
        while other != NONE and room:
            alike = self.end[other] == self.end[move] and self.left[other] == self.left[move]
            if alike and self.length[other] == self.length[move]:
                tied = self.worth[other] == self.worth[move]
                room -= int(self.job[other] < self.job[move] if tied else self.worth[other] < self.worth[move])
            other = self.link[other]
        return room == 0


class Expander(Kernel):
    """Of two children with the same future, one that is neither earlier nor cheaper is dropped."""

    jobs: Jobs
    tariff: Tariff
    outlook: Outlook
    held: JobSet
    moves: Moves
    keys: Ints  # a random number for each job
    broken: bool
    together: bool
    fewest: int
    most: int
    mandatory: int
    states: Layer  # the last entries of the history
    children: Layer
    places: Index  # the children by key
    cutoff: int  # the bound at which a child is useless; a complete schedule lowers it to its cost less `margin`
    margin: int
    best_parent: int  # the complete schedule that did so
    best_job: int
    steps: int

    def __init__(self, backend: Backend, costs: NetCosts, outlook: Outlook, fewest: int, most: int) -> None:
        super().__init__(backend)
        self.jobs, self.tariff, self.broken, self.outlook = costs.jobs, costs.tariff, costs.broken, outlook
        jobs, random = self.jobs, Random(0)
        self.held, self.moves = JobSet(backend, jobs, self.tariff, most), Moves(backend, jobs.count)
        self.keys = backend.array([random.getrandbits(60) for _ in range(jobs.count)])
        self.together = bool((jobs.release == self.tariff.origin).all())
        self.fewest, self.most, self.mandatory = fewest, most, int(jobs.least.sum())

    def begin_layer(self, states: Layer, depth: int, room: int) -> None:
        held = self.held
        held.parents, held.lasts = np.append(held.parents, states.parent), np.append(held.lasts, states.job)
        held.size, self.states, self.children = depth, states, Layer(self.backend, room)
        self.places = np.full(2 << room.bit_length(), NONE, np.int32)

    def best_sequence(self) -> list[int]:
        sequence, step = [int(self.best_job)], self.best_parent
        for _ in range(self.held.size):
            sequence.append(int(self.held.lasts[step]))
            step = self.held.parents[step]
        return sequence[::-1]

    @entry
    def expand(self, start: int, stop: int) -> int:
        """Extend states start to stop - 1. Returns the first that is left undone for lack of room."""
        self.steps, self.best_job = 0, NONE
        for state in range(start, stop):
            if self.children.count + self.jobs.count > len(self.children.job) or self.stopped():
                return state
            if self.states.bound[state] < self.cutoff:
                self._expand(state, len(self.held.lasts) - self.states.count + state)
        return stop

    def _expand(self, state: int, step: int) -> None:
        held: JobSet = self.held
        owed = self.mandatory - held.load(step)
        if self.broken:
            held.find_gaps()
        self._list_moves(self.states.clock[state], self.states.cost[state])
        for move in range(self.moves.count):
            job, worth = self.moves.job[move], self.moves.worth[move]
            if owed == int(self.jobs.least[job] > 0) and held.size + 1 >= self.fewest and worth < self.cutoff:
                self.cutoff, self.best_parent, self.best_job = worth - self.margin, step, job
            if held.size + 1 == self.most or self.stopped():
                continue
            if not (self.together and held.better_earlier(job, self.moves.end[move] + self.tariff.origin)):
                held.uses[job] += 1
                self._try_child(state, step, move)
                held.uses[job] -= 1
        self.moves.clear()
        held.unload()

    def _list_moves(self, clock: int, cost: int) -> None:
        jobs: Jobs = self.jobs
        held: JobSet = self.held
        origin, bucket = self.tariff.origin, self.tariff.bucket_of(clock)
        free, _, _ = held.idle_between(held.gaps, self.outlook.usable[bucket], clock)
        total, displaced = self.outlook.rest(bucket, held.uses, self.fewest - held.size, self.most - held.size)
        floor = cost - free - self.tariff.after(clock) + total - displaced
        for position in range(jobs.count):
            job = self.outlook.ranked[bucket, position]
            if not jobs.least[job] and floor + self.outlook.net[bucket, job] >= self.cutoff:
                break  # so would all after it, which are ranked by net cost
            release = jobs.release[job] - origin
            left = jobs.time[job] - held.idle_after(release)
            end = max(clock, release) + left
            self.steps += 4 + held.gaps
            if self.broken and release < clock and left <= 0:
                continue  # a job that would end inside the set belongs earlier in the order
            if held.uses[job] < jobs.most[job] and end + origin <= jobs.latest[job]:
                self.moves.add(jobs, job, left, end, cost + jobs.cost(job, end + origin))

    def _try_child(self, state: int, step: int, move: int) -> None:
        """Write the child into the first free place of its layer, and enter it if its bound allows."""
        held: JobSet = self.held
        children: Layer = self.children
        job, end, worth = self.moves.job[move], self.moves.end[move], self.moves.worth[move]
        bucket, room = self.tariff.bucket_of(end), self.most - held.size
        spare, gap_begin, gap_end = 0, SEVERAL, SEVERAL
        if self.broken:  # the job takes all idle time from its release on, and may leave some before it
            held.gap_begin[held.gaps], held.gap_end[held.gaps] = self.states.clock[state], end
            until = self.jobs.release[job] - self.tariff.origin
            spare, gap_begin, gap_end = held.idle_between(held.gaps + 1, self.outlook.usable[bucket], until)
        ahead, blocked = self.outlook.rest(bucket, held.uses, self.fewest - held.size - 1, room - 1)
        bound = max(self.states.bound[state], worth + ahead - spare - self.tariff.after(end))
        self.steps += self.most
        if bound >= self.cutoff or blocked >= self.outlook.never:
            return
        if self.jobs.least[job] or not self.moves.outclassed(move, room):
            child = children.count
            children.clock[child], children.cost[child], children.bound[child] = end, worth, bound
            children.gap_begin[child], children.gap_end[child] = gap_begin, gap_end
            children.parent[child], children.job[child] = step, job
            self._enter(child)

    def _enter(self, child: int) -> None:
        held: JobSet = self.held
        children: Layer = self.children
        end, cost, gap_end = children.clock[child], children.cost[child], children.gap_end[child]
        key, members, now = 0, 0, ALWAYS
        if gap_end != SEVERAL:  # the free time is known exactly, so sets that differ in past jobs alone can merge
            now, key = end + self.tariff.origin, (end * 40_503 + gap_end * 631 + children.gap_begin[child]) & KEY_MASK
        held.chain[held.size] = children.job[child]
        for member in range(held.size + 1):
            if held.matters(held.chain[member], now):
                key, members = (key + self.keys[held.chain[member]]) & KEY_MASK, members + 1
        children.key[child], place = key, key & (len(self.places) - 1)
        while self.places[place] != NONE:
            other = self.places[place]
            if self._alike(child, other) and held.same_jobs(children.parent[other], children.job[other], now, members):
                if children.clock[other] <= end and children.cost[other] <= cost:
                    return
                if children.clock[other] >= end and children.cost[other] >= cost:
                    children.clock[other], children.cost[other] = end, cost
                    children.bound[other] = children.bound[child]
                    children.parent[other], children.job[other] = children.parent[child], children.job[child]
                    return
            place = (place + 1) & (len(self.places) - 1)
        self.places[place], children.count = child, child + 1

    def _alike(self, one: int, other: int) -> bool:
        children: Layer = self.children
        if children.key[one] != children.key[other] or children.gap_end[one] != children.gap_end[other]:
            return False
        same_clock = children.gap_end[one] == SEVERAL or children.clock[one] == children.clock[other]
        return same_clock and children.gap_begin[one] == children.gap_begin[other]
