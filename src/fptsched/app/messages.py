"""What a working process sends back. The page's share of it comes as JSON, which the server only hands on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fptsched.app.desk import Cell, Desk
from fptsched.model.results import Result

Json = dict[str, Any]
PIN = "pin"  # the entry of a card that holds the job's fixed start, where a cell does


class Remark(NamedTuple):
    """A sentence for the user, with `offers` of changes that would act on it, each as its button's label and request.

    Verdicts, errors and the reasons for refusing a change are all lists of remarks.
    """

    text: str
    offers: tuple[tuple[str, Json], ...] = ()


class Entry(NamedTuple):
    """A value that can be edited, and the cells that hold it. A column that must be added first has a `meaning`."""

    label: str
    text: str
    cells: list[Cell]
    meaning: str | None = None
    note: str = ""


class Card(NamedTuple):
    """What can be changed of one job. `pin` is its fixed start, if it has one."""

    title: str
    entries: dict[str, Entry]
    pin: str = ""
    can_be_pinned: bool = False


class Crew(NamedTuple):
    """A work centre, or a person. How `many` there are is changed in its table's `entry`, or else by a setting."""

    many: float
    entry: Entry | None = None


@dataclass
class Levers:
    """What can be changed from the plan: the jobs, by the ids of their bars; and who or what does them.

    `absentees` can be marked away. `decisions` are the pins and absences that stand, each with an offer to drop it.
    """

    cards: dict[str, Card] = field(default_factory=dict)
    crews: dict[str, Crew] = field(default_factory=dict)
    absentees: list[str] = field(default_factory=list)
    decisions: list[Remark] = field(default_factory=list)


class Layout(NamedTuple):
    """Of one table: the key and the heading of each column, its last row, and the meanings that a column can have.

    Several columns can share one of the `shared` meanings.
    """

    title: str
    columns: dict[int | str, str]
    last_row: int
    meanings: list[str]
    shared: list[str]
    roles: list[str]


@dataclass
class Read:
    """The files as they were understood. `settings` are those that count, with what a workbook has kept."""

    desk: Desk
    shown: bytes
    layouts: dict[str, Layout]
    settings: dict[str, list[str]]
    levers: Levers
    error: Remark | None


class Figure(NamedTuple):
    """Less of it is better, unless `sign` is -1."""

    number: float
    text: str
    sign: int = 1


class Place(NamedTuple):
    """Where and when a job runs. `moment` is for comparing, and `start` for reading."""

    machine: str
    moment: float
    start: str
    copies: int = 1


class Outline(NamedTuple):
    """What two plans are compared by. The first of the `figures` is the one that was made best."""

    figures: dict[str, Figure]
    places: dict[str, Place]
    is_best: bool


class Sought(NamedTuple):
    """A result, the `hint` that it was sought from, and the moment that its time 0 stands for."""

    result: Result
    hint: Result | None
    start: str | None
    caveats: Sequence[str] = ()  # a search may add to those of the reading


class Planned(NamedTuple):
    """A plan; or that there is none, with the `reasons` for it."""

    sought: Sought
    outline: Outline
    reasons: list[Remark]
    shown: bytes


class Pulse(NamedTuple):
    """How far a search has come. `proved` is the bound in words."""

    seconds: float
    value: float | None
    bound: float | None
    proved: str


class Saved(NamedTuple):
    content: bytes


class Failed(NamedTuple):
    """The process could not do its job, or ended before it had."""

    why: str


STOPPED_EARLY = Failed("It was stopped before there was a plan.")
