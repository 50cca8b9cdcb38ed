"""Write a proof of a result in the time that its search has left, or say in the result why there is none."""

import threading
from dataclasses import replace

from fptsched.model.errors import InputError
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.proving.writing import write_proof
from fptsched.runtime.budget import Budget, Declined
from fptsched.solving.supervise import supervise
from fptsched.verify.proofs.view import Unfit

_LEAST = 0.15  # seconds, so that a search that ran to its limit can still hand over a certificate


def with_proof(problem: Problem, result: Result, path: str, seconds: float) -> Result:
    """The result, which stands whatever becomes of its proof."""
    if result.stopped == "interrupt":
        return _without(result, "the search was interrupted")
    if result.bound is None and result.status != "infeasible":
        return _without(result, "there is no bound to prove")
    budget = Budget(max(seconds, _LEAST))
    ending: list[str | None] = []

    def work() -> None:
        try:
            write_proof(problem, result, path, budget)
            ending.append(None)
        except (Unfit, InputError, Declined) as reason:
            ending.append(str(reason))

    stopped = supervise(work, budget, threading.Event(), lambda: None)
    if ending:
        return result if ending[0] is None else _without(result, ending[0])
    if stopped == "interrupt":
        return _without(replace(result, stopped=stopped), "it was interrupted")
    return _without(result, "the time limit came first" if stopped == "time limit" else "it would take too much memory")


def _without(result: Result, why: str) -> Result:
    return replace(result, reason=" ".join(filter(None, [result.reason, f"No proof was written: {why}."])))
