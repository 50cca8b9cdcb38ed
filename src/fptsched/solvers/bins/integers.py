"""From a balancing or packing problem under the further rules to integers."""

from functools import cache
from itertools import groupby
from typing import Any

from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import in_steps, in_steps_or, ratio
from fptsched.model.problems import Balancing, Packing, kinds_of, rules_of
from fptsched.model.rules import Rule
from fptsched.solvers.bins.instance import Instance, Kind
from fptsched.solvers.loads.instance import NEVER

Bundle = list[Job]  # jobs whose every copy goes on one machine


def _glued(jobs: tuple[Job, ...]) -> list[Job | Bundle]:
    """In order, a group takes along all the rows between its own."""
    last, rows, until = {job.group: row for row, job in enumerate(jobs)}, list[Any](), -1
    for row, job in enumerate(jobs):
        if row <= until:
            rows[-1].append(job)
        else:
            rows.append(job if job.group is None else [job])
        until = until if job.group is None else max(until, last[job.group])
    return rows


def _rows(problem: Balancing | Packing) -> list[Job | Bundle]:
    if problem.in_order:
        return _glued(problem.jobs) if Rule.GROUPS in rules_of(problem) else list(problem.jobs)
    grouped = sorted((job for job in problem.jobs if job.group is not None), key=lambda job: (job.group, job.name))
    loose = sorted((job for job in problem.jobs if job.group is None), key=lambda job: job.name)
    return [*loose, *(list(jobs) for _, jobs in groupby(grouped, lambda job: job.group))]


