"""From a balancing under the rules of assignment to integers."""

from itertools import chain, repeat
from operator import mul
from typing import Any

from fptsched.model.jobs import Job, Machine, move_cost_of, time_on
from fptsched.model.limits import check_pairs
from fptsched.model.numbers import Number, in_steps, in_steps_or, ratio
from fptsched.model.problems import Balancing, deadline_of, listed_jobs
from fptsched.solvers.assignment.instance import Instance, Kind, Measure
from fptsched.solvers.loads.instance import NEVER

Row = list[tuple[Job, int]]  # one copy of a job, or all copies of those jobs of a group that must run


def _rows(problem: Balancing) -> tuple[list[Row], list[int]]:
    """And the count of each."""
    loose, groups = list[Job](), dict[str, Row]()
    for job in sorted(problem.jobs, key=lambda job: job.name):
        if job.group is None or job.penalty is not None:
            loose.append(job)
        else:
            groups.setdefault(job.group, []).append((job, job.count))
    return [*([(job, 1)] for job in loose), *groups.values()], [job.count for job in loose] + [1] * len(groups)


class Integers:
    """`members` are the rows of each item, and `fleets` the machines of each kind.

    A time of the instance is worth `tick`, and a value `worth`. `resources` are the name and the step of each list of
    needs; the cap on jobs has no name. `torn` are the rows that hold two jobs that must be apart.
    """

    def __init__(self, problem: Balancing) -> None:
        check_pairs(len(problem.jobs), len(problem.machines))
        self.problem, (self.rows, self._counts) = problem, _rows(problem)
        self.machines = sorted(problem.machines, key=lambda machine: machine.name)
        self.torn, self.resources = dict[int, tuple[str, str]](), list[tuple[str | None, Number]]()
        self._slots = [sum(copies for _, copies in row) for row in self.rows]
        apart, ties, (names, families) = self._apart(), self._ties(), self._families()
        sizes, setups = self._times(names)
        needs, capacities = self._needs()
        costs, penalties, time_weight, measures = self._objective()
        lists = [*{id(own): own for own in sizes}.values(), *needs, *(own.amounts for own in measures), self._slots]
        merged: dict[Any, list[int]] = {}
        for row, numbers in enumerate(zip(*lists, strict=True)):
            alone = row if row in apart or row in ties else -1
            merged.setdefault((numbers, costs[row], penalties[row], families.get(row), alone), []).append(row)
        self.members = list(merged.values())
        firsts = [rows[0] for rows in self.members]
        items = {row: item for item, row in enumerate(firsts)}
        picked = {id(own): [own[row] for row in firsts] for own in lists}
        self._item_counts = [sum(self._counts[row] for row in rows) for rows in self.members]
        self._item_needs = [picked[id(own)] for own in needs]
        self._item_families = {items[row]: own for row, own in families.items() if row in items}
        columns = list(zip(*(costs[row] for row in firsts), strict=True)) or [()] * len(self.machines)
        self.instance = Instance(
            problem.objective,
            self._kinds([picked[id(own)] for own in sizes], columns, setups, capacities),
            self._item_counts,
            picked[id(self._slots)],
            [penalties[row] for row in firsts],
            self._item_needs,
            problem.min_jobs_per_machine,
            self._item_families,
            {items[row]: {items[other] for other in own} for row, own in apart.items()},
            {items[row]: tie for row, tie in ties.items()},
            time_weight,
            [Measure(own.weight, picked[id(own.amounts)]) for own in measures],
        )

    def _apart(self) -> dict[int, set[int]]:
        places = {job.name: at for at, row in enumerate(self.rows) for job, _ in row}
        found: dict[int, set[int]] = {}
        for at, row in enumerate(self.rows):
            for job, copies in row:
                for name in (name for name in job.apart if name != job.name or job.count > 1):
                    if places[name] == at and (name != job.name or copies > 1):
                        self.torn[at] = job.name, name
                    found.setdefault(at, set()).add(places[name])
                    found.setdefault(places[name], set()).add(at)
        return found

    def _ties(self) -> dict[int, int]:
        """The rows of each group that has more than one copy to place."""
        groups: dict[str, list[int]] = {}
        for at, ((job, _), *_) in enumerate(self.rows):
            if job.group is not None:
                groups.setdefault(job.group, []).append(at)
        tied = [rows for rows in groups.values() if sum(self._counts[row] for row in rows) > 1]
        return {row: tie for tie, rows in enumerate(tied) for row in rows}

    def _table(self, machine: Machine) -> Any:
        return (self.problem.setups if machine.setups is None else machine.setups) or {}

    def _families(self) -> tuple[list[str], dict[int, tuple[int, ...]]]:
        names = sorted({name for machine in self.machines for name, time in self._table(machine).items() if time})
        places = {name: place for place, name in enumerate(names)}
        own = ({places.get(job.family or job.name, -1) for job, _ in row} - {-1} for row in self.rows if names)
        return names, {row: tuple(sorted(families)) for row, families in enumerate(own) if families}

    def _durations(self, machine: Machine) -> list[Any]:
        found: list[Any] = []
        for at, row in enumerate(self.rows):
            times: list[Any] = [time_on(job, machine) for job, _ in row]
            runs = None not in times and at not in self.torn
            found.append(sum(time * copies for time, (_, copies) in zip(times, row, strict=True)) if runs else None)
        return found

    def _times(self, families: list[str]) -> tuple[list[list[int]], list[list[int]]]:
        """For each machine, the rows' sizes and its set-ups. Machines of one speed share a list unless times vary."""
        vary = listed_jobs(self.problem).vary
        grids = [in_steps_or(self._durations(machine), NEVER) for machine in self.machines[: None if vary else 1]]
        grids *= len(self.machines) // len(grids)
        steps = [ratio(step, machine.speed) for (_, step), machine in zip(grids, self.machines, strict=True)]
        setups = [[self._table(machine).get(name, 0) for name in families] for machine in self.machines]
        self.tick = in_steps([*steps, *(machine.ready for machine in self.machines), *chain(*setups)])[1]
        made, sizes = dict[Any, list[int]](), []
        for (own, _), step in zip(grids, steps, strict=True):
            if (key := (tuple(own) if vary else None, factor := step // self.tick)) not in made:
                made[key] = own if factor == 1 else [size if size == NEVER else size * factor for size in own]
            sizes.append(made[key])
        return sizes, [[time // self.tick for time in own] for own in setups]

    def _amounts(self, resource: str) -> tuple[list[int], Number]:
        return in_steps([sum(job.needs.get(resource, 0) * copies for job, copies in row) for row in self.rows])

    def _needs(self) -> tuple[list[list[int]], list[list[int]]]:
        """The rows' needs of whatever can run short, and each machine's capacities."""
        cap = self.problem.max_jobs_per_machine
        tables: list[dict[Any, Any]] = [{**self.problem.capacity, **own.capacity, None: cap} for own in self.machines]
        needs, capacities = list[list[int]](), [list[int]() for _ in tables]
        for name in [*sorted(set().union(*tables) - {None}), None]:
            amounts, step = (self._slots, 1) if name is None else self._amounts(name)
            total = sum(map(mul, amounts, self._counts))
            limits = [total if table.get(name) is None else min(total, table[name] // step) for table in tables]
            if min(limits) < total:
                needs.append(amounts)
                self.resources.append((name, step))
                for own, limit in zip(capacities, limits, strict=True):
                    own.append(limit)
        return needs, capacities

    def _costs(self, row: Row, names: list[str]) -> list[Any]:
        parts = []
        for job, copies in row:
            own = list(map(job.costs.get, names, repeat(0)))
            if move := move_cost_of(job):
                own = [cost + move * (name != job.now) for name, cost in zip(names, own, strict=True)]
            parts.append(own if copies == 1 else [cost * copies for cost in own])
        return parts[0] if len(parts) == 1 else list(map(sum, zip(*parts, strict=True)))

    def _objective(self) -> tuple[list[tuple[int, ...]], list[Any], int, list[Measure]]:
        """Each row's costs and penalty; and the weight of time, with the measures."""
        rows, names = len(self.rows), [machine.name for machine in self.machines]
        if self.problem.objective != "cost":
            even = [(weight, *self._amounts(name)) for name, weight in sorted(self.problem.even.items()) if weight]
            even = [own for own in even if any(own[1])]
            (time_weight, *weights), self.worth = in_steps([self.tick, *(weight * step for weight, _, step in even)])
            measures = [Measure(weight, own[1]) for weight, own in zip(weights, even, strict=True)]
            return [(0,) * len(names)] * rows, [None] * rows, time_weight, measures
        penalties = [row[0][0].penalty for row in self.rows]
        costs = [self._costs(row, names) for row in self.rows]
        grids = [in_steps([own or 0 for own in penalties]), *map(in_steps, costs)]
        self.worth = in_steps([step for whole, step in grids if any(whole)])[1]
        prices, *lists = (
            whole if step == self.worth else [own * (step // self.worth) for own in whole] for whole, step in grids
        )
        penalties = [None if own is None else scaled for own, scaled in zip(penalties, prices, strict=True)]
        return list(map(tuple, lists)), penalties, 1, []

    def _fitting(self, sizes: list[int], room: int | None, setups: list[int], capacities: list[int]) -> list[int]:
        """The sizes, but for the items that do not fit alone."""
        misfits: set[int] = set()
        for needs, most in zip(self._item_needs, capacities, strict=True):
            misfits.update(item for item, need in enumerate(needs) if need > most)
        if room is not None:
            paid = {item: sum(setups[family] for family in own) for item, own in self._item_families.items()}
            misfits.update(item for item, size in enumerate(sizes) if size + paid.get(item, 0) > room)
        return [NEVER if item in misfits else size for item, size in enumerate(sizes)] if misfits else sizes

    def _kinds(
        self, sizes: list[list[int]], costs: list[Any], setups: list[list[int]], capacities: list[list[int]]
    ) -> list[Kind]:
        """Machines that differ in nothing but their names are one kind."""
        alike, fitting, totals = dict[Any, list[int]](), dict[Any, list[int]](), dict[int, int]()
        for at, machine in enumerate(self.machines):
            deadline, own = deadline_of(self.problem, machine), sizes[at]
            room = None if deadline is None else (deadline - machine.ready) // self.tick
            if id(own) not in totals:
                totals[id(own)] = sum(size * n for size, n in zip(own, self._item_counts, strict=True) if size != NEVER)
            room = None if room is None or room >= totals[id(own)] + sum(setups[at]) else room
            if (limits := (id(own), room, tuple(setups[at]), tuple(capacities[at]))) not in fitting:
                fitting[limits] = self._fitting(own, room, setups[at], capacities[at])
            alike.setdefault((limits, machine.ready // self.tick, costs[at]), []).append(at)
        self.fleets, kinds = [[self.machines[at] for at in fleet] for fleet in alike.values()], []
        for ((limits, ready, own_costs), (at, *_)), fleet in zip(alike.items(), self.fleets, strict=True):
            count, room = sum(machine.count for machine in fleet), limits[1] and max(0, limits[1])
            kinds.append(Kind(count, ready, room, fitting[limits], list(own_costs), setups[at], capacities[at]))
        return kinds
