"""What the user asks to have read, in the same words from the command line and from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import checked
from fptsched.model.numbers import Number
from fptsched.reading.cells import dates
from fptsched.reading.cells.hours import Hours
from fptsched.reading.cells.units import UNITS, Calendar
from fptsched.reading.options import Options

_CHOICES = {
    "--decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "--date-order": {"dmy": "dmy", "mdy": "mdy"},
    "--by": {"file": "file"},
    "--priority": {"weight": "weight", "rank": "rank"},
}


class File(NamedTuple):
    """The path "-" is standard input."""

    path: str


def is_table(given: object) -> bool:
    """Whether it is a file or a frame."""
    return isinstance(given, File) or hasattr(given, "columns")


def _choice(flag: str, given: str | None) -> str | None:
    if given is not None and given not in _CHOICES[flag]:
        raise unknown(flag, given, _CHOICES[flag])
    return given and _CHOICES[flag][given]


@dataclass
class Request:
    """Each of `jobs`, `machines` and `setups` is a `File`, a frame, or the value that the problem takes.

    `machines` may also be FROM_TABLE or UNLIMITED. `resources` and `supplies` are the names that the user gave.
    The fields from `hours` on are the options of those names.
    """

    kind: str
    jobs: Any
    machines: Any = None
    setups: Any = None
    objective: str | None = None
    resources: Sequence[str] = ()
    supplies: Sequence[str] = ()
    max_rejected: int | None = None
    even: Mapping[str, Number] = field(default_factory=dict)
    maximize: bool = False
    deadline: Any = None
    kerf: Any = None
    hours: Sequence[str] = ()
    off: Sequence[Any] = ()
    column: Mapping[str, str] = field(default_factory=dict)
    ignore_column: Sequence[str] = ()
    start: Any = None
    unit: str | None = None
    due_at: Any = None
    priority: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    machines_sheet: str | None = None
    setups_sheet: str | None = None
    visible_only: bool = False
    keep_totals: bool = False
    more: Sequence[str] = ()  # the paths of further test reports
    by: str | None = None
    only: str | None = None

    def common_hours(self) -> Hours | None:
        return checked("--hours", Hours.parse, "; ".join(self.hours)) if self.hours else None

    def options(self) -> Options:
        """Checked, and as the table of jobs takes them."""
        if self.unit is not None and self.unit.lower() not in UNITS:
            raise unknown("--unit", self.unit, ["ms", "s", "min", "h", "d", "w"])
        _choice("--by", self.by)
        return Options(
            sheet=self.sheet,
            encoding=self.encoding,
            delimiter=self._delimiter(),
            decimal=_choice("--decimal", self.decimal),
            date_order=_choice("--date-order", self.date_order),
            calendar=Calendar(None if self.unit is None else UNITS[self.unit.lower()], self._start()),
            due_at=self._due_at(),
            priority=_choice("--priority", self.priority),
            visible_only=self.visible_only,
            keep_totals=self.keep_totals,
        )

    def _delimiter(self) -> str | None:
        delimiter = "\t" if self.delimiter in ("tab", "\\t") else self.delimiter
        if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
            raise InputError(f"--delimiter must be one character or 'tab', not {quote(delimiter)}")
        return delimiter

    def _start(self) -> datetime | None:
        if self.start is None:
            return None
        return checked("--start", lambda given: dates.start_of(given, self.date_order), self.start)

    def _due_at(self) -> timedelta | None:
        if (due_at := dates.time_of_day(self.due_at)) is None and self.due_at is not None:
            raise InputError(f"--due-at must be a time of day such as 17:00, not {quote(self.due_at)}")
        return due_at
