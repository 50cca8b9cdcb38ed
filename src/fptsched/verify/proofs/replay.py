"""Replay a proof file, a line at a time."""

import os
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import BinaryIO

from fptsched.formats.documents import parse_result
from fptsched.model.errors import InputError, InvalidSchedule, quote
from fptsched.model.numbers import Number, simplest
from fptsched.model.problems import Problem, rules_of
from fptsched.model.results import Proof, Result
from fptsched.model.rules import spelt
from fptsched.runtime.budget import Budget
from fptsched.verify.certificates import certifies
from fptsched.verify.faults import require
from fptsched.verify.proofs.knapsacks import Knapsacks
from fptsched.verify.proofs.lists import Lists
from fptsched.verify.proofs.paths import Paths
from fptsched.verify.proofs.patterns import Patterns
from fptsched.verify.proofs.picks import Picks
from fptsched.verify.proofs.placements import Placements
from fptsched.verify.proofs.rejections import Rejections
from fptsched.verify.proofs.shops import Shops
from fptsched.verify.proofs.subsets import Subsets
from fptsched.verify.proofs.sums import Sums
from fptsched.verify.proofs.view import MAX_DIGITS, Box, Unfit, View, needs

HEADING = "fptsched proof 1"
MAX_BYTES = 500_000_000
MAX_LINE = 20_000_000
MAX_DEPTH = 10_000
MAX_PRICES = 200_000
MAX_HELD = 100_000_000  # variables in all the boxes that wait
VIEWS: dict[str, type[View]] = {
    view.name: view for view in (Placements, Patterns, Knapsacks, Lists, Subsets, Rejections, Shops, Sums, Paths, Picks)
}
_WHOLE = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}")
_RATIO = re.compile(rf"{_WHOLE.pattern}(/(?!0)[0-9]{{1,{MAX_DIGITS}}})?")


def view_of(name: str, problem: Problem, bound: Number | None, budget: Budget) -> View:
    needs(name in VIEWS, "there is no such view")
    further = rules_of(problem) - VIEWS[name].rules
    needs(not further, f"it is not for {spelt(further)}")
    return VIEWS[name](problem, bound, budget)


def deepest(root: Box) -> int:
    return min(MAX_DEPTH, MAX_HELD // max(1, len(root.low)))


def replay(problem: Problem, result: Result, path: str) -> None:
    """Raise `InvalidSchedule` unless the file proves the result's bound, or its infeasibility."""
    require(result.bound is not None or result.status == "infeasible", "the result claims nothing for a proof to show")
    try:
        with open(path, "rb") as stream:
            require(os.fstat(stream.fileno()).st_size <= MAX_BYTES, f"the proof has more than {MAX_BYTES:,} bytes")
            lines = _Lines(stream)
            try:
                _replay(problem, result, lines)
            except InvalidSchedule as fault:
                raise InvalidSchedule(f"the proof fails at line {lines.number:,}: {fault}") from None
    except _Misshapen as fault:
        raise InvalidSchedule(f"the proof fails: {fault}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None


class _Misshapen(Exception):
    """A fault of the whole file, and not of one line."""


class _Lines:
    def __init__(self, stream: BinaryIO) -> None:
        self.stream, self.number, self.size = stream, 0, 0

    def next(self) -> tuple[str, str]:
        """Its first word, and the rest."""
        line = self.stream.readline(MAX_LINE + 1)
        self.number, self.size = self.number + 1, self.size + len(line)
        require(line, "it is cut short")
        require(len(line) <= MAX_LINE, f"a line has at most {MAX_LINE:,} bytes")
        require(self.size <= MAX_BYTES, f"a proof has at most {MAX_BYTES:,} bytes")
        word, _, rest = line.decode("utf-8", "replace").rstrip("\r\n").partition(" ")
        return word, rest

    def skim(self, most: int) -> None:
        """Refuse a tree that is cut short or too deep before any work goes into it. A pipe cannot be read twice."""
        if not self.stream.seekable():
            return
        place, depth = self.stream.tell(), 1
        self.stream.seek(max(0, self.stream.seek(0, os.SEEK_END) - len(b"\nend\r\n")))
        if not self.stream.read().rstrip(b"\r\n").endswith(b"\nend"):
            raise _Misshapen('its last line is not "end": it is cut short, or has been added to')
        self.stream.seek(place)
        while depth and (line := self.stream.readline(MAX_LINE)).startswith((b"split", b"closed", b"prices")):
            depth += line.startswith(b"split") - line.startswith(b"closed")
            if depth > most:
                raise _Misshapen(f"more than {most:,} cases are open at once")
        self.stream.seek(place)


def _replay(problem: Problem, result: Result, lines: _Lines) -> None:
    require(" ".join(lines.next()) == HEADING, f"it does not begin with {quote(HEADING)}")
    bound = _claim(problem, result, *lines.next())
    word, rest = lines.next()
    if word == "certificate":
        _certificate(problem, bound, rest)
    else:
        require(word == "view", "expected a view or a certificate")
        try:
            _tree(view_of(rest, problem, bound, Budget()), lines)
        except Unfit as reason:
            raise InvalidSchedule(f"the view {quote(rest)} does not fit: {reason}") from None
    require(lines.next() == ("end", "") and not lines.stream.read(1), "it goes on after its last case")


def _claim(problem: Problem, result: Result, word: str, rest: str) -> Number | None:
    if result.status == "infeasible":
        require((word, rest) == ("infeasible", ""), "it does not claim that there is no schedule")
        return None
    require(word == "bound" and _RATIO.fullmatch(rest), "expected a bound")
    bound = simplest(Fraction(rest))
    assert result.bound is not None
    enough = bound <= result.bound if problem.kind == "selection" else bound >= result.bound
    require(enough, "it is for a weaker bound than the result's")
    return bound


def _certificate(problem: Problem, bound: Number | None, text: str) -> None:
    try:
        proof = parse_result(
            f'{{"format": 1, "problem": "{problem.kind}", "status": "unknown", "proof": {text}}}'
        ).proof
    except InputError as error:
        raise InvalidSchedule(f"its certificate cannot be read: {error}") from None
    status = "infeasible" if bound is None else "feasible"
    require(certifies(problem, status, bound, proof or Proof()), "its certificate cannot be recomputed")


def _numbers(text: str) -> Iterator[int]:
    for found in re.finditer(r"[^ ]+", text):
        require(_WHOLE.fullmatch(found[0]), "expected whole numbers")
        yield int(found[0])


def _tree(view: View, lines: _Lines) -> None:
    """Every line must make headway, so a file cannot keep the checker busy by repeating itself."""
    waiting = [view.root()]
    lines.skim(most := deepest(waiting[0]))
    while waiting:
        box = waiting.pop()
        alive = view.narrow(box)
        word, rest = lines.next()
        while alive and word == "prices":
            require(rest.count(" ") <= MAX_PRICES, "there are too many prices")
            left = view.priced(box, list(_numbers(rest)))
            require(left is not None, "the prices rule nothing out")
            alive, (word, rest) = bool(left), lines.next()
        if (word, rest) == ("closed", ""):
            require(not alive, "this case is said to be closed, but is not")
            continue
        require(alive, "this case is closed, but the proof does not say so")
        require(word == "split" and rest.count(" ") == 1 and rest == rest.strip(), "expected a split or a closed case")
        variable, value = _numbers(rest)
        require(0 <= variable < len(box.low), "there is no such variable")
        require(int(box.low[variable]) <= value < int(box.high[variable]), "one side of the split is empty")
        require(len(waiting) < most, f"more than {most:,} cases are open at once")
        waiting += reversed(box.halves(variable, value))
