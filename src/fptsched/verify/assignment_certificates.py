"""Recompute the bounds of a balancing under the rules of assignment.

Prices: each job is paid its price, and each machine then takes the jobs that gain it most, so no schedule costs less
than the prices less those gains. A toll stands in for a limit of a machine; a knapsack keeps one limit as it is.
With every cost taken as 0, a bound above 0 shows that there is no schedule.
"""

from collections.abc import Mapping
from dataclasses import fields
from fractions import Fraction
from itertools import repeat
from math import ceil, lcm
from typing import Any, NamedTuple

from fptsched.model.errors import quote
from fptsched.model.jobs import Job, Machine, move_cost_of, time_on
from fptsched.model.numbers import Number, in_steps, ratio, simplest
from fptsched.model.problems import Balancing, deadline_of, listed_jobs, rules_of
from fptsched.model.rules import Rule
from fptsched.verify import loads_certificates
from fptsched.verify.faults import amount, require
from fptsched.verify.knapsack import Knapsacks
from fptsched.verify.loads import capacities, finish_of

Data = Mapping[str, Any]
Held = list[tuple[Job, int]]
_UNLIMITED = "the certificate has a toll on what has no limit"
_WEIGHING = 1_500  # table cells that take as long as weighing one job for one kind


class Bundle(NamedTuple):
    """One copy of a job, of which there are `copies`; or the jobs of a group that may not be left out."""

    held: Held
    copies: int


class Tolls(NamedTuple):
    """On one kind. A toll on jobs that is below 0 is a reward, and stands in for the minimum."""

    time: Number
    jobs: Number
    needs: dict[str, Number]


def _bundles(problem: Balancing) -> list[Bundle]:
    groups, loose = dict[str, Held](), []
    for job in problem.jobs:
        if job.group is None or job.penalty is not None:
            loose.append(Bundle([(job, 1)], job.count))
        else:
            groups.setdefault(job.group, []).append((job, job.count))
    return loose + [Bundle(held, 1) for held in groups.values()]


def _need(held: Held, resource: str) -> Number:
    return sum(job.needs.get(resource, 0) * copies for job, copies in held)


def _length(held: Held, kind: Machine) -> Number:
    return ratio(sum((time_on(job, kind) or 0) * copies for job, copies in held), kind.speed)


def _size(held: Held, kind: Machine, resource: str | None) -> Number:
    """In time, unless a resource is named."""
    return _length(held, kind) if resource is None else _need(held, resource)


def _number(value: Any) -> Number:
    require(type(value) in (int, Fraction), "the certificate's prices and tolls must be numbers")
    return value


def _table(value: Any) -> Data:
    require(isinstance(value, dict), "the certificate's prices and tolls must be tables")
    return value


