"""Balancing and packing: for each machine, a kind and the copies of each job."""

from collections.abc import Callable
from itertools import pairwise
from math import ceil
from typing import Any

from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Packing, deadline_of, kinds_of
from fptsched.model.results import MachineLoad, Result
from fptsched.recheck.plain import Grid, check_size
from fptsched.verify.loads import capacities, finish_of, price_of, setups_of


class LoadsModel:
    def __init__(self, model: Any, problem: Any, below: Number | None) -> None:
        """Schedules whose value is less than `below`."""
        self.model, self.problem, self.kinds = model, problem, kinds_of(problem)
        self.packing, self.kerf = isinstance(problem, Packing), getattr(problem, "kerf", 0)
        self.slots = self._slots(below)
        check_size(len(self.slots) * len(problem.jobs) * (len(self.kinds) + 2))
        self.copies = [[model.new_int_var(0, Grid([])(job.count), "") for job in problem.jobs] for _ in self.slots]
        self.holds = [
            dict(zip((job.name for job in problem.jobs), map(self._any, own), strict=True)) for own in self.copies
        ]
        self.chosen = [[model.new_bool_var("") for _ in kinds] for kinds in self.slots]
        self.times: list[list[tuple[Number, Any]]] = []  # the terms of each machine's time, for each of its kinds
        self.left_out = [0 if job.penalty is None else model.new_int_var(0, job.count, "") for job in problem.jobs]
        for at, job in enumerate(problem.jobs):
            model.add(sum(own[at] for own in self.copies) + self.left_out[at] == job.count)
        self._add_groups()
        for slot, (kinds, literals) in enumerate(zip(self.slots, self.chosen, strict=True)):
            model.add_at_most_one(literals)
            self._add_sharing(slot, literals)
            for kind, literal in zip(kinds, literals, strict=True):
                self._add_kind(slot, kind, literal, below)
        self._add_order()
        if self.packing:
            self._add_stock(below)
        elif below is not None and max(kind.ready for kind in self.kinds) >= below:
            model.add_bool_or([])

    def _slots(self, below: Number | None) -> list[tuple[Machine, ...]]:
        copies = sum(job.count for job in self.problem.jobs)
        if not self.packing:
            check_size(sum(min(kind.count, copies) for kind in self.kinds))
            return [(kind,) for kind in self.kinds for _ in range(min(kind.count, copies))]
        cheapest = min(map(price_of, self.kinds))
        most = copies if below is None or not cheapest else min(copies, ceil(ratio(below, cheapest)))
        check_size(most)
        return [self.kinds] * most

    def _any(self, copies: Any) -> Any:
        literal = self.model.new_bool_var("")
        self.model.add(copies >= 1).only_enforce_if(literal)
        self.model.add(copies == 0).only_enforce_if(~literal)
        return literal

    def _add_groups(self) -> None:
        homes: dict[str, list[Any]] = {}
        for job in (job for job in self.problem.jobs if job.group is not None):
            if job.group not in homes:
                homes[job.group] = [self.model.new_bool_var("") for _ in self.slots]
                self.model.add_at_most_one(homes[job.group])
            for holds, home in zip(self.holds, homes[job.group], strict=True):
                self.model.add_implication(holds[job.name], home)

    def _add_sharing(self, slot: int, chosen: list[Any]) -> None:
        model, holds = self.model, self.holds[slot]
        if self.problem.max_jobs_per_machine is not None:
            model.add(sum(self.copies[slot]) <= min(self.problem.max_jobs_per_machine, 1 << 59))
        for job, copies in zip(self.problem.jobs, self.copies[slot], strict=True):
            model.add_bool_or(chosen).only_enforce_if(holds[job.name])
            for other in job.apart:
                model.add(copies <= 1 if other == job.name else holds[job.name] + holds[other] <= 1)

    def _at_most(self, terms: list[tuple[Number, Any]], limit: Number, literal: Any, strictly: bool = False) -> None:
        grid = Grid([limit, *(factor for factor, _ in terms)])
        total = sum(grid(factor) * variable for factor, variable in terms)
        self.model.add(total <= grid(limit) - strictly).only_enforce_if(literal)

    def _add_kind(self, slot: int, kind: Machine, literal: Any, below: Number | None) -> None:
        model, table, terms, families = self.model, setups_of(self.problem, kind), [], dict[str, Any]()
        members: dict[str, list[Any]] = {}
        rows: list[tuple[Job, Any]] = list(zip(self.problem.jobs, self.copies[slot], strict=True))
        for job, copies in rows:
            if (time := time_on(job, kind)) is None:
                model.add(copies == 0).only_enforce_if(literal)
            terms.append((ratio(time or 0, kind.speed) + self.kerf, copies))
            if (family := job.family or job.name) in table:
                families.setdefault(family, model.new_bool_var(""))
                members.setdefault(family, []).append(self.holds[slot][job.name])
        for family, used in families.items():
            model.add_max_equality(used, members[family])
        terms += [(table[family], used) for family, used in families.items()]
        self.times.append(terms)
        if (deadline := deadline_of(self.problem, kind)) is not None:
            self._at_most(terms, deadline + self.kerf - kind.ready, literal)
        if below is not None and not self.packing:
            self._at_most(terms, below - kind.ready, literal, strictly=True)
        for resource, amount in capacities(self.problem, kind).items():
            self._at_most([(job.needs.get(resource, 0), copies) for job, copies in rows], amount, literal)

    def _add_order(self) -> None:
        jobs = self.problem.jobs if self.problem.in_order else ()
        for job, following in pairwise(jobs):
            cut = self.model.new_int_var(0, len(self.slots), "")
            for slot, holds in enumerate(self.holds):
                self.model.add(cut >= slot).only_enforce_if(holds[job.name])
                self.model.add(cut <= slot).only_enforce_if(holds[following.name])

    def _add_stock(self, below: Number | None) -> None:
        for one, other in pairwise(self.chosen):
            self.model.add(sum(one) >= sum(other))
        for at, kind in enumerate(self.kinds):
            if kind.count is not None and kind.count < len(self.slots):
                self.model.add(sum(literals[at] for literals in self.chosen) <= kind.count)
        if below is not None:
            terms = [(price_of(kind), own[at]) for own in self.chosen for at, kind in enumerate(self.kinds)]
            self._at_most(terms, below, self.model.new_constant(1), strictly=True)

    def result(self, value_of: Callable[[Any], int]) -> Result:
        loads = []
        for kinds, literals, copies in zip(self.slots, self.chosen, self.copies, strict=True):
            held = [(job, value_of(own)) for job, own in zip(self.problem.jobs, copies, strict=True) if value_of(own)]
            for kind in (kind for kind, literal in zip(kinds, literals, strict=True) if held and value_of(literal)):
                finish = finish_of(self.problem, kind, held)
                loads.append(MachineLoad(kind.name, 1, finish, {job.name: count for job, count in held}))
        pairs = zip(self.problem.jobs, self.left_out, strict=True)
        rejected = {job.name: value_of(own) for job, own in pairs if value_of(own)}
        return Result(self.problem.kind, "feasible", machines=loads, rejected=rejected or None)
