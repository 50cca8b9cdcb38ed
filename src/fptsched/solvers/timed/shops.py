"""Writes an instance out for the kernels, and reads their schedules back."""

from itertools import accumulate
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from fptsched.runtime.arrays import SAFE, Index, Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.ledger import Found, Ledger
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.one_machine.jobs_kernel import Jobs, Line
from fptsched.solvers.timed.instance import NEVER, Instance, Placed
from fptsched.solvers.timed.setups import Setups
from fptsched.solvers.timed.shop_kernel import BY_KIN, FLAT, NO_SETUPS, SQUARE, Calendars, Shop
from fptsched.solvers.timed.timetable_kernel import ANY, Timetable

_WORD = 60  # bits


class _CalledJobs(Jobs):
    """Tasks some of whose costs are Python functions. They are never compiled."""

    functions: dict[int, Any]

    def cost(self, job: int, end: int) -> int:
        called = job in self.functions and end <= self.latest[job]
        return self.functions[job](int(end)) if called else super().cost(job, end)


def packed(capacities: list[int], needs: list[dict[int, int]]) -> tuple[list[list[int]], list[int], list[int]]:
    """Each job's needs, the supply and the guard bits, as words in which a subtraction tests all resources at once."""
    places, supply, guards, used = [], [0], [0], 0
    for capacity in capacities:
        bits = capacity.bit_length()
        if used and used + bits >= _WORD:
            supply, guards, used = [*supply, 0], [*guards, 0], 0
        places.append((len(supply) - 1, used))
        supply[-1] |= (1 << bits | capacity) << used
        guards[-1] |= 1 << bits << used
        used += bits + 1
    rows = [[0] * len(supply) for _ in needs]
    for row, own in zip(rows, needs, strict=True):
        for resource, amount in own.items():
            row[places[resource][0]] |= amount << places[resource][1]
    return rows, supply, guards


def _dearest(instance: Instance) -> int:
    """More than any two schedules differ by."""
    total = instance.all_penalties + instance.rate * (instance.horizon + max(map(abs, instance.dues)))
    for job, (span, latest, count) in enumerate(zip(instance.earliest, instance.latest, instance.counts, strict=True)):
        if span is not None and span[1] <= latest:
            total += count * (abs(instance.cost(job, span[1])) + abs(instance.cost(job, latest)))
    total += sum(instance.counts[job] * instance.ties.earliness(job, 0) for job in instance.ties.early)
    return ceil(total) + instance.ties.setup_rate * instance.longest_setup * instance.copies + 1


def _lines(instance: Instance, job: int, fine: int) -> list[Line]:
    latest, lines = instance.latest[job], []
    for until, base, slope in instance.curves[job]:
        lines.append((latest if until is None else min(until, latest), base, slope))
        if lines[-1][0] == latest:
            break
    rise = fine // (instance.horizon + 1) + 1
    return [*(lines or [(-1, 0, 0)]), (0, fine - rise * latest, rise)]


def _magnitude(instance: Instance, fine: int) -> int:
    ties = instance.ties
    fined = instance.copies if min(instance.latest) < instance.horizon or instance.required < instance.copies else 1
    return 16 * max(
        (fine + instance.horizon) * (fined + 2),
        instance.steepest,
        (instance.horizon + max(map(abs, instance.dues))) * instance.copies,
        *instance.capacities,
        *(supply * instance.copies for supply in ties.supplies),
        (4 * instance.horizon + sum(abs(arc.lag) for arc in ties.arcs))
        * (instance.copies + len(ties.arcs))
        * instance.tied,
        (instance.rate * instance.horizon + fine) * instance.copies * instance.tied,
        *(abs(due) * (rate + 1) for due, rate in ties.early.values()),
        *(max(own.ends, default=0) for own in instance.calendars),
    )


