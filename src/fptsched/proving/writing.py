"""Write a proof file: from the result's certificate if that can be recomputed, or by the first view that serves."""

from math import inf
from typing import BinaryIO

from fptsched.formats import atomic
from fptsched.formats.jsontext import dumps
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.proving.columns import Columns
from fptsched.proving.priced import Choices, Packings, Routes
from fptsched.proving.ratings import Ratings
from fptsched.proving.tree import Guide, Hopeless, write_tree
from fptsched.proving.trials import InTurn, ListFirst
from fptsched.runtime.budget import Budget
from fptsched.verify.certificates import certifies
from fptsched.verify.proofs.replay import HEADING, MAX_LINE, view_of
from fptsched.verify.proofs.view import MAX_DIGITS, Unfit, needs

GUIDES: dict[str, type[Guide]] = {  # in the order in which they are tried
    "subsets": InTurn,
    "rejections": InTurn,
    "shops": Ratings,
    "paths": Routes,
    "picks": Choices,
    "patterns": Columns,
    "knapsacks": Packings,
    "sums": Ratings,
    "placements": InTurn,
    "lists": ListFirst,
}
_FIRST = {"subsets": inf, "placements": 8, "lists": 6}  # copies, up to which trying everything comes first
_LAST = {"sums": 9}  # and up to which a view whose tree grows with the times comes last


def write_proof(problem: Problem, result: Result, path: str, budget: Budget) -> None:
    """The file is replaced whole or not at all. Raises `Unfit` if no view serves, and `Stopped` if time runs out."""
    needs(max(map(abs, (result.bound or 0).as_integer_ratio())) < 10**MAX_DIGITS, "the bound has too many digits")
    with atomic.replacing(path) as stream:
        claim = "infeasible" if result.bound is None else f"bound {result.bound}"
        stream.write(f"{HEADING}\n{claim}\n".encode())
        if not _certificate(problem, result, stream):
            _tree(problem, result, stream, budget)
        stream.write(b"end\n")
        budget.check()


def _certificate(problem: Problem, result: Result, stream: BinaryIO) -> bool:
    if result.proof is None or not certifies(problem, result.status, result.bound, result.proof):
        return False
    line = f"certificate {dumps(result.proof)}\n".encode()
    return len(line) <= MAX_LINE and bool(stream.write(line))


def _in_turn(copies: int) -> list[str]:
    return sorted(GUIDES, key=lambda name: (copies > _FIRST.get(name, -1), copies <= _LAST.get(name, -1)))


def _tree(problem: Problem, result: Result, stream: BinaryIO, budget: Budget) -> None:
    beginning = stream.tell()
    reason = Unfit("the checker has no argument for a problem of this kind and size")
    for name in _in_turn(sum(job.count for job in problem.jobs)):
        try:
            stream.write(f"view {name}\n".encode())
            return write_tree(GUIDES[name](view_of(name, problem, result.bound, budget)), stream)
        except Unfit as failure:
            reason = failure if isinstance(failure, Hopeless) else reason
            stream.seek(beginning)
            stream.truncate()
    raise reason
