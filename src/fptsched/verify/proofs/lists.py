"""The view for a small sequencing or selection under any rules: the entries of a schedule, in order of start."""

from collections import Counter
from collections.abc import Callable

from fptsched.model.grid import grid_of
from fptsched.model.jobs import Job, modes_of, time_on
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import BOTTLENECKS, Problem, kinds_of
from fptsched.model.records import Link, as_resource
from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.verify.loads import setups_of
from fptsched.verify.off_times import off_times_of
from fptsched.verify.proofs.costs import cost_at, fewest_and_most, penalty_of
from fptsched.verify.proofs.entries import Entry, horizon_of, least
from fptsched.verify.proofs.view import Box, View, needs
from fptsched.verify.timed import setup_between

MOST_COPIES, MOST_ENTRIES = 16, 1_000
_ROUNDS = 500  # a cycle of links could push starts for ever


class Lists(View):
    """Variable 2k says which entry comes k-th, and variable 2k + 1 when it starts.

    The value after the last entry ends the list, and rejects the copies that are left. The machines of a kind are
    numbered in the order of their first use.
    """

    name = "lists"
    rules = frozenset(
        {
            *(Rule.ORDERING, Rule.SPEEDS, Rule.UNRELATED, Rule.GROUPS, Rule.RELEASES, Rule.CURVES, Rule.FUNCTIONS),
            *(Rule.REJECTION, Rule.LIMITS, Rule.MACHINES, Rule.BOTTLENECK, Rule.PRECEDENCES, Rule.SETUPS),
            *(Rule.CALENDARS, Rule.RESOURCES, Rule.LINKS, Rule.WINDOWS, Rule.MODES, Rule.RESOURCE_HOURS),
            *(Rule.EARLINESS, Rule.SETUP_COSTS),
        }
    )

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        copies = sum(job.count for job in problem.jobs)
        needs(copies <= MOST_COPIES, f"it is for at most {MOST_COPIES} copies")
        self.supply = {name: as_resource(own).amount for name, own in self.problem.resources.items()}
        ways = [
            (job, mode, kind, unit)
            for job in problem.jobs
            for mode in modes_of(job)
            for kind in kinds_of(problem)
            if time_on(mode, kind) is not None and all(n <= self.supply[name] for name, n in mode.needs.items())
            for unit in range(min(kind.count, copies))
        ]
        needs(len(ways) <= MOST_ENTRIES, f"it is for at most {MOST_ENTRIES:,} ways to run a job")
        self.grid = grid_of(self.problem)
        self.entries = [Entry(problem, self.grid, *way) for way in ways]
        self.ways = {job.name: [entry for entry in self.entries if entry.job is job] for job in problem.jobs}
        self.counts = {job.name: job.count for job in problem.jobs}
        self.horizon, self.off = horizon_of(problem, self.grid), off_times_of(problem)
        self.fewest, self.most = fewest_and_most(problem)
        self.objective = getattr(problem, "objective", None)

    def root(self) -> Box:
        return Box([0, 0] * self.most, [len(self.entries), self.horizon] * self.most)

    def listed(self, box: Box) -> tuple[list[Entry], bool] | None:
        """The entries that are settled, and whether they are the whole list. It passes over those that cannot be."""
        listed: list[Entry] = []
        low, high, stop = box.low, box.high, len(self.entries)
        for turn in range(0, len(low), 2):
            while low[turn] <= min(high[turn], stop - 1) and not self._may_follow(listed, self.entries[low[turn]]):
                low[turn] += 1
            if low[turn] > high[turn]:
                return None
            if low[turn] < high[turn] or low[turn] == stop:
                return listed, low[turn] == stop
            listed.append(self.entries[low[turn]])
        return listed, True

    def _may_follow(self, listed: list[Entry], entry: Entry) -> bool:
        job, (kind, unit), names = entry.job, entry.machine, [other.job.name for other in listed]
        if names.count(job.name) == job.count or (unit and all(other.machine != (kind, unit - 1) for other in listed)):
            return False
        if job.group is not None and any(o.job.group == job.group and o.machine != entry.machine for o in listed):
            return False
        for name, supply in self.problem.supplies.items():
            if sum(other.mode.uses.get(name, 0) for other in (*listed, entry)) > supply:
                return False
        # Only a predecessor of no length can be listed later, as it starts no sooner.
        return all(
            names.count(name) == self.counts[name] or any(way.time == 0 for way in self.ways[name])
            for name in job.after
        )

    def narrow(self, box: Box) -> bool:
        if (settled := self.listed(box)) is None:
            return False
        listed, whole = settled
        timing = _Timing(self, listed, box.low[1::2], box.high[1::2])
        if not timing.settle():
            return False
        box.low[1::2], box.high[1::2] = timing.low, timing.high
        return self._may_beat(timing, whole)

    def _peak(self, job: Job, end: int) -> Number:
        """What it makes a makespan or a greatest tardiness at least."""
        if self.objective not in BOTTLENECKS:
            return 0
        return ratio(end, self.grid) - (0 if self.objective == "makespan" else job.due)

    def _may_beat(self, timing: "_Timing", whole: bool) -> bool:
        """Each listed entry costs its least, and each other copy what it would if it came next."""
        listed = timing.listed
        total: Number = getattr(self.problem, "setup_weight", 0) * sum(timing.setups)
        peak: Number = 0
        for at, entry in enumerate(listed):
            if (cost := cost_at(self.problem, entry.job, ratio(timing.end(at), self.grid))) is None:
                return False
            if entry.job.early_weight:
                latest = ratio(entry.end(timing.high[at], self.horizon), self.grid)
                cost += entry.job.early_weight * max(0, entry.job.due - latest)
            total, peak = total + cost, max(peak, self._peak(entry.job, timing.end(at)))
        placed = Counter(entry.job.name for entry in listed)
        awaited = {name for entry in listed for name in (*entry.job.after, *(link.to for link in entry.job.links))}
        for job in (job for job in self.problem.jobs if placed[job.name] < job.count):
            penalty = None if job.name in awaited else penalty_of(self.problem, job)
            end = None if whole else min(map(timing.end_if_next, self.ways[job.name]), default=None)
            cost = None if end is None else cost_at(self.problem, job, ratio(end, self.grid))
            if not (options := [own for own in (cost, penalty) if own is not None]):
                return False
            total += (job.count - placed[job.name]) * min(options)
            if penalty is None and end is not None:
                peak = max(peak, self._peak(job, end))
        return self.beats(total + peak) and (not whole or len(listed) >= self.fewest)


