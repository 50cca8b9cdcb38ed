"""What a problem remembers of the table that it came from, so that its result can speak the user's language."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fptsched.model.numbers import Number
from fptsched.model.problems import Problem
from fptsched.reading.cells.units import Calendar

if TYPE_CHECKING:  # `solve` needs an origin, and should not wait for the readers to load
    from fptsched.reading.columns.carried import Carried


@dataclass
class Origin:
    """It is no part of the problem: it is neither saved nor compared."""

    calendar: Calendar = field(default_factory=Calendar)
    carried: list["Carried"] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)  # how the tables were read
    warnings: list[str] = field(default_factory=list)  # those lines of it that may spoil the result
    caveat: str = ""  # the rules that were not honoured
    not_used: list[str] | None = None  # the headings of the columns that were not used
    doubts: list[str] = field(default_factory=list)  # and what the verdict says of them
    due_on_days: bool = False  # whether a due date at midnight stands for the day that ends then
    undated: frozenset[str] = frozenset()  # the jobs whose due date was left blank
    rows: dict[str, list[int]] = field(default_factory=dict)  # in `carried`, of each job's modes, if any job has some
    sign: int = 1  # -1 where the costs are scores with their sign turned
    within: Number | None = None  # the deadline is still to be set, at this share above the least makespan


def attach(problem: Problem, origin: Origin) -> None:
    problem.__dict__["_origin"] = origin


def origin_of(problem: Problem) -> Origin:
    return problem.__dict__.get("_origin") or Origin()
