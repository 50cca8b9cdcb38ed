"""What `solve` returns."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from fptsched.model import services
from fptsched.model.advice import Conflict, Gain
from fptsched.model.errors import InputError
from fptsched.model.numbers import Number
from fptsched.model.problems import Problem

STATUSES = ("optimal", "within_gap", "feasible", "infeasible", "unknown")
PROOF_KINDS = ("certificate", "search", "mip", "cp")


class _Formattable(Fraction):
    """Before Python 3.12, a `Fraction` takes no format such as `.2f`."""

    __slots__ = ()

    def __format__(self, spec: str, /) -> str:
        digits = 50 + len(str(self.numerator))
        return (
            format(Context(prec=digits).divide(Decimal(self.numerator), self.denominator), spec) if spec else str(self)
        )

    def __repr__(self) -> str:
        return f"Fraction({self.numerator}, {self.denominator})"


class _Entry:
    """Lets an entry be read as its JSON is, `entry["count"]`, as well as by attribute."""

    __slots__ = ()

    def __getitem__(self, name: str) -> Any:
        if name not in self.__dataclass_fields__:  # type: ignore[attr-defined]
            raise KeyError(name)
        return getattr(self, name)


@dataclass(slots=True)
class MachineLoad(_Entry):
    """`count` machines of one kind, each of which runs `jobs` ({name: copies}) and stops at `finish`."""

    name: str
    count: int
    finish: Number
    jobs: dict[str, int]


@dataclass(slots=True)
class Run(_Entry):
    """A stretch of time given to a job: a piece of one copy, or `count` whole copies back to back.

    Where the problem has machines, it runs on number `unit` of the kind `machine`. `setup` is the time paid before it,
    and `mode` the one that it takes, from 1, if the job has modes.
    """

    job: str
    start: Number
    end: Number
    count: int = 1
    machine: str | None = None
    unit: int | None = None
    setup: Number | None = None
    mode: int | None = None

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name in self.__slots__ if (value := getattr(self, name)) is not None)
        return f"Run({', '.join(given)})"


class Proof(dict[str, Any]):
    """What a bound rests on: `kind`, and for a certificate its `rule` and data."""

    @property
    def kind(self) -> str:
        return self["kind"]


@dataclass(frozen=True)
class Progress:
    """The best value and bound so far, either of which may still be None."""

    value: Number | None
    bound: Number | None
    seconds: float


@dataclass(frozen=True)
class Result:
    """A schedule with its value and a bound that no schedule beats. The fields are those of the JSON."""

    problem: str
    status: str
    value: Number | None = None
    bound: Number | None = None
    proof: Proof | None = None
    method: str = ""
    seconds: float = 0.0
    reason: str | None = None
    gap: Number = 0
    stopped: str | None = None
    machines: list[MachineLoad] | None = field(default=None, repr=False)
    schedule: list[Run] | None = field(default=None, repr=False)
    rejected: dict[str, int] | None = field(default=None, repr=False)
    fingerprint: str | None = field(default=None, repr=False)
    format: int = field(default=1, repr=False)
    summary: dict[str, Any] | None = field(default=None, repr=False, kw_only=True)
    not_used: list[str] | None = field(default=None, repr=False, kw_only=True)
    conflict: Conflict | None = field(default=None, repr=False, kw_only=True)
    what_if: list[Gain] | None = field(default=None, repr=False, kw_only=True)
    _source: Problem | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if sys.version_info < (3, 12):
            for name in ("value", "bound"):
                if type(number := getattr(self, name)) is Fraction:
                    self.__dict__[name] = _Formattable(number)

    def __str__(self) -> str:
        return services.provided.result_text(self._source, self)

    def to_json(self) -> str:
        """The text of a result file, which `parse_result` reads back unchanged."""
        return services.provided.result_to_json(self)

    def to_frame(self, problem: Problem | None = None) -> Any:
        """One row for each job, as a pandas frame, or a Polars frame if pandas is not installed.

        A result read from JSON needs its `problem`.
        """
        return services.provided.result_frame(self._own(problem), self)

    def save(self, path: str | os.PathLike[str], problem: Problem | None = None) -> None:
        """Write .json, .csv, .xlsx or .html, by the extension. A result read from JSON needs its `problem`."""
        if (path := os.fspath(path)).lower().endswith(".json"):
            services.provided.write_text(path, self.to_json())
        else:
            services.provided.save_result(self._own(problem), self, path)

    def _own(self, problem: Problem | None) -> Problem:
        if (problem := problem or self._source) is None:
            raise InputError("a result read from JSON does not hold its jobs; pass the problem")
        return problem

    def _repr_html_(self) -> str | None:
        return None if self._source is None else services.provided.notebook_page(self._source, self)
