"""Check what can be checked of the bound of a sequencing, or of a claim that it has no schedule."""

from collections.abc import Mapping
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.jobs import Job, Machine
from fptsched.model.numbers import Number
from fptsched.model.problems import Balancing, Selection, Sequencing, kinds_of, rules_of
from fptsched.model.rules import Rule
from fptsched.verify import loads_certificates
from fptsched.verify.faults import require
from fptsched.verify.one_machine import RULES

_UNTIMED = frozenset({Rule.ORDERING, Rule.BOTTLENECK, Rule.MACHINES, Rule.SPEEDS, Rule.UNRELATED, Rule.CURVES})
_HINDRANCES = frozenset({Rule.LINKS, Rule.WINDOWS, Rule.MODES, Rule.GROUPS, Rule.CALENDARS})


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


def _check_as_balancing(problem: Any, bound: Number | None, proof: Mapping[str, Any], allowance: int) -> None:
    """A makespan without timed rules is a balancing's, except that a machine that stays idle does not count."""
    untimed = getattr(problem, "objective", None) == "makespan" and rules_of(problem) <= _UNTIMED
    require(untimed and problem.jobs, f"the certificate has the unknown rule {quote(proof.get('rule'))}")
    machines = [Machine(kind.name, kind.count, kind.speed, kind.ready) for kind in kinds_of(problem)]
    jobs = [Job(job.name, job.time, job.count) for job in problem.jobs]
    last = max(machine.ready for machine in machines)
    room = sum(machine.count * machine.speed * (last - machine.ready) for machine in machines)
    work = sum(
        job.count * (min(job.time.values(), default=0) if isinstance(job.time, dict) else job.time) for job in jobs
    )
    require(not room or room < work, "the certificate counts machines that may stay idle")
    loads_certificates.check(Balancing(jobs, machines), "feasible", bound, proof, allowance)


def check(
    problem: Sequencing | Selection, status: str, bound: Number | None, proof: Mapping[str, Any], allowance: int
) -> None:
    rule = proof.get("rule") if proof["kind"] == "certificate" else "search"
    if status != "infeasible":
        if rule == "capacity":
            from fptsched.verify.timed_certificates import check_capacity

            check_capacity(problem, bound, proof, allowance)
        elif proof["kind"] == "certificate":
            _check_as_balancing(problem, bound, proof, allowance)
        return
    require(isinstance(problem, Sequencing), "a selection is never infeasible: every job may be left out")
    assert isinstance(problem, Sequencing)
    plain = rules_of(problem) <= RULES
    if rule == "limits":  # sound for any rules, as it only counts
        require(_limits_clash(problem), "the limits do not contradict each other")
    elif rule == "window":
        require(plain, "a certificate of the rule 'window' proves nothing for this problem")
        require(_window_overfull(problem, proof.get("jobs")), "the certificate's jobs fit in their window")
    else:
        require(proof["kind"] != "certificate", f"the certificate has the unknown rule {quote(rule)}")
        hindered = any(_last_end(job) is not None or job.needs or job.time == {} or job.after for job in problem.jobs)
        hindered = hindered or bool(rules_of(problem) & _HINDRANCES)
        require(hindered or _limits_clash(problem), "without deadlines or clashing limits there is a schedule")
