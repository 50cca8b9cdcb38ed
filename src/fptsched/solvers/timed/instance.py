"""A shop in integers. Selection is the same problem with negated profits and penalties of 0."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple, Protocol

from fptsched.model.numbers import Number
from fptsched.model.rules import Rule, Rules, those_that_hold
from fptsched.solvers.one_machine.instance import Curve
from fptsched.solvers.timed import distances
from fptsched.solvers.timed.calendar import Calendar
from fptsched.solvers.timed.setups import Setups
from fptsched.solvers.timed.ties import Arc, Ties, Way

NEVER = -1  # the time of a job on a kind of machine that cannot run it
MOST_TASKS, MOST_ARCS, MOST_CELLS = 2_000_000, 10_000_000, 60_000_000  # up to which copies are written out
TOO_MANY = f"it writes out every copy, and needs at most {MOST_TASKS:,} of them with {MOST_ARCS:,} precedences"
TOO_LARGE_FOR_FLOATS = "floats guide its prices, so it needs costs and times below 10^60"
COSTS = frozenset({Rule.ORDERING, Rule.CURVES, Rule.RELEASES, Rule.REJECTION, Rule.LIMITS})
FLEET = frozenset({Rule.MACHINES, Rule.UNRELATED})
# Under these rules a list of jobs can always be timed, and starting earlier never hurts. Under the others it can.
LISTED = (
    COSTS | FLEET | {Rule.FUNCTIONS, Rule.BOTTLENECK, Rule.PRECEDENCES, Rule.SETUPS, Rule.CALENDARS, Rule.RESOURCES}
)
TIED = frozenset(
    {Rule.LINKS, Rule.WINDOWS, Rule.GROUPS, Rule.MODES, Rule.RESOURCE_HOURS, Rule.EARLINESS, Rule.SETUP_COSTS}
)
RULES = LISTED | TIED
_PATIENCE = 100_000  # jobs that links may push later before what is known of their earliest times has to do


@dataclass(frozen=True)
class Kind:
    count: int
    ready: int
    times: list[int]
    setups: Setups | None
    calendar: Calendar
    jobs: list[int]  # those that it can run, in order. In a shop they are few of all


class Placed(NamedTuple):
    """Copies of a job back to back on one unit of a kind, after a set-up."""

    job: int
    kind: int
    unit: int
    start: int
    end: int
    setup: int = 0
    copies: int = 1
    mode: int = 0


class Solution(Protocol):
    def placed(self) -> list[Placed]:
        """In an order in which they can be placed one after another."""


@dataclass(frozen=True)
class Instance:
    """Jobs are in topological order. One without a penalty must run, and so must all that it comes after.

    With a `rate`, the objective is a bottleneck: `rate` times the greatest end less due date, if that is above 0.
    """

    kinds: list[Kind]
    counts: list[int]
    releases: list[int]
    penalties: list[Any]
    curves: list[Curve]
    after: list[list[int]]
    families: list[int]
    pausable: list[bool]
    needs: list[dict[int, int]]
    capacities: list[int]
    dues: list[int]
    rate: int
    fewest: int
    most: int
    family_count: int = 1
    early_setups: bool = True
    functions: dict[int, Callable[[int], Number]] = field(default_factory=dict)
    ties: Ties = field(default_factory=Ties)

    @cached_property
    def rules(self) -> Rules:
        """Those that are left after scaling."""
        ties = self.ties
        start, optional = min(kind.ready for kind in self.kinds), self.required < self.copies
        return those_that_hold(
            {
                Rule.ORDERING: True,
                Rule.RELEASES: max(self.releases, default=0) > start,
                Rule.CURVES: any(len(curve) != 1 or curve[0][0] is not None for curve in self.curves),
                Rule.FUNCTIONS: self.functions,
                Rule.REJECTION: optional,
                Rule.LIMITS: optional and (self.fewest > self.mandatory or self.most < self.copies),
                Rule.MACHINES: self.units > 1,
                Rule.UNRELATED: len(self.kinds) > 1,
                Rule.BOTTLENECK: self.rate,
                Rule.PRECEDENCES: any(self.after),
                Rule.SETUPS: any(kind.setups for kind in self.kinds),
                Rule.CALENDARS: any(kind.calendar for kind in self.kinds),
                Rule.RESOURCES: self.capacities,
                Rule.LINKS: ties.requires,
                Rule.WINDOWS: ties.windows,
                Rule.GROUPS: ties.groups,
                Rule.MODES: ties.supplies or any(way.mode for ways in ties.ways.values() for way in ways),
                Rule.RESOURCE_HOURS: len(self.calendars) > len(self.kinds) + 1,
                Rule.EARLINESS: ties.early,
                Rule.SETUP_COSTS: ties.setup_rate,
            }
        )

    @property
    def step(self) -> int:
        """What one unit of the bottleneck is worth, or 1 for a sum of costs."""
        return self.rate or 1

    @property
    def tied(self) -> bool:
        return bool(self.rules & TIED)

    def ways(self, job: int) -> list[Way]:
        if job in self.ties.ways:
            return self.ties.ways[job]
        kinds, needs = self.kinds, self.needs[job]
        return [Way(0, at, kinds[at].times[job], kinds[at].calendar, needs) for at in self.options[job]]

    @cached_property
    def calendars(self) -> list[Calendar]:
        """Each kind's, then the problem's, and then those that resources make of them."""
        own = {
            way.calendar: None
            for ways in self.ties.ways.values()
            for way in ways
            if way.calendar is not self.kinds[way.kind].calendar
        }
        return [*(kind.calendar for kind in self.kinds), self.ties.clock, *own]

    def is_ample(self, at: int) -> bool:
        """Whether each copy can have a machine of that kind to itself, and is none the worse for it."""
        kind = self.kinds[at]
        if kind.setups is not None:
            return False
        return self.ties.groups.keys().isdisjoint(kind.jobs) and kind.count >= self.copies_on(kind)

    def copies_on(self, kind: Kind) -> int:
        return sum(map(self.counts.__getitem__, kind.jobs))

    @cached_property
    def copies(self) -> int:
        return sum(self.counts)

    @cached_property
    def units(self) -> int:
        return sum(kind.count for kind in self.kinds)

    @cached_property
    def mandatory(self) -> int:
        return sum(count for count, penalty in zip(self.counts, self.penalties, strict=True) if penalty is None)

    @property
    def required(self) -> int:
        return max(self.fewest, self.mandatory)

    @cached_property
    def all_penalties(self) -> int:
        return sum(count * penalty for count, penalty in zip(self.counts, self.penalties, strict=True) if penalty)

    @cached_property
    def shortest(self) -> list[int]:
        """Each job's least time on any kind, or NEVER."""
        return self._over_kinds(min)

    def _over_kinds(self, choose: Callable[[list[int]], int]) -> list[int]:
        if len(self.kinds) == 1:
            return self.kinds[0].times[:]
        columns = [kind.times for kind in self.kinds]
        return [choose([columns[at][job] for at in own] or [NEVER]) for job, own in enumerate(self.options)]

    @cached_property
    def longest_setup(self) -> int:
        return max((max(row) for kind in self.kinds if kind.setups for row in kind.setups.rows), default=0)

    @cached_property
    def horizon(self) -> int:
        """No schedule without needless waiting ends later."""
        ties, longest = self.ties, self._over_kinds(max)
        for job, ways in ties.ways.items():
            longest[job] = max((way.time for way in ways), default=0)
        work = sum((max(0, time) + self.longest_setup) * n for time, n in zip(longest, self.counts, strict=True))
        dates = [*self.releases, *(kind.ready for kind in self.kinds), *(own.settled for own in self.calendars)]
        dates += [window.opens for windows in ties.windows.values() for window in windows]
        lags = sum(ties.clock.span(arc.lag) if arc.working else arc.lag for arc in ties.arcs if arc.lag > 0)
        return max(0, *dates, *(due for due, _ in ties.early.values())) + self._elapsing(work) + lags

    def _elapsing(self, work: int) -> int:
        """The longest that all jobs take one after another, once the calendars have settled."""
        if not (endless := [own for own in dict.fromkeys(self.calendars) if own.period]):
            return work
        period = lcm(*(own.period for own in endless))
        # A job waits a period for a stretch that holds it, and linked jobs one for their calendars to agree.
        waits = sum(n for n, pausable in zip(self.counts, self.pausable, strict=True) if not pausable)
        waits += self.copies * bool(self.ties.arcs)
        alike = len({kind.calendar for kind in self.kinds}) == 1 and Rule.RESOURCE_HOURS not in self.rules
        changes = waits if alike else self.copies  # of calendar, each of which may come at the worst moment
        return (
            max(own.span(work) for own in endless) + 2 * changes * max(own.span(1) for own in endless) + waits * period
        )

    @cached_property
    def steepest(self) -> int:
        """More than any term of any cost."""
        return max((abs(base) + slope * self.horizon for curve in self.curves for _, base, slope in curve), default=0)

    @property
    def fits_floats(self) -> bool:
        """With room to multiply a few of them."""
        longest = self.horizon + max(map(abs, self.dues), default=0)
        return max(self.steepest, self.all_penalties, (self.rate + 1) * longest) < 10**60

    @cached_property
    def expandable(self) -> bool:
        """Whether every copy can be written out as a task of its own."""
        arcs = sum(
            count * self.counts[job] for count, jobs in zip(self.counts, self.after, strict=True) for job in jobs
        )
        return self.copies <= MOST_TASKS and arcs <= MOST_ARCS and self.copies * len(self.kinds) <= MOST_CELLS

    def most_work(self, kind: Kind) -> int:
        """All that the kind can run, each job with its longest set-up."""
        setups = list(map(max, zip(*kind.setups.rows, strict=True))) if kind.setups else [0] * self.family_count
        return sum((kind.times[job] + setups[self.families[job]]) * self.counts[job] for job in kind.jobs)

    def last_end(self, job: int) -> int | None:
        return self.curves[job][-1][0] if self.curves[job] else -1

    def cost(self, job: int, end: int) -> Any:
        """None if the job may not end then."""
        for until, base, slope in self.curves[job]:
            if until is None or end <= until:
                return self.functions[job](end) if job in self.functions else base + slope * end
        return None

    def least_added(self, job: int) -> Any:
        """The least that a copy adds to the sum of all penalties, whether it runs or not."""
        span, penalty = self.earliest[job], self.penalties[job]
        cost = 0 if span is None else self.cost(job, span[1]) - (penalty or 0)
        return cost if penalty is None else min(cost, 0)

    @cached_property
    def least_setups(self) -> list[list[int]]:
        """For each kind and job, the set-up that each of its copies has at least."""
        sizes = [0] * self.family_count
        for family, count in zip(self.families, self.counts, strict=True):
            sizes[family] += count
        tables = {id(kind.setups): kind.setups for kind in self.kinds}
        least = {key: table.least(sizes) if table else [0] * len(sizes) for key, table in tables.items()}
        by_job = {key: [times[family] for family in self.families] for key, times in least.items()}
        return [by_job[id(kind.setups)] for kind in self.kinds]

    @cached_property
    def options(self) -> list[list[int]]:
        """For each job, the kinds that can run it."""
        found: list[list[int]] = [[] for _ in self.counts]
        for at, kind in enumerate(self.kinds):
            for job in kind.jobs:
                found[job].append(at)
        return found

    def _set_up(self, job: int, at: int, arrival: int) -> int:
        kind, setup = self.kinds[at], self.least_setups[at][job]
        return max(arrival, kind.calendar.after(kind.ready if self.early_setups else max(kind.ready, arrival), setup))

    def _earliest(self, job: int, arrival: int, start: int = 0, end: int = 0) -> tuple[int, int] | None:
        """From that start and that end on."""
        starts, ends, pausable = [], [], self.pausable[job]
        if end or job in self.ties.windows or job in self.ties.ways:
            for way in self.ways(job):
                if span := self.ties.fit(job, way, pausable, max(start, self._set_up(job, way.kind, arrival)), end):
                    starts.append(span[0])
                    ends.append(span[1])
        else:
            for at in self.options[job]:
                calendar, time = self.kinds[at].calendar, self.kinds[at].times[job]
                starts.append(calendar.start(max(start, self._set_up(job, at, arrival)), time, pausable))
                ends.append(calendar.after(starts[-1], time))
        last = self.last_end(job)
        return (min(starts), min(ends)) if ends and (last is None or min(ends) <= last) else None

    @cached_property
    def earliest(self) -> list[Any]:
        """Each job's earliest start and end if no other were in its way; None if it cannot run even then."""
        found: list[Any] = []
        for job, (release, before) in enumerate(zip(self.releases, self.after, strict=True)):
            spans = [found[other] for other in before]
            found.append(None if None in spans else self._earliest(job, max([release, *(end for _, end in spans)])))
        return self._pushed_by_links(found) if self.ties.requires and not self.contradiction else found

    @cached_property
    def contradiction(self) -> list[int]:
        return distances.contradiction(self) if self.ties.arcs else []

    def _pushed_by_links(self, found: list[Any]) -> list[Any]:
        """An arc counts if its source is sure to run whenever its target does."""
        ties, jobs = self.ties, range(len(found))
        needed = [{*self.after[job], *ties.requires.get(job, ())} for job in jobs]
        arcs, onward = [list[Arc]() for _ in jobs], [list[int]() for _ in jobs]
        for arc in ties.arcs:
            if self.penalties[arc.source] is None or arc.source in needed[arc.target]:
                arcs[arc.target].append(arc)
        for job in jobs:
            for other in needed[job].union(arc.source for arc in arcs[job]):
                onward[other].append(job)
        queue = deque(job for members in distances.components(onward) for job in members)
        queued, patience = set(queue), _PATIENCE + 3 * len(queue)
        while queue and (patience := patience - 1):
            queued.remove(job := queue.popleft())
            span = None
            if found[job] is not None and all(found[other] is not None for other in needed[job]):
                least = list(found[job])
                for arc in (arc for arc in arcs[job] if found[arc.source] is not None):
                    least[arc.to_end] = max(least[arc.to_end], ties.reached(arc, found[arc.source][arc.from_end]))
                arrival = max([self.releases[job], *(found[other][1] for other in self.after[job])])
                span = self._earliest(job, arrival, *least)
            if (span := span if span and span[1] <= self.horizon else None) != found[job]:
                found[job] = span
                queue += (other for other in onward[job] if other not in queued)
                queued.update(onward[job])
        return found

    @cached_property
    def tails(self) -> list[int]:
        """A job that ends at C makes the greatest end less due date at least C plus its tail."""
        tails = [-due for due in self.dues]
        for job in range(len(tails) - 1, -1, -1):
            for other in self.after[job] if self.penalties[job] is None else ():
                tails[other] = max(tails[other], tails[job] + self.shortest[job])
        if self.ties.arcs and self.rate and not self.contradiction:
            by_node = [own for tail in tails for own in (tail, tail)]
            distances.raise_along(distances.turned(distances.edges_of(self, working=False)), by_node)
            return by_node[1::2]
        return tails

    @cached_property
    def latest(self) -> list[int]:
        """Each job's last end, by its own deadline and those of the mandatory jobs that come after it."""
        latest = [
            self.horizon if (end := self.last_end(job)) is None else min(end, self.horizon)
            for job in range(len(self.counts))
        ]
        for job in range(len(latest) - 1, -1, -1):
            for other in self.after[job] if self.penalties[job] is None and latest[job] < self.horizon else ():
                latest[other] = min(latest[other], latest[job] - self.shortest[job])
        return latest

    @cached_property
    def shops(self) -> dict[Any, Any]:
        """The kernels' views of it, which several methods share."""
        return {}