def _add_tasks(shop: Shop, instance: Instance, job_of: Index) -> None:
    backend, jobs, firsts = shop.backend, job_of.tolist(), [0, *accumulate(instance.counts)]
    columns = zip(instance.shortest, instance.releases, instance.latest, instance.penalties, strict=True)
    rows = [(max(0, time), release, latest, int(penalty is None), 1) for time, release, latest, penalty in columns]
    curves = [_lines(instance, job, shop.fine) for job in range(len(rows))]
    shop.jobs = (_CalledJobs if instance.functions else Jobs)(
        backend, [rows[j] for j in jobs], [curves[j] for j in jobs]
    )
    if isinstance(shop.jobs, _CalledJobs):
        shop.jobs.functions = {
            task: instance.functions[job] for task, job in enumerate(jobs) if job in instance.functions
        }
    shop.penalty = backend.array([penalty or 0 for penalty in instance.penalties])[job_of]
    shop.due, shop.tail = (backend.array(column)[job_of] for column in (instance.dues, instance.tails))
    before = [[task for other in own for task in range(firsts[other], firsts[other + 1])] for own in instance.after]
    shop.before = Links(backend, [before[job] for job in jobs])
    shop.behind = shop.before.reversed()
    shop.family, shop.pausable = (
        np.array(instance.families, np.int32)[job_of],
        np.array(instance.pausable, np.uint8)[job_of],
    )
    needs, supply, guards = packed(instance.capacities, instance.needs)
    shop.need, shop.supply, shop.guards, shop.words = (
        backend.array(needs)[job_of],
        backend.array(supply),
        backend.array(guards),
        len(supply),
    )
    shop.needy = np.array([bool(own) for own in instance.needs], np.uint8)[job_of]


def _style(setups: Setups | None) -> int:
    return NO_SETUPS if setups is None else FLAT if setups.flat else SQUARE if setups.square else BY_KIN


def _add_kinships(shop: Shop, instance: Instance) -> None:
    kinships = {
        at: kind.setups.kinship for at, kind in enumerate(instance.kinds) if kind.setups and kind.setups.kinship
    }
    shape = len(instance.kinds) * bool(kinships), instance.family_count + 1
    shop.kin, shop.row_after, shop.spared = (
        np.zeros(shape, np.int32),
        np.zeros(shape, np.int32),
        np.zeros(shape, np.uint8),
    )
    for at, own in kinships.items():
        shop.kin[at], shop.row_after[at], shop.spared[at, :-1] = own


def _add_machines(shop: Shop, instance: Instance, job_of: Index) -> None:
    backend, kinds = shop.backend, instance.kinds
    times, runs = np.full((len(instance.counts), len(kinds)), NEVER, backend.dtype), instance.earliest
    for at, kind in enumerate(kinds):
        jobs = [job for job in kind.jobs if runs[job] is not None]
        times[jobs, at] = backend.array([kind.times[job] for job in jobs])
    shop.time = times if instance.copies == len(instance.counts) else times[job_of]  # a large table is not copied
    shop.options = Links(backend, [])
    can_run = shop.time != NEVER
    shop.options.first = np.append(0, can_run.sum(axis=1).cumsum()).astype(np.int32)
    shop.options.items = np.nonzero(can_run)[1].astype(np.int32)
    counts = [kind.count for kind in kinds]
    shop.kind_of, shop.first_unit = (
        np.repeat(np.arange(len(kinds), dtype=np.int32), counts),
        np.array([0, *accumulate(counts)], np.int32),
    )
    shop.units, shop.ready = sum(counts), backend.array([kind.ready for kind in kinds])
    rows, first_rows = [[0] * instance.family_count], {id(None): 0}
    for kind in kinds:
        if kind.setups is not None and id(kind.setups) not in first_rows:
            first_rows[id(kind.setups)] = len(rows)
            rows += kind.setups.rows
    shop.style = np.array([_style(kind.setups) for kind in kinds], np.int32)
    shop.setups, shop.first_row = (
        backend.array(rows),
        np.array([first_rows[id(kind.setups)] for kind in kinds], np.int32),
    )
    shop.unset, shop.early_setups = instance.family_count, instance.early_setups
    shop.has_off = any(kind.calendar for kind in kinds)
    shop.calendars = Calendars(backend, instance.calendars, shop.far + max(own.period for own in instance.calendars))
    _add_kinships(shop, instance)


