"""A shop for CP-SAT. Machines of one kind without set-ups are one cumulative resource, and set-ups are circuits."""

from collections.abc import Callable
from contextlib import closing
from itertools import accumulate
from typing import Any

from ortools.sat.python import cp_model

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.cp_sat import runner
from fptsched.solvers.cp_sat.clocks import Clocks
from fptsched.solvers.cp_sat.limits import WIDE
from fptsched.solvers.cp_sat.ties import Place, Task, add_ties
from fptsched.solvers.timed import relaxations
from fptsched.solvers.timed.instance import NEVER, Instance, Placed, Solution
from fptsched.solvers.timed.local_search.driver import improving, shared
from fptsched.solvers.timed.pieces import found_from
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import shop_of, timed
from fptsched.solvers.timed.timetable_kernel import first_free_of


class TimedModel:
    def __init__(self, instance: Instance, shop: Shop, cutoff: Any) -> None:
        self.instance, self.shop, self.model = instance, shop, cp_model.CpModel()
        self.parameters = {"linearization_level": 0 if instance.rate and not instance.ties.supplies else 1}
        if instance.horizon >= WIDE:
            self.parameters["cp_model_presolve"] = False
        if instance.ties.arcs and instance.rate and instance.capacities:
            self.parameters["search_branching"] = cp_model.PORTFOLIO_WITH_QUICK_RESTART_SEARCH
        self._true, self._paid = self.model.new_constant(1), list[Any]()
        self._worst = (
            instance.horizon + max(0, *instance.tails)
            if cutoff is None or not instance.rate
            else cutoff // instance.rate
        )
        last = min(instance.horizon, self._worst + max(instance.dues)) if instance.rate else instance.horizon
        self._clocks = Clocks(self.model, max([last, *(span[1] for span in instance.earliest if span)]))
        self._ample = [instance.tied and instance.is_ample(at) for at in range(len(instance.kinds))]
        self._apart = [self._tells_units_apart(at) for at in range(len(instance.kinds))]
        self.tasks = [self._task(job) for job in shop.backend.budget.watching(shop.job_of.tolist())]
        self._ranks = self._ranks_of_instants()
        self._add_precedences()
        for kind in range(len(instance.kinds)):
            self._add_machines(kind)
        self._add_resources()
        self.objective = self._objective()
        self.model.minimize(self.objective)

    def _tells_units_apart(self, at: int) -> bool:
        """A task of no length takes no part of a cumulative resource, yet has to find a machine between two others.

        One that waits for nothing but other tasks can always follow the last of them on its machine.
        """
        instance, kind = self.instance, self.instance.kinds[at]
        if self._ample[at]:
            return False
        if kind.count == 1 or kind.setups is not None or any(kind.times[job] != NEVER for job in instance.ties.groups):
            return True
        plain = len(instance.kinds) == 1 and not instance.tied
        return any(
            time == 0 and not (plain and release <= kind.ready)
            for time, release in zip(kind.times, instance.releases, strict=True)
        )

    def _worked(self, kind: int, moment: Any) -> Any:
        return self._clocks.worked(self.instance.kinds[kind].calendar, moment)

    def _task(self, job: int) -> Task:
        instance, model = self.instance, self.model
        span, mandatory = instance.earliest[job], instance.penalties[job] is None
        latest = min(instance.latest[job], self._worst - instance.tails[job]) if instance.rate else instance.latest[job]
        first, soonest = span or (0, 0)
        runs = self._true if mandatory else model.new_bool_var("")
        ways = instance.ways(job) if span and soonest <= latest else []
        latest = max(latest, soonest)
        start, end = model.new_int_var(first, latest, ""), model.new_int_var(soonest, latest, "")
        times = sorted({way.time for way in ways}) or [soonest - first]
        size = (
            model.new_int_var(times[0], max(latest, times[0]), "")
            if any(way.calendar for way in ways) and instance.pausable[job]
            else model.new_int_var_from_domain(cp_model.Domain.from_values(times), "")
        )
        options = [
            (way, unit)
            for way in ways
            for unit in (range(instance.kinds[way.kind].count) if self._apart[way.kind] else [None])
        ]
        places = [Place(*option, runs if len(options) == 1 else model.new_bool_var("")) for option in options]
        if len(places) != 1:
            model.add_exactly_one([~runs, *(place.literal for place in places)])
        for way, _, literal in places:
            model.add(start >= instance.kinds[way.kind].ready).only_enforce_if(literal)
            if not (way.calendar and way.time and instance.pausable[job]):
                model.add(size == way.time).only_enforce_if(literal)
            if way.calendar and way.time:
                ended, begun = (self._clocks.worked(way.calendar, moment) for moment in (end, start))
                model.add(ended == begun + way.time).only_enforce_if(literal)
                for moment, shift in ((start, 0), (end, 1)):
                    self._clocks.keep_open(way.calendar, moment, shift, literal)
        return Task(job, runs, start, end, model.new_optional_interval_var(start, size, end, runs, ""), places)

    def _earlier(self, index: int) -> list[int]:
        links = self.shop.before
        return links.items[links.first[index] : links.first[index + 1]].tolist()

    def _before(self, index: int) -> list[Task]:
        return [self.tasks[other] for other in self._earlier(index)]

    def _add_precedences(self) -> None:
        for index, task in enumerate(self.tasks):
            for other in self._before(index):
                self.model.add(task.start >= other.end).only_enforce_if(task.runs)
                self.model.add_implication(task.runs, other.runs)
            if index and self.tasks[index - 1].job == task.job:  # copies go in order
                self.model.add(task.start >= self.tasks[index - 1].start).only_enforce_if(task.runs)
                self.model.add_implication(task.runs, self.tasks[index - 1].runs)

    def _any_of(self, task: Task, places: list[Place]) -> tuple[Any, Any]:
        """A literal that the task is in one of these places, and its interval there."""
        if len(places) == len(task.places):
            return task.runs, task.interval
        literal, times = places[0].literal, {place.way.time for place in places}
        if len(places) > 1:
            self.model.add((literal := self.model.new_bool_var("")) == sum(place.literal for place in places))
        fixed = len(times) == 1 and not any(place.way.calendar for place in places)
        size = times.pop() if fixed else task.interval.size_expr()
        return literal, self.model.new_optional_interval_var(task.start, size, task.end, literal, "")

    def _add_machines(self, at: int) -> None:
        kind = self.instance.kinds[at]
        for unit in range(kind.count) if self._apart[at] else [None] * (not self._ample[at]):
            own = {}
            for index, task in enumerate(self.tasks):
                if places := [place for place in task.places if (place.way.kind, place.unit) == (at, unit)]:
                    own[index] = self._any_of(task, places)
            intervals = [interval for _, interval in own.values()]
            if unit is not None:
                self.model.add_no_overlap(intervals)
            elif kind.count < len(own):
                self.model.add_cumulative(intervals, [1] * len(own), kind.count)
            if kind.setups is not None and own:
                self._add_circuit(at, {index: literal for index, (literal, _) in own.items()})

    def _add_resources(self) -> None:
        users: list[list[tuple[Any, Any]]] = [[] for _ in self.instance.capacities]
        for task in self.tasks:
            for resource in sorted(set().union(*(place.way.needs for place in task.places))):
                amounts = [place.way.needs.get(resource, 0) for place in task.places]
                amount: Any = amounts[0]
                if len(set(amounts)) > 1:
                    amount = self.model.new_int_var_from_domain(cp_model.Domain.from_values(amounts), "")
                    for place, own in zip(task.places, amounts, strict=True):
                        self.model.add(amount == own).only_enforce_if(place.literal)
                users[resource].append((task.interval, amount))
        for held, capacity in zip(users, self.instance.capacities, strict=True):
            self.model.add_cumulative([interval for interval, _ in held], [amount for _, amount in held], capacity)

    def _ranks_of_instants(self) -> dict[int, Any]:
        """They order the tasks of no length that share a moment, where set-ups make that matter."""
        kinds, ranks = self.instance.kinds, dict[int, Any]()
        for index, task in enumerate(self.tasks if any(kind.setups for kind in kinds) else ()):
            if any(kind.times[task.job] == 0 for kind in kinds):
                ranks[index] = self.model.new_int_var(0, len(self.tasks), "")
                for other in ranks.keys() & self._earlier(index):
                    self.model.add(ranks[index] > ranks[other])
        return ranks

    def _add_circuit(self, at: int, own: dict[int, Any]) -> None:
        """Over the tasks that a unit can run, each with the literal that it does."""
        instance, model, kind = self.instance, self.model, self.instance.kinds[at]
        assert kind.setups is not None
        arcs = [(0, 0, model.new_bool_var(""))]
        for node, index in enumerate(self.shop.backend.budget.watching(own), 1):
            task, family = self.tasks[index], instance.families[self.tasks[index].job]
            begins, paid = self._worked(at, task.start), []
            arcs += [(node, node, ~own[index]), (node, 0, model.new_bool_var(""))]
            model.add_implication(own[index], ~arcs[0][2])
            for source, other in enumerate([None, *own]):
                if other == index or (
                    other is not None and instance.earliest[self.tasks[other].job][1] > instance.latest[task.job]
                ):
                    continue
                arcs.append((source, node, literal := model.new_bool_var("")))
                setup = kind.setups.between(
                    instance.family_count if other is None else instance.families[self.tasks[other].job], family
                )
                free = kind.calendar.work(kind.ready) if other is None else self._worked(at, self.tasks[other].end)
                model.add(begins >= free + setup).only_enforce_if(literal)
                if other is not None and kind.calendar:
                    model.add(task.start >= self.tasks[other].end).only_enforce_if(literal)
                if index in self._ranks and other in self._ranks:
                    model.add(self._ranks[index] > self._ranks[other]).only_enforce_if(literal)
                paid.append(setup * literal)
            self._paid += paid
            if not instance.early_setups:
                for arrival in (
                    kind.calendar.work(instance.releases[task.job]),
                    *(self._worked(at, o.end) for o in self._before(index)),
                ):
                    model.add(begins >= arrival + sum(paid)).only_enforce_if(own[index])
        model.add_circuit(arcs)

    def _cost(self, task: Task) -> Any:
        instance, model, span = self.instance, self.model, self.instance.earliest[task.job]
        curve, penalty = instance.curves[task.job], instance.penalties[task.job] or 0
        if not task.places:
            return penalty
        low, high = instance.cost(task.job, span[1]), instance.cost(task.job, instance.latest[task.job])
        if low == high:
            return low * task.runs + penalty * (1 - task.runs)
        cost = model.new_int_var(min(low, penalty), max(high, penalty), "")
        model.add(cost == penalty).only_enforce_if(~task.runs)
        model.add(cost >= low).only_enforce_if(task.runs)
        for at, (_, base, slope) in enumerate(curve):
            if at == 0 or (slope and base + slope * curve[at - 1][0] <= low):  # type: ignore[operator]
                model.add(cost >= base + slope * task.end).only_enforce_if(task.runs)
            else:
                reached = model.new_bool_var("")
                model.add(task.end <= curve[at - 1][0]).only_enforce_if([task.runs, ~reached])
                model.add(cost >= base + slope * task.end).only_enforce_if(reached)
        return cost

    def _objective(self) -> Any:
        instance, model = self.instance, self.model
        if instance.required < instance.copies or instance.most < instance.copies:
            model.add_linear_constraint(sum(task.runs for task in self.tasks), instance.fewest, instance.most)
        else:
            model.add_bool_and([task.runs for task in self.tasks])
        total = sum(map(self._cost, self.tasks))
        if instance.tied:
            total += add_ties(model, instance, self.tasks, self._clocks) + instance.ties.setup_rate * sum(self._paid)
        if instance.rate:
            worst = model.new_int_var(0, max(0, self._worst), "")
            for task in self.tasks:
                model.add(worst >= task.end - instance.dues[task.job]).only_enforce_if(task.runs)
            total += instance.rate * worst
        objective = model.new_int_var(-self.shop.fine, self.shop.fine, "")
        model.add(objective == total)
        return objective

    def _rows(self, value_of: Callable[[Any], int]) -> list[tuple[int, int, int, int, Place]]:
        """The start, end, rank, number and place of each task that runs, in that order."""
        rows, ends = [], dict[int, int]()
        for index, task in enumerate(self.tasks):
            for place in (place for place in task.places if value_of(place.literal)):
                start, ends[index] = value_of(task.start), value_of(task.end)
                if place.unit is None and start == ends[index] and not self.instance.tied:
                    # Only then is a machine sure to be free for it.
                    start = ends[index] = max((ends[other] for other in self._earlier(index)), default=0)
                rows.append(
                    (start, ends[index], value_of(self._ranks[index]) if index in self._ranks else 0, index, place)
                )
        return sorted(rows, key=lambda row: row[:4])

    def found(self, value_of: Callable[[Any], int]) -> list[Found]:
        """Where starting earlier never hurts, the tasks are placed again in their order."""
        rows = self._rows(value_of)
        if self.instance.tied:
            pieces = (
                Placed(self.tasks[index].job, way.kind, unit or 0, start, end, mode=way.mode)
                for start, end, _, index, (way, unit, _) in rows
            )
            return [found_from(self.instance, pieces)]
        units = [
            first_free_of(way.kind) if unit is None else self.shop.first_unit[way.kind] + unit
            for *_, (way, unit, _) in rows
        ]
        return timed(self.shop, [row[3] for row in rows], units)

    def hint(self, solution: Solution) -> None:
        cursor = [0, *accumulate(self.instance.counts)]
        for piece in solution.placed():
            task, unit = self.tasks[cursor[piece.job]], piece.unit if self._apart[piece.kind] else None
            cursor[piece.job] += 1
            self.model.add_hint(task.start, piece.start)
            for way, own, literal in task.places if len(task.places) > 1 else ():
                self.model.add_hint(literal, (way.mode, way.kind, own) == (piece.mode, piece.kind, unit))


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    """A short local search first gives it a tight bound to beat, which is worth more to it than the time."""
    shop = shop_of(instance, budget)
    own = shared(instance, ledger, budget)
    if instance.copies > 12:
        helpers = [improving(instance, shop, ledger, 2), relaxations.lane(instance, ledger, budget)]
        race([limited(own, min(400_000, 25 * instance.copies**2)), *helpers], ledger, budget)
    if not ledger.done:
        growth = 25 if instance.tied else 3  # there, what a new slice forgets is worth more than the local search
        model = TimedModel(instance, shop, ledger.to_beat)
        with closing(runner.lane(model, ledger, budget, growth)) as proving:  # type: ignore[type-var]
            race([proving, own], ledger, budget)
