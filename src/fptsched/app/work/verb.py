"""What the app needs of a verb."""

import shlex
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import chain, count
from typing import Any, NamedTuple

from fptsched.app.desk import Desk
from fptsched.app.messages import Figure, Json, Levers, Place, Sought
from fptsched.app.work.sheets import Sheets
from fptsched.model.errors import InputError
from fptsched.model.numbers import Number
from fptsched.model.results import Result
from fptsched.reading.cells.units import Calendar

OF_FILES = ("sheet", "delimiter", "encoding", "visible_only")  # settings that mean nothing for a workbook of ours


def as_float(number: Number) -> float:
    return float(max(-1e300, min(number, 1e300)))


class Told(NamedTuple):
    """A result in the verb's words. The first of the `figures` is the one that was made best."""

    result: Result
    headline: str
    verdict: list[str]
    display: Any
    figures: dict[str, Figure]
    places: dict[str, Place]


def place_at(calendar: Calendar, time: Number, machine: str = "") -> Place:
    if (when := calendar.date_of(time)) is None:
        return Place(machine, as_float(time), f"{as_float(time):,.6g}")
    moment = round((when.replace(tzinfo=None) - when.min).total_seconds())
    return Place(machine, moment, f"{when:%a} {when.day} {when:%b %H:%M}")


class Verb(ABC):
    """Reads a desk, from the words that would be typed for it, and plans from the `hint`.

    Even if `read` fails, `sheets` has the tables as far as they were understood.
    """

    noun = "job"  # what is moved about
    roles: Sequence[str] = ()  # that a table can be given
    shared: Sequence[str] = ()  # the meanings that several columns can have

    def __init__(self, desk: Desk, hint: Result | None) -> None:
        self.desk, self.hint, self.name = desk, hint, desk.verb or ""
        self.sheets = Sheets(desk)
        self.settings = {name: list(values) for name, values in desk.settings.items()}  # with those that were kept
        self.warnings: list[str] = []
        self.notes: list[str] = []

    @property
    def words(self) -> list[str]:
        return [self.name, *self.sources, *self.desk.setting_words(), *self.desk.column_words()]

    @property
    def command(self) -> list[str]:
        """As messages quote it; empty if a setting is refused."""
        try:
            return ["fptsched", *self.words]
        except InputError:
            return []

    @property
    def sources(self) -> Sequence[str]:
        return self.desk.files

    @property
    def is_edited(self) -> bool:
        """Whether only the workbook can say all that the desk does."""
        return bool(self.desk.cells or self.desk.removed or self.desk.roles)

    @abstractmethod
    def words_for(self, workbook: str) -> list[str]:
        """Those that plan from the app's workbook."""

    def commands(self) -> Json:
        """That which does the same as the desk, and the name under which the page saves its files."""
        stems = chain(["plan"], (f"plan-{number}" for number in count(2)))
        stem = next(own for own in stems if f"{own}.xlsx" not in self.desk.files)
        words = self.words_for(f"{stem}.xlsx") if self.is_edited else [*self.words, "-o", f"{stem}.xlsx"]
        return {
            "stem": stem,
            "line": shlex.join(["fptsched", *words, "-o", f"{stem}.html"]),
            "isEdited": self.is_edited,
        }

    @abstractmethod
    def read(self) -> None: ...

    @property
    @abstractmethod
    def calendar(self) -> Calendar: ...

    @property
    def start(self) -> str | None:
        return None if self.calendar.start is None else self.calendar.start.isoformat(" ")

    @abstractmethod
    def levers(self) -> Levers: ...

    @abstractmethod
    def solve(self, **settings: Any) -> Result: ...

    @abstractmethod
    def what_if(self, sought: Sought, seconds: float, threads: int | None) -> Result:
        """The result with what would help most."""

    def so_far(self, result: Result) -> Result:
        """From what a `Watcher` of `solve` sees."""
        return result

    @abstractmethod
    def proved(self, bound: Number) -> str: ...

    @abstractmethod
    def tell(self, result: Result) -> Told: ...

    def sought(self, result: Result) -> Sought:
        return Sought(result, self.hint, self.start)

    @abstractmethod
    def save(self, sought: Sought, path: str) -> None: ...