class Integers:
    """`members` are the rows of each item, unless rows keep their order, and `fleets` the machines of each kind.

    A time of the instance is worth `tick`, and a value `worth`. `torn` are rows that hold jobs that must be apart.
    """

    def __init__(self, problem: Balancing | Packing) -> None:
        self.problem, self.rows, self.rules = problem, _rows(problem), rules_of(problem)
        self.kerf, self.torn = getattr(problem, "kerf", 0), dict[int, tuple[str, str]]()
        listed = problem.in_order and isinstance(problem, Balancing)
        self.machines = (
            list(kinds_of(problem)) if listed else sorted(kinds_of(problem), key=lambda machine: machine.name)
        )
        self.copies = sum([job.count for job in problem.jobs])
        apart, (names, families) = self._apart(), self._families()
        columns, fixed = self._times(names)
        needs, capacities = self._resources()
        counts = [row.count if isinstance(row, Job) else 1 for row in self.rows]
        self.members: list[list[int]] = []
        if not problem.in_order:
            firsts = self._merge(list({id(own): own for own in columns + needs}.values()), families, apart)
            picked = {id(own): [own[row] for row in firsts] for own in columns + needs}
            columns, needs = ([picked[id(own)] for own in lists] for lists in (columns, needs))
            counts, items = (
                [sum(counts[row] for row in rows) for rows in self.members],
                {r: i for i, r in enumerate(firsts)},
            )
            families = {items[row]: own for row, own in families.items() if row in items}
            apart = {items[row]: {items[other] for other in own} for row, own in apart.items()}
        self.instance = Instance(
            self._kinds(columns, fixed, capacities, listed), counts, needs, families, apart, problem.in_order
        )

    def jobs_of(self, row: int) -> Bundle:
        own = self.rows[row]
        return own if isinstance(own, list) else [own]

    def _apart(self) -> dict[int, set[int]]:
        places = {
            job.name: row for row in range(len(self.rows) * (Rule.APART in self.rules)) for job in self.jobs_of(row)
        }
        found: dict[int, set[int]] = {}
        for job in self.problem.jobs if places else ():
            row = places[job.name]
            for name in (name for name in job.apart if name != job.name or job.count > 1):
                if places[name] == row and type(self.rows[row]) is list:
                    self.torn[row] = job.name, name
                found.setdefault(row, set()).add(places[name])
                found.setdefault(places[name], set()).add(row)
        return found

    def _table(self, machine: Machine) -> Any:
        return (self.problem.setups if machine.setups is None else machine.setups) or {}

    def _families(self) -> tuple[list[str], dict[int, tuple[int, ...]]]:
        names = sorted({name for machine in self.machines for name, time in self._table(machine).items() if time})
        places = {name: place for place, name in enumerate(names)}
        own = (
            {places.get(job.family or job.name, -1) for job in self.jobs_of(row)} - {-1}
            for row in range(len(self.rows) * bool(names))
        )
        return names, {row: tuple(sorted(families)) for row, families in enumerate(own) if families}

    def _column(self, machine: Machine) -> list[Any]:
        """Each row's time before the machine's speed, and with its kerf."""
        if not self.rules & {Rule.GROUPS, Rule.UNRELATED, Rule.KERF}:
            return [job.time for job in self.rows]  # type: ignore[union-attr]
        found: list[Any] = []
        for at, row in enumerate(self.rows):
            times: list[Any] = [time_on(job, machine) for job in self.jobs_of(at)]
            counts = [job.count for job in row] if isinstance(row, list) else [1]
            runs = None not in times and at not in self.torn
            found.append(sum((time + self.kerf) * n for time, n in zip(times, counts, strict=True)) if runs else None)
        return found

    def _times(self, families: list[str]) -> tuple[list[list[int]], list[tuple[int, ...]]]:
        """For each machine the rows' sizes; and its start, its room or -1, and its set-ups."""
        own = self.machines if Rule.UNRELATED in self.rules else self.machines[:1]
        grids = [in_steps_or(self._column(machine), NEVER) for machine in own] * (len(self.machines) // len(own))
        steps = [ratio(step, machine.speed) for (_, step), machine in zip(grids, self.machines, strict=True)]
        others = [[m.ready, *(self._table(m).get(name, 0) for name in families)] for m in self.machines]
        _, self.tick = in_steps([*steps, *(time for times in others for time in times)])
        made: dict[Any, list[int]] = {}
        columns, fixed = list[list[int]](), list[tuple[int, ...]]()
        ticks = cache(lambda time: time // self.tick)
        for (sizes, _), step, machine, times in zip(grids, steps, self.machines, others, strict=True):
            key, factor = (id(sizes) if len(own) == 1 else tuple(sizes), step), step // self.tick
            if key not in made:
                made[key] = sizes if factor == 1 else [size if size == NEVER else size * factor for size in sizes]
            room = -1 if machine.deadline is None else (machine.deadline + self.kerf) // self.tick
            columns.append(made[key])
            fixed.append((ticks(times[0]), room, *map(ticks, times[1:])))
        return columns, fixed

    def _resources(self) -> tuple[list[list[int]], list[list[int]]]:
        """The rows' needs of those that can run short, the cap among them; and each one's capacities by machine."""
        tables = [{**self.problem.capacity, **machine.capacity} for machine in self.machines]
        names: list[str | None] = [
            *sorted(set().union(*tables)),
            *[None] * (self.problem.max_jobs_per_machine is not None),
        ]
        needs, capacities = list[list[int]](), list[list[int]]()
        for name in names:
            amounts, step = in_steps(
                [
                    sum(
                        (1 if name is None else job.needs.get(name, 0)) * (job.count if type(row) is list else 1)
                        for job in self.jobs_of(at)
                    )
                    for at, row in enumerate(self.rows)
                ]
            )
            total = sum(
                amount * (1 if isinstance(row, list) else row.count)
                for amount, row in zip(amounts, self.rows, strict=True)
            )
            limits = [self.problem.max_jobs_per_machine if name is None else table.get(name) for table in tables]
            if min(own := [total if limit is None else min(total, limit // step) for limit in limits]) < total:
                needs, capacities = [*needs, amounts], [*capacities, own]
        return needs, capacities

    def _merge(self, columns: list[list[int]], families: dict[int, Any], apart: dict[int, Any]) -> list[int]:
        merged: dict[Any, list[int]] = {}
        for row, numbers in enumerate(zip(*columns, strict=True)):
            alone = (self.jobs_of(row)[0].count, len(apart[row]), row) if row in apart else ()
            merged.setdefault((numbers, families.get(row, ()), alone), []).append(row)
        self.members = [merged[key] for key in sorted(merged, reverse=True)]
        return [rows[0] for rows in self.members]

    def _kinds(
        self, columns: list[list[int]], fixed: list[Any], capacities: list[list[int]], listed: bool
    ) -> list[Kind]:
        packing = isinstance(self.problem, Packing)
        prices, step = in_steps([(m.deadline if m.price is None else m.price) if packing else 1 for m in self.machines])  # type: ignore[misc]
        self.worth, alike = step if packing else self.tick, dict[Any, list[int]]()
        for at, price in enumerate(prices):
            alike.setdefault(
                (at * listed, id(columns[at]), price, fixed[at], *(own[at] for own in capacities)), []
            ).append(at)
        groups = list(alike.values())
        if not self.problem.in_order:  # by their numbers, so that no search depends on names
            groups.sort(key=lambda ats: (fixed[ats[0]], [own[ats[0]] for own in capacities], prices[ats[0]]))
        self.fleets, kinds = [[self.machines[at] for at in fleet] for fleet in groups], []
        for (at, *_), fleet in zip(groups, self.fleets, strict=True):
            count, (ready, room, *setups) = min(self.copies, sum(m.count or self.copies for m in fleet)), fixed[at]
            kinds.append(
                Kind(
                    count,
                    prices[at],
                    ready,
                    room if packing else None,
                    columns[at],
                    setups,
                    [own[at] for own in capacities],
                )
            )
        return kinds
