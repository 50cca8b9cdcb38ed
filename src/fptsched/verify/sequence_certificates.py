"""Check what can be checked of a claim that a one-machine problem has no schedule."""

from collections.abc import Mapping
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number
from fptsched.model.problems import Selection, Sequencing, rules_of
from fptsched.model.rules import Rule
from fptsched.verify.faults import require

_ONE_MACHINE = frozenset(
    {Rule.ORDERING, Rule.RELEASES, Rule.CURVES, Rule.FUNCTIONS, Rule.REJECTION, Rule.LIMITS, Rule.PREEMPTION}
)
_SOUND_FOR = {"limits": _ONE_MACHINE, "window": _ONE_MACHINE}


def _last_end(job: Job) -> Number | None:
    limits = [job.deadline, job.cost[-1][0] if isinstance(job.cost, tuple) else None]
    return min((limit for limit in limits if limit is not None), default=None)


def _limits_clash(problem: Sequencing) -> bool:
    mandatory = sum(job.count for job in problem.jobs if job.penalty is None)
    total = sum(job.count for job in problem.jobs)
    needed = mandatory if problem.max_rejected is None else max(mandatory, total - problem.max_rejected)
    return problem.max_scheduled is not None and needed > problem.max_scheduled


def _window_overfull(problem: Sequencing, names: Any) -> bool:
    """The jobs must all run, between their first release and their last deadline, and are too long."""
    by_name = {job.name: job for job in problem.jobs}
    if not isinstance(names, list) or not names or not all(type(n) is str and n in by_name for n in names):
        return False
    jobs = [by_name[name] for name in set(names)]
    ends: list[Any] = [_last_end(job) for job in jobs]
    if None in ends or any(job.penalty is not None for job in jobs):
        return False
    return min(job.release for job in jobs) + sum(job.time * job.count for job in jobs) > max(ends)


def check(problem: Sequencing | Selection, status: str, bound: Number | None, proof: Mapping[str, Any]) -> None:
    rule = proof.get("rule") if proof["kind"] == "certificate" else "search"
    if status != "infeasible":
        require(proof["kind"] != "certificate", f"the certificate has the unknown rule {quote(rule)}")
        return
    require(isinstance(problem, Sequencing), "a selection is never infeasible: every job may be left out")
    assert isinstance(problem, Sequencing)
    if isinstance(rule, str) and rule in _SOUND_FOR:
        require(rules_of(problem) <= _SOUND_FOR[rule], f"a certificate of the rule {quote(rule)} proves nothing here")
    if rule == "limits":
        require(_limits_clash(problem), "the limits do not contradict each other")
    elif rule == "window":
        require(_window_overfull(problem, proof.get("jobs")), "the certificate's jobs fit in their window")
    else:
        require(rule == "search", f"the certificate has the unknown rule {quote(rule)}")
        timed = any(_last_end(job) is not None for job in problem.jobs)
        require(timed or _limits_clash(problem), "without deadlines or clashing limits there is a schedule")