class _Timing:
    """The earliest and latest starts of a list. No rule that raises a start is eased by raising another."""

    def __init__(self, view: Lists, listed: list[Entry], low: list[int], high: list[int]) -> None:
        self.view, self.listed, self.low, self.high = view, listed, low, high
        self.last: dict[tuple[str, int], int] = {}
        self.previous: list[int | None] = []  # on the same machine
        self.setups: list[Number] = []
        for at, entry in enumerate(listed):
            before = self.last.get(entry.machine)
            table = setups_of(view.problem, entry.kind)
            self.setups.append(setup_between(table, entry.kind if before is None else listed[before].job, entry.job))
            self.previous.append(before)
            self.last[entry.machine] = at

    def end(self, at: int) -> int:
        return self.listed[at].end(self.low[at], self.view.horizon)

    def _free(self, entry: Entry, before: int | None) -> int:
        return int(entry.kind.ready * self.view.grid) if before is None else self.end(before)

    def _arrival(self, job: Job) -> int:
        ends = (self.end(at) for at, other in enumerate(self.listed) if other.job.name in job.after)
        return max([int(job.release * self.view.grid), *ends])

    def end_if_next(self, entry: Entry) -> int:
        since = self.low[len(self.listed) - 1] if self.listed else 0
        start = max(since, self._free(entry, self.last.get(entry.machine)), self._arrival(entry.job))
        return entry.end(start, self.view.horizon)

    def settle(self) -> bool:
        low, high, turns = self.low, self.high, range(len(self.listed))
        for at in reversed(turns[1:]):
            high[at - 1] = min(high[at - 1], high[at])
            if (before := self.previous[at]) is not None:
                high[before] = min(high[before], high[at] - self.listed[before].time)
        for _ in range(_ROUNDS):
            self.view.budget.check()
            old = low.copy()
            for at in turns:
                self._push(at)
            if any(low[at] > high[at] for at in turns):
                return False
            if low == old:
                break
        return True

    def _raise(self, at: int, holds: Callable[[int], bool]) -> None:
        self.low[at] = least(self.low[at], self.high[at], holds)

    def _push(self, at: int) -> None:
        view, entry, low = self.view, self.listed[at], self.low
        free, arrival = self._free(entry, self.previous[at]), self._arrival(entry.job)
        low[at] = max(low[at], low[at - 1] if at else 0, free, arrival)
        if self.setups[at]:
            since = ratio(free if view.problem.early_setups else max(free, arrival), view.grid)
            self._raise(at, lambda start: entry.setup_off.working(since, ratio(start, view.grid)) >= self.setups[at])
        if entry.time and entry.mode.needs:
            self._raise(at, lambda start: self._has_room(at, start))
        low[at] = entry.put_off(low[at], view.horizon)
        for link in entry.job.links:
            for other in (other for other, own in enumerate(self.listed) if own.job.name == link.to):
                self._link(link, other, at)

    def _has_room(self, at: int, start: int) -> bool:
        """An earlier entry has started by then, so it holds what it needs unless it has ended."""
        running = [own for other, own in enumerate(self.listed[:at]) if own.time and self.end(other) > start]
        return all(
            amount + sum(own.mode.needs.get(name, 0) for own in running) <= self.view.supply[name]
            for name, amount in self.listed[at].mode.needs.items()
        )

    def _link(self, link: Link, first: int, second: int) -> None:
        view = self.view

        def reading(at: int, side: str, start: int) -> Number:
            moment = ratio(start if side == "S" else self.listed[at].end(start, view.horizon), view.grid)
            return moment if link.elapsed or not view.off else view.off.clock(moment)

        if link.lag is not None:
            earliest = reading(first, link.kind[0], self.low[first]) + link.lag
            self._raise(second, lambda start: reading(second, link.kind[1], start) >= earliest)
        if link.max_lag is not None:
            earliest = reading(second, link.kind[1], self.low[second]) - link.max_lag
            self._raise(first, lambda start: reading(first, link.kind[0], start) >= earliest)
