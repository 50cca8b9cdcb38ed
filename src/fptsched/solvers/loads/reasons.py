"""What each certificate of balancing and packing says, in one plain sentence."""

from typing import NamedTuple

from fptsched.model.errors import quote
from fptsched.model.numbers import Number, brief
from fptsched.model.problems import Balancing, Packing
from fptsched.model.results import Proof


class Subject(NamedTuple):
    """The job that a certificate names, or the group that it stands for."""

    job: str
    group: str | None
    time: Number
    slots: int

    def __str__(self) -> str:
        return f"job {quote(self.job)}" if self.group is None else f"group {quote(self.group)}"


def _homeless(problem: Balancing | Packing, subject: Subject) -> str:
    limit = problem.max_jobs_per_machine
    if limit is not None and subject.slots > limit:
        return f"The cap of {limit} jobs a machine leaves no room for {subject}."
    if isinstance(problem, Packing):
        return f"The {subject} takes {brief(subject.time)}, longer than the deadline of {brief(problem.deadline)}."
    return f"No machine can run {'all of ' * (subject.group is not None)}{subject}."


def _balancing(problem: Balancing, proof: Proof, bound: str, subject: Subject | None) -> str:
    rule, machines = proof["rule"], sum(machine.count for machine in problem.machines)
    if rule == "overbooked":
        jobs, limit = sum(job.count for job in problem.jobs), problem.max_jobs_per_machine
        return f"The cap of {limit} a machine leaves room for {(limit or 0) * machines:,} of the {jobs:,} jobs."
    if rule == "ready":
        return "Nothing finishes before 0." if bound == "0" else f"The last machine is only ready at {bound}."
    if rule == "longest":
        return f"The {subject} alone cannot finish before {bound}."
    if rule == "counting":
        together, among = proof["together"], proof["among"]
        return f"Some machine must run {together:,} of the {among:,} longest jobs, and cannot finish before {bound}."
    if "weights" in proof or "place_weights" in proof:
        return f"Weighed as in the certificate, the jobs come to more than the machines can do before {bound}."
    total = brief(proof["total"])
    return f"The jobs take at least {total} in all, more than the machines can finish before {bound}."


def _packing(problem: Packing, proof: Proof, bound: str) -> str:
    rule, limit = proof["rule"], problem.max_jobs_per_machine
    if rule == "places":
        if limit and problem.jobs:
            return f"{sum(job.count for job in problem.jobs):,} jobs need {bound} machines under the cap of {limit}."
        return "Any job needs a machine." if problem.jobs else "There are no jobs."
    if rule == "counting":
        return f"No more than {proof['most']:,} of the {proof['among']:,} longest jobs fit on one machine."
    if rule == "duals":
        return f"Weighed as in the certificate, the jobs are too much for fewer than {bound} machines."
    if "ignored" in proof:
        return f"The long jobs leave gaps that the others cannot use, so fewer than {bound} machines are too few."
    return f"The jobs take {brief(proof['total'])} in all, which is too much for fewer than {bound} machines."


def sentence(problem: Balancing | Packing, proof: Proof, bound: Number | None, subject: Subject | None) -> str:
    if proof["rule"] == "homeless" and subject is not None:
        return _homeless(problem, subject)
    if isinstance(problem, Packing):
        return _packing(problem, proof, brief(bound or 0))
    return _balancing(problem, proof, brief(bound or 0), subject)
