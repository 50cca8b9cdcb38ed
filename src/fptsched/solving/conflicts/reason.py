"""An infeasible outcome, with its conflict found and said."""

import re
from dataclasses import replace

from fptsched.model.advice import Conflict
from fptsched.model.errors import quote
from fptsched.model.problems import Problem, Sequencing
from fptsched.model.results import Proof, Result
from fptsched.reading.origin import origin_of
from fptsched.solving.conflicts.search import find_conflict
from fptsched.solving.conflicts.wording import Telling
from fptsched.solving.voice import Voice


def _fits(reason: str, problem: Problem, conflict: Conflict) -> bool:
    """Whether the proof's own words add a figure or a name, and blame no job or deadline outside the conflict."""
    if conflict.minimal and not re.search(r"[0-9']", reason):
        return False
    if not isinstance(problem, Sequencing):
        return True  # they are sums over all jobs
    inside = set(conflict.jobs)
    if "deadline" in reason and any(job.deadline is None for job in problem.jobs if job.name in inside):
        return False
    return not any(quote(job.name) in reason for job in problem.jobs if job.name not in inside)


def _reason(problem: Problem, reason: str, conflict: Conflict) -> str:
    telling = Telling(conflict, Voice(problem, origin_of(problem).calendar))
    if telling.is_vague:
        return f"{reason} {telling.remedy()}".rstrip()
    return f"{reason} " * _fits(reason, problem, conflict) + telling.text()


def with_conflict(problem: Problem, result: Result, took: float, deadline: float) -> Result:
    proof = result.proof or Proof()
    suspects = [name for name in [proof.get("job"), *proof.get("jobs", ())] if isinstance(name, str)]
    conflict, is_interrupted = find_conflict(problem, suspects, took, deadline)
    reason = result.reason if conflict is None else _reason(problem, result.reason or "", conflict)
    return replace(result, conflict=conflict, reason=reason, stopped="interrupt" if is_interrupted else result.stopped)
