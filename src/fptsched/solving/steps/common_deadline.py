"""A makespan under one deadline for all is the plain makespan, which then meets that deadline or does not."""

from dataclasses import replace
from typing import Any

from fptsched.model.numbers import Number, brief
from fptsched.model.problems import Balancing, deadline_of
from fptsched.model.results import Proof
from fptsched.solvers.step import Outcome, Restatement
from fptsched.verify.assignment_certificates import without_limits


def _cap_implies_minimum(problem: Balancing) -> bool:
    """As it does for teams of one size: the other machines cannot hold more than the rest."""
    cap, others = problem.max_jobs_per_machine, sum(kind.count for kind in problem.machines) - 1
    return cap is not None and sum(job.count for job in problem.jobs) - cap * others >= problem.min_jobs_per_machine


class CommonDeadline(Restatement):
    @staticmethod
    def applies(given: Any) -> bool:
        deadline, *others = {deadline_of(given, kind) for kind in given.machines}
        if given.objective != "makespan" or others or (given.min_jobs_per_machine and not _cap_implies_minimum(given)):
            return False
        return deadline is None or all(kind.ready <= deadline for kind in given.machines)

    def __init__(self, problem: Balancing) -> None:
        self.simpler, self._deadline = [without_limits(problem)], deadline_of(problem, problem.machines[0])

    def allows(self, value: Number) -> bool:
        return self._deadline is None or value <= self._deadline

    def back(self, *outcomes: Outcome) -> Outcome:
        (plain,) = outcomes
        if self._deadline is None or plain.bound is None:
            return plain
        if plain.bound > self._deadline:
            reason = f"The jobs need until {brief(plain.bound)} at least, but the deadline is {brief(self._deadline)}."
            return replace(
                plain, best=None, bound=None, evidence=Proof(plain.evidence, needed=plain.bound), reason=reason
            )
        return replace(plain, best=None) if plain.best and not self.allows(plain.best.value) else plain
