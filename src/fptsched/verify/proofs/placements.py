"""The view for a small balancing or packing under any rules: variable k is the machine of the k-th copy."""

from collections import Counter

from fptsched.model.errors import InvalidSchedule
from fptsched.model.jobs import Job, cost_on, time_on
from fptsched.model.numbers import Number
from fptsched.model.problems import Problem, deadline_of, kinds_of
from fptsched.model.rules import ASSIGNMENT, Rule
from fptsched.runtime.budget import Budget
from fptsched.verify.loads import check_sharing, finish_of, price_of
from fptsched.verify.proofs.view import Box, View, needs

MOST_COPIES, MOST_MACHINES = 100, 1_000
Held = list[tuple[Job, int]]


class Placements(View):
    """The copies come in the order of rows. The value after the last machine stands for being left out.

    Of the schedules that differ only by swapping machines of a kind, or copies of a job, it keeps the one whose
    variables come first in dictionary order.
    """

    name = "placements"
    rules = ASSIGNMENT | {
        *(Rule.BALANCING, Rule.PACKING, Rule.SPEEDS, Rule.UNRELATED, Rule.GROUPS, Rule.CAP, Rule.REJECTION),
        *(Rule.SETUPS, Rule.RESOURCES, Rule.STOCK, Rule.KERF, Rule.APART, Rule.IN_ORDER),
    }

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        needs(problem.kind in ("balancing", "packing"), "it is for balancing and packing")
        copies = sum(job.count for job in problem.jobs)
        needs(copies <= MOST_COPIES, f"it is for at most {MOST_COPIES} copies")
        self.copies = [job for job in problem.jobs for _ in range(job.count)]
        # One machine more than there are copies is always idle, and stands for all the further ones.
        self.machines = [kind for kind in kinds_of(problem) for _ in range(min(kind.count or copies + 1, copies + 1))]
        needs(len(self.machines) <= MOST_MACHINES, f"it is for at most {MOST_MACHINES:,} machines")
        self.objective = getattr(problem, "objective", "price")

    def root(self) -> Box:
        return Box([0] * len(self.copies), [len(self.machines) - (job.penalty is None) for job in self.copies])

    def narrow(self, box: Box) -> bool:
        """Copy by copy, pass over the machines that cannot take it, until one has a choice left."""
        places: list[int] = []
        for copy in range(len(self.copies)):
            self.budget.check()
            while box.low[copy] <= box.high[copy] and not self._allowed(places, box.low[copy]):
                box.low[copy] += 1
            if box.low[copy] > box.high[copy]:
                return False
            if box.low[copy] < box.high[copy]:
                break
            places.append(box.low[copy])
        return self._may_beat(places)

    def _held(self, places: list[int], machine: int) -> Held:
        jobs = [job for job, place in zip(self.copies, places, strict=False) if place == machine]
        counts = Counter(job.name for job in jobs)
        return [(job, counts[name]) for name, job in {job.name: job for job in jobs}.items()]

    def _in_turn(self, places: list[int], machine: int) -> bool:
        if machine and self.machines[machine] is self.machines[machine - 1] and machine - 1 not in places:
            return False
        if not places:
            return True
        if self.problem.in_order and self.problem.kind == "packing":
            return machine == places[-1] or machine not in places
        follows = self.problem.in_order or self.copies[len(places)] is self.copies[len(places) - 1]
        return not follows or machine >= places[-1]

    def _allowed(self, places: list[int], machine: int) -> bool:
        """Whether the next copy can go there. No further copy could mend what this finds."""
        if machine == len(self.machines):
            return True
        job, kind = self.copies[len(places)], self.machines[machine]
        if time_on(job, kind) is None or not self._in_turn(places, machine):
            return False
        mates = {place for other, place in zip(self.copies, places, strict=False) if other.group == job.group}
        if job.group is not None and mates - {machine, len(self.machines)}:
            return False
        most = self.problem.max_jobs_per_machine
        if most is not None and places.count(machine) >= most:
            return False
        held = self._held([*places, machine], machine)
        try:
            check_sharing(self.problem, kind, held, "")
        except InvalidSchedule:
            return False
        finish, deadline = finish_of(self.problem, kind, held), deadline_of(self.problem, kind)
        return (deadline is None or finish <= deadline) and (self.objective != "makespan" or self.beats(finish))

    def _may_beat(self, places: list[int]) -> bool:
        rest, machines = self.copies[len(places) :], self.machines
        if self.objective == "price":
            return self.beats(sum(price_of(machines[place]) for place in set(places)))
        least = self.problem.min_jobs_per_machine
        if least and sum(max(0, least - places.count(place)) for place in range(len(machines))) > len(rest):
            return False
        if self.objective == "makespan":
            return self.beats(max(kind.ready for kind in machines))
        if self.objective == "spread":
            return self.beats(0 if rest else self._spread(places))
        paid = sum(self._costs(job)[place] for job, place in zip(self.copies, places, strict=False))
        return self.beats(paid + sum(min(self._costs(job)) for job in rest))

    def _costs(self, job: Job) -> list[Number]:
        return [cost_on(job, kind.name) for kind in self.machines] + ([] if job.penalty is None else [job.penalty])

    def _spread(self, places: list[int]) -> Number:
        loads = [self._held(places, machine) for machine in range(len(self.machines))]
        finishes = [finish_of(self.problem, kind, held) for kind, held in zip(self.machines, loads, strict=True)]
        value = max(finishes) - min(finishes)
        for resource, weight in self.problem.even.items():
            totals = [sum(job.needs.get(resource, 0) * copies for job, copies in held) for held in loads]
            value += weight * (max(totals) - min(totals))
        return value