class _Prices:
    def __init__(self, problem: Balancing, proof: Data, allowance: int) -> None:
        self.problem, self.proof, self.knapsacks = problem, proof, Knapsacks(allowance)
        self.prices = {name: _number(price) for name, price in _table(proof.get("prices")).items()}
        self.names, tolls = [kind.name for kind in problem.machines], _table(proof.get("tolls", {}))
        self.tolls = [self._tolls(_table(tolls.get(name, {}))) for name in self.names]
        numbers = [*self.prices.values(), *(own.jobs for own in self.tolls)]
        self.scale = lcm(*{number.denominator for number in numbers})  # keeps the commonest sums whole
        self.job_tolls = [int(own.jobs * self.scale) for own in self.tolls]

    @staticmethod
    def _tolls(given: Data) -> Tolls:
        needs = {name: amount("a toll", toll) for name, toll in _table(given.get("needs", {})).items()}
        return Tolls(amount("a toll", given.get("time", 0)), _number(given.get("jobs", 0)), needs)

    def _room(self, kind: Machine, resource: str | None) -> Number | None:
        """In time, unless a resource is named."""
        if resource is not None:
            return capacities(self.problem, kind).get(resource)
        return None if (deadline := deadline_of(self.problem, kind)) is None else max(0, deadline - kind.ready)

    def _refund(self, kind: Machine, tolls: Tolls, fitting: list[Held]) -> Number:
        """The most that a machine pays in tolls. What it holds is a multiple of the step of the amounts on offer."""
        jobs = self.problem.max_jobs_per_machine if tolls.jobs > 0 else self.problem.min_jobs_per_machine
        require(jobs is not None, _UNLIMITED)
        refund = tolls.jobs * (jobs or 0)
        for name, toll in [(None, tolls.time), *tolls.needs.items()]:
            if toll:
                require((room := self._room(kind, name)) is not None, _UNLIMITED)
                step = in_steps([_size(held, kind, name) for held in fitting])[1]
                refund += toll * ((room or 0) // step * step if any(_size(own, kind, name) for own in fitting) else 0)
        return refund

    def _fits_alone(self, held: Held, kind: Machine) -> bool:
        problem, names = self.problem, {job.name for job, _ in held}
        deadline, cap = deadline_of(problem, kind), problem.max_jobs_per_machine
        return (
            all(time_on(job, kind) is not None for job, _ in held)
            and not any(name in names and (name != job.name or n > 1) for job, n in held for name in job.apart)
            and (cap is None or sum(copies for _, copies in held) <= cap)
            and (deadline is None or finish_of(problem, kind, held) <= deadline)
            and all(_need(held, name) <= most for name, most in capacities(problem, kind).items())
        )

    def _costs(self, held: Held) -> list[Any]:
        """On each kind."""
        total: list[Any] = []
        for job, copies in held:
            row = list(map(job.costs.get, self.names, repeat(0)))
            if move := move_cost_of(job):
                row = [cost if name == job.now else cost + move for name, cost in zip(self.names, row, strict=True)]
            row = row if copies == 1 else [cost * copies for cost in row]
            total = [a + b for a, b in zip(total, row, strict=True)] if total else row
        return total

    def _most_gain(self, kind: Machine, tolls: Tolls, offers: list[tuple[Bundle, Number]]) -> Number:
        """Of one machine, in parts of 1 / `scale`. An offer has its gain before the tolls on time and resources."""
        resource, rows = self.proof.get("resource"), list[tuple[Number, Number, int]]()
        require(resource is None or isinstance(resource, str), "the certificate's resource must be a name")
        scaled = [
            (name, simplest(toll * self.scale)) for name, toll in [(None, tolls.time), *tolls.needs.items()] if toll
        ]
        for (held, copies), gain in offers:
            if (gain := gain - sum(toll * _size(held, kind, name) for name, toll in scaled)) > 0:
                rows.append((_size(held, kind, resource), gain, 1 if held[0][0].name in held[0][0].apart else copies))
        room = self._room(kind, resource) if self.proof["rule"] == "knapsacks" else None
        if room is None or sum(size * copies for size, _, copies in rows) <= room:
            return sum(gain * copies for _, gain, copies in rows)
        (sizes, step), (gains, grain) = (in_steps([row[at] for row in rows]) for at in (0, 1))
        items = [(size, 1, gain, row[2]) for size, gain, row in zip(sizes, gains, rows, strict=True)]
        return grain * self.knapsacks.most_value(items, room // step, None)

    def bound(self, weight: int) -> Number:
        """With all costs and penalties multiplied by `weight`."""
        total: Number = 0
        offers: list[list[tuple[Bundle, Number]]] = [[] for _ in self.names]
        for bundle in _bundles(self.problem):
            price, slots = sum(self.prices.get(job.name, 0) for job, _ in bundle.held), sum(n for _, n in bundle.held)
            penalty, whole, factor = bundle.held[0][0].penalty, int(price * self.scale), weight * self.scale
            total += bundle.copies * (price if penalty is None else min(price, weight * penalty))
            for cost, toll, own in zip(self._costs(bundle.held), self.job_tolls, offers, strict=True):
                if (gain := whole - factor * cost - toll * slots) > 0:
                    own.append((bundle, gain))
        for kind, tolls, own in zip(self.problem.machines, self.tolls, offers, strict=True):
            self.knapsacks.spend(_WEIGHING * len(own))
            fitting = [offer for offer in own if self._fits_alone(offer[0].held, kind)]
            gain = ratio(self._most_gain(kind, tolls, fitting), self.scale)
            total -= kind.count * (gain + self._refund(kind, tolls, [bundle.held for bundle, _ in fitting]))
        return total

    def step(self) -> Number:
        """Of which every schedule's cost is a multiple."""
        amounts = {job.penalty or 0 for job in self.problem.jobs}
        return in_steps(list(amounts.union(*(self._costs(held) for held, _ in _bundles(self.problem)))))[1]


def _priced(problem: Balancing, bound: Number | None, proof: Data, allowance: int) -> None:
    if bound is None:
        require(_Prices(problem, proof, allowance).bound(0) > 0, "the certificate's prices leave room for all jobs")
        return
    require(problem.objective == "cost", "prices bound only a cost")
    prices = _Prices(problem, proof, allowance)
    if (least := prices.bound(1)) < bound:
        step = prices.step()
        require(ceil(Fraction(least) / step) * step >= bound, "the certificate's prices give a lower bound")


def _least_range(amounts: list[tuple[Number, int]], machines: int) -> Number:
    """Of so many copies of each amount over the machines. The k largest leave the rest to the other machines."""
    whole, step = in_steps([own for own, _ in amounts])
    pairs = sorted(zip(whole, (copies for _, copies in amounts), strict=True), reverse=True)
    rest = sum(own * copies for own, copies in pairs)
    highest, lowest = max([-(-rest // machines), *whole]), rest // machines
    for own, copies in pairs:
        taken = min(copies, machines - 1)
        rest, machines = rest - own * taken, machines - taken
        lowest = min(lowest, rest // machines)
    return (highest - lowest) * step


def _totals(problem: Balancing, bound: Number | None, proof: Data, _: int) -> None:
    """Each measure is at best as even as its total and its largest jobs allow."""
    require(problem.objective == "spread" and bound is not None, "totals bound only a spread")
    bundles, machines = _bundles(problem), sum(kind.count for kind in problem.machines)
    least: Number = 0
    for name, weight in problem.even.items():
        least += weight * _least_range([(_need(held, name), copies) for held, copies in bundles], machines)
    alike = len({(kind.speed, kind.ready) for kind in problem.machines}) == 1
    if alike and not listed_jobs(problem).vary and Rule.SETUPS not in rules_of(problem):
        least += _least_range([(_length(held, problem.machines[0]), copies) for held, copies in bundles], machines)
    require(bound is not None and bound <= simplest(least), "the totals allow a smaller spread")


def without_limits(problem: Balancing) -> Balancing:
    """A makespan without its deadlines and its minimum, whose bounds hold with them too."""
    kept: dict[str, Any] = {field.name: getattr(problem, field.name) for field in fields(problem)}
    given = ({name: own for name, own in kind.given().items() if name != "deadline"} for kind in problem.machines)
    kept.update(machines=[Machine(**own) for own in given], deadline=None, min_jobs_per_machine=None)
    return Balancing(**kept)


_RULES = {"prices": _priced, "knapsacks": _priced, "totals": _totals}


def check(problem: Balancing, status: str, bound: Number | None, proof: Data, allowance: int) -> None:
    if proof["kind"] != "certificate":
        return
    if isinstance(rule := proof.get("rule"), str) and rule in _RULES:
        _RULES[rule](problem, None if status == "infeasible" else bound, proof, allowance)
        return
    require(problem.objective == "makespan", f"a certificate of the rule {quote(rule)} proves nothing for this problem")
    if status == "infeasible" and "needed" in proof:  # a makespan that is past every deadline
        status, bound = "feasible", amount("the certificate's makespan", proof["needed"])
        deadlines = [deadline_of(problem, kind) for kind in problem.machines]
        ends = [*deadlines, *(kind.ready for kind in problem.machines)]
        require(all(end is not None and end < bound for end in ends), "the certificate's makespan meets a deadline")
    loads_certificates.check(without_limits(problem), status, bound, proof, allowance)
