"""What a trade consists of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

from fptsched.formats.tables.writing import Sheet
from fptsched.trades.answers import Brief
from fptsched.trades.declaring import Flag, Role
from fptsched.trades.files import Files

Rows = list[list[Any]]


class Part(NamedTuple):
    """One of the tables on a sheet. Its `title` hints at its role."""

    title: str
    rows: Rows


@dataclass(frozen=True)
class Trade:
    """The first of the `roles` must be there, unless a document is. `template` gives the sheets of --template.

    `document` is offered each file's path and bytes, and returns None unless it is one of the trade's own formats.
    Before a header is looked for, `reshape` is offered a sheet's rows, and `divide` those and its name. `extensions`
    are those, beyond the usual ones, that `Answer.write` takes.
    A trade that is not `dated` has no --start, --unit and the like.
    """

    name: str
    roles: Sequence[Role]
    flags: Sequence[Flag]
    build: Callable[[Files], Brief]
    template: Callable[[], Sequence[Sheet]]
    document: Callable[[str, bytes], Any] | None = None
    reshape: Callable[[Rows], Rows] | None = None
    extensions: Sequence[str] = ()
    dated: bool = True
    restates: bool = False  # whether an answer's own sheets hold all that was read, in place of the user's tables
    indented: bool = False  # whether `divide` sees the indents of cells, as spaces
    divide: Callable[[Rows, str], list[Part]] | None = None


def trade_named(name: str) -> Trade:
    return import_module(f"fptsched.trades.{name}.trade").TRADE
