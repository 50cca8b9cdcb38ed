"""Writes a shop down as a network. Every copy is a task, in the order of the jobs."""

from itertools import accumulate

from fptsched.runtime.budget import Budget
from fptsched.solvers.loads.instance import spelled_out
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.propagation import cliques, rigid, sums
from fptsched.solvers.timed.propagation.network import Cost, Machine, Member, Moment, Network, Option, Resource, Task
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE, SURE
from fptsched.solvers.timed.propagation.rivals import order_rivals
from fptsched.solvers.timed.propagation.scope import tells_units_apart
from fptsched.solvers.timed.ties import Way

_ZERO = Moment(SURE, -1)


class _Writer:
    def __init__(self, instance: Instance, worst: int) -> None:
        self.instance, self.job_of = instance, spelled_out(instance.counts)
        self.firsts = [0, *accumulate(instance.counts)]
        self.apart = [tells_units_apart(instance, at) for at in range(len(instance.kinds))]
        delay = worst if instance.rate else instance.horizon
        self.last = max(0, min(instance.horizon, delay + max(instance.dues)))
        lags = max((abs(arc.lag) for arc in instance.ties.arcs), default=0)
        self.network = Network(4 * (instance.horizon + delay + lags + max(map(abs, instance.dues)) + 1))
        self.network.point(0, worst)
        self.anchors = self._rigid_blocks()

    def _copies(self, job: int) -> range:
        return range(self.firsts[job], self.firsts[job + 1])

    def _places(self, job: int) -> list[tuple[Way, int | None]]:
        kinds = self.instance.kinds
        return [
            (way, unit)
            for way in self.instance.ways(job)
            for unit in (range(kinds[way.kind].count) if self.apart[way.kind] else [None])
        ]

    def _is_plain(self, job: int) -> bool:
        places = self._places(job)
        return len(places) == 1 and not places[0][0].calendar and job not in self.instance.ties.windows

    def _rigid_blocks(self) -> dict[int, Moment]:
        """Plain jobs whose lags leave no play share a point. Returns their starts."""
        instance, lags = self.instance, dict[tuple[int, int], int]()
        linked = {job for arc in instance.ties.arcs for job in (arc.source, arc.target)}
        times = {job: instance.ways(job)[0].time for job in sorted(linked) if self._is_plain(job)}
        arcs = [arc[:5] for arc in instance.ties.arcs]
        arcs += [(other, True, job, False, 0) for job in times for other in instance.after[job]]
        for source, from_end, target, to_end, lag in arcs:
            if source in times and target in times:
                lag += from_end * times[source] - to_end * times[target]
                lags[source, target] = max(lag, lags.get((source, target), lag))
        joints: dict[int, list[tuple[int, int]]] = {}
        for (source, target), lag in lags.items():
            if lags.get((target, source)) == -lag:
                joints.setdefault(source, []).append((target, lag))
        anchors: dict[int, Moment] = {}
        for first in (job for job in joints if job not in anchors):
            anchors[first], waiting = Moment(self.network.point(0, self.last)), [first]
            while waiting:
                point, offset = anchors[job := waiting.pop()]
                for other, lag in (pair for pair in joints[job] if pair[0] not in anchors):
                    anchors[other] = Moment(point, offset + lag)
                    waiting.append(other)
        return anchors

    def _confine(self, moment: Moment, least: int, most: int) -> None:
        """Through arcs where nothing would be left, so that the engine is the one to say so."""
        spans = self.network.spans
        low, high = (
            max(spans[moment.point][0], least - moment.offset),
            min(spans[moment.point][1], most - moment.offset),
        )
        if low <= high:
            spans[moment.point] = low, high
        else:
            self.network.order(_ZERO, _ZERO, 1)

    def _ready(self, job: int, way: Way) -> int:
        """On the machine's clock, with its first set-up."""
        instance, kind = self.instance, self.instance.kinds[way.kind]
        setup = kind.setups.between(instance.family_count, instance.families[job]) if kind.setups else 0
        return kind.calendar.work(kind.ready) + setup

    def _uses(self, way: Way) -> tuple[int, ...]:
        """Of each supply, and of all together."""
        uses = way.uses or (0,) * len(self.instance.ties.supplies)
        return (*uses, sum(uses)) if len(uses) > 1 else uses

    def _task(self, job: int) -> Task:
        instance, network, places = self.instance, self.network, self._places(job)
        start = self.anchors.get(job) or Moment(network.point(0, self.last))
        if self._is_plain(job):
            way, unit = places[0]
            end, options = Moment(start.point, start.offset + way.time), [Option(way, unit, start, self._uses(way))]
            self._confine(start, self._ready(job, way), self.last)
        else:
            end, options = Moment(network.point(0, self.last)), []
            for way, unit in (place for place in places if self._ready(job, place[0]) <= self.last):
                point = network.point(self._ready(job, way), self.last, network.point(0, 1))
                options.append(Option(way, unit, Moment(point), self._uses(way)))
        deadline = instance.last_end(job)
        self._confine(start, max(0, instance.releases[job]), self.last)
        self._confine(end, 0, self.last if deadline is None else min(deadline, self.last))
        windows = tuple(
            (opens, *(self.last if limit is None else min(limit, self.last) for limit in (last_start, last_end)))
            for opens, last_start, last_end in instance.ties.windows.get(job, ())
        )
        return Task(start, end, options, instance.pausable[job], windows)  # type: ignore[arg-type]

    def _add_cost(self, job: int, end: Moment) -> None:
        lines, shift = sums.lines_of(self.instance, job), end.offset
        self._confine(end, self.instance.earliest[job][1], self.instance.latest[job])
        if any(base or slope for _, _, base, slope in lines):
            shifted = [
                (since - shift, until - shift, base + slope * shift, slope) for since, until, base, slope in lines
            ]
            self.network.costs.append(Cost(end.point, shifted))

    def _add_arcs(self) -> None:
        instance, network, firsts = self.instance, self.network, self.firsts
        tasks, covered = network.tasks, set[int]()
        for at, (job, task) in enumerate(zip(self.job_of, tasks, strict=True)):
            for other in instance.after[job]:
                for earlier in tasks[firsts[other] : firsts[other + 1]]:
                    network.order(earlier.end, task.start)
                if instance.dues[job] <= instance.dues[other]:
                    covered.add(other)
            if at > firsts[job]:  # equal copies start in order
                network.order(tasks[at - 1].start, task.start)
        for job, task in zip(self.job_of, tasks, strict=True):
            if not instance.rate:
                self._add_cost(job, task.end)
            elif job not in covered:
                network.order(task.end, Moment(OBJECTIVE), -instance.dues[job])
        for arc in instance.ties.arcs:
            source, target = tasks[firsts[arc.source]], tasks[firsts[arc.target]]
            network.order(
                source.end if arc.from_end else source.start, target.end if arc.to_end else target.start, arc.lag
            )

    def _add_machines(self) -> None:
        instance, units = self.instance, dict[tuple[int, int], list[Member]]()
        for at, task in enumerate(self.network.tasks):
            for way, unit, (point, offset), _ in task.options:
                if unit is not None:  # the set-up that it is sure to have counts as part of it
                    least = instance.least_setups[way.kind][self.job_of[at]]
                    units.setdefault((way.kind, unit), []).append(
                        Member(at, Moment(point, offset - least), way.time + least)
                    )
        for (kind, _), members in sorted(units.items()):
            if len(members) > 1:
                self.network.machines.append(Machine(members, self._gaps(kind, members)))

    def _gaps(self, kind: int, members: list[Member]) -> tuple[list[int], ...]:
        """What is left of the set-up from each to each."""
        instance = self.instance
        if (setups := instance.kinds[kind].setups) is None:
            return ()
        jobs, least, families = (
            [self.job_of[own.task] for own in members],
            instance.least_setups[kind],
            instance.families,
        )
        return tuple([setups.between(families[one], families[job]) - least[job] for job in jobs] for one in jobs)

    def _add_resources(self) -> None:
        """The units of a kind that are not told apart are one more."""
        instance, network = self.instance, self.network
        shared = [at for at, apart in enumerate(self.apart) if not apart and not instance.is_ample(at)]
        numbers = {kind: len(instance.capacities) + at for at, kind in enumerate(shared)}
        resources = [Resource(own, {}) for own in (*instance.capacities, *(instance.kinds[at].count for at in shared))]
        for at, task in enumerate(network.tasks):
            for place, way in enumerate(option.way for option in task.options):
                needs = way.needs | ({numbers[way.kind]: 1} if way.kind in numbers else {})
                for number, amount in needs.items() if way.time else ():
                    resources[number].needs.setdefault(at, [0] * len(task.options))[place] = amount
        for resource in resources:
            if cliques.is_exclusive(network, resource):
                network.machines.append(cliques.machine_of(network, list(resource.needs)))
            elif resource.needs:
                network.resources.append(resource)
        network.pack()

    def write(self, budget: Budget) -> Network:
        network, supplies = self.network, self.instance.ties.supplies
        network.tasks += map(self._task, budget.watching(self.job_of))
        network.supplies = [*supplies, sum(supplies)] if len(supplies) > 1 else supplies
        for add in budget.watching([self._add_arcs, self._add_machines, self._add_resources]):
            add()
        before = [[at for other in self.instance.after[job] for at in self._copies(other)] for job in self.job_of]
        network.machines += cliques.implied_machines(network, before)
        if self.instance.ties.arcs:
            order_rivals(network)
        rigid.add_distances(network)
        return network


def network_of(instance: Instance, worst: int, budget: Budget) -> Network:
    """Of the schedules in which no job ends more than `worst` after its due date, or that cost no more than that."""
    return _Writer(instance, worst).write(budget)
