"""What every construction returns."""

from collections.abc import Callable, Iterable, Sized
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.limits import MAX_BYTES, MAX_DIGITS, MAX_ROWS
from fptsched.model.problems import Selection, Sequencing
from fptsched.model.results import Result
from fptsched.verify import verify


@dataclass(frozen=True)
class Reduction:
    """The source problem's answer is yes exactly when the optimum reaches `threshold`."""

    problem: Sequencing | Selection
    threshold: int
    _indices: Callable[[Result], Iterable[int]] = field(repr=False, compare=False)

    def witness(self, result: Result) -> list[int] | None:
        """The indices of the chosen numbers or triples, or None if the answer is no.

        Raises `InputError` for a result that stopped too early to tell.
        """
        verify(self.problem, result)
        sign = -1 if isinstance(self.problem, Selection) else 1
        if result.value is not None and sign * result.value <= sign * self.threshold:
            return sorted(self._indices(result))
        if result.bound is not None and sign * result.bound > sign * self.threshold:
            return None
        raise InputError("the result is not optimal, and leaves the answer open; solve with more time")


def listed(what: str, values: Any, jobs_each: int = 1) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | bytes):
        raise InputError(f"{what} must be a list, not {quote(values)}")
    if isinstance(values, Sized):
        check_size(len(values) * jobs_each, 0)
    return list(islice(values, MAX_ROWS + 1))


def check_size(jobs: int, bits: int) -> None:
    digits = bits * 30_103 // 100_000 + 1
    if jobs > MAX_ROWS or digits > MAX_DIGITS or 3 * jobs * digits > MAX_BYTES:
        raise InputError(
            f"the construction is too large: {jobs:,} jobs"
            + f" with numbers of {digits:,} digits" * (bits > 0)
            + f"; the limits are {MAX_ROWS:,} jobs, {MAX_DIGITS:,} digits and {MAX_BYTES // 10**6} MB"
        )