def shop_of(instance: Instance, budget: Budget) -> Shop:
    """Its arrays are made once, and serve later budgets too."""
    if (shop := instance.shops.get("shop")) is None:
        fine = 2 * _dearest(instance)
        backend = Backend(SAFE if instance.functions else _magnitude(instance, fine), budget)
        shop = instance.shops["shop"] = Shop(backend)
        shop.job_of = job_of = np.repeat(np.arange(len(instance.counts), dtype=np.int32), instance.counts)
        shop.tasks, shop.fine, shop.far = instance.copies, fine, 2 * instance.horizon + 2
        shop.fewest, shop.most, shop.rate = instance.fewest, instance.most, instance.rate
        _add_tasks(shop, instance, job_of)
        _add_machines(shop, instance, job_of)
    if shop.backend.budget is not budget:
        shop.backend = Backend(0 if shop.backend.native else SAFE, budget)
    return shop


class Schedule(NamedTuple):
    """The tasks that run, in an order in which they can be placed, and each one's unit and times."""

    shop: Any
    tasks: Index
    units: Index
    starts: Ints
    ends: Ints
    setups: Ints

    def placed(self) -> list[Placed]:
        kinds = self.shop.kind_of[self.units]
        columns = self.shop.job_of[self.tasks], kinds, self.units - self.shop.first_unit[kinds], *self[3:]
        return list(map(Placed, *(column.tolist() for column in columns)))


def findings(table: Timetable) -> list[Found]:
    """What the timetable has placed, if it breaks no rule."""
    if table.broken:
        return []
    tasks = table.placed[: table.count].copy()
    columns: Any = (column[tasks] for column in (table.unit, table.start, table.end, table.setup))
    return [Found(table.value, Schedule(table.shop, tasks, *columns))]


def timed(shop: Shop, tasks: Any, units: Any) -> list[Found]:
    """These tasks, placed in this order on these units or on ANY; all others are rejected."""
    table = Timetable(shop.backend, shop)
    table.follow(np.asarray(tasks, np.int32), np.asarray(units, np.int32))
    return findings(table)


def tasks_of(shop: Shop, pieces: list[Placed]) -> list[int]:
    """Of pieces of single copies."""
    cursor, tasks = np.flatnonzero(np.diff(shop.job_of, prepend=-1)).tolist(), []
    for piece in pieces:
        tasks.append(cursor[piece.job])
        cursor[piece.job] += 1
    return tasks


def in_turn(shop: Shop, pieces: list[Placed]) -> list[Found]:
    """The same for pieces of single copies in order of start, each on its unit if it has a kind."""
    order = sorted(
        zip(tasks_of(shop, pieces), pieces, strict=True),
        key=lambda pair: (pair[1].start, pair[1].end, pair[1].end > pair[1].start or pair[0]),
    )
    units = [ANY if piece.kind < 0 else shop.first_unit[piece.kind] + piece.unit for _, piece in order]
    return timed(shop, [task for task, _ in order], units)


def cutoff_of(shop: Shop, ledger: Ledger[Any]) -> Any:
    """The value that a schedule must stay below to be of any use."""
    return shop.fine // 2 if ledger.to_beat is None else min(ledger.to_beat, shop.fine // 2)


def best_of(ledger: Ledger[Any]) -> Schedule | None:
    return None if ledger.best is None else ledger.solution


def last_end_of(solution: Any) -> int:
    ends = solution.ends.tolist() if hasattr(solution, "ends") else [piece.end for piece in solution.placed()]
    return max(ends, default=0)


def timed_by_ends(shop: Shop, ends: Ints) -> list[Found]:
    """All tasks on identical machines, from their ends."""
    tasks = np.lexsort((ends, ends - shop.jobs.time))
    return timed(shop, tasks, np.full(shop.tasks, ANY))
