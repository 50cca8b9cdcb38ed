"""How a trade states its tables, their headings, and its options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from fptsched.reading.cells.headings import Heading
from fptsched.reading.cells.signs import Look
from fptsched.reading.layout.naming import Match


@dataclass(frozen=True)
class Field:
    """The headings of one field, as lists with commas, in any language. Case, accents, spaces and units do not matter.

    A `clear` heading is taken whatever its cells are. A `loose` one is taken if no clear one is there, and its cells
    are what the field `holds`. Last comes a heading with a word of `within` and none of `unless`, if its cells suit.
    Such a word written as -lange also ends a compound, which must not begin with a word of `unless`.
    A heading that names a unit matches only if that is one of `measures`: time, length, money, percent, rate, other.

    Of several columns that match equally well, `rivals` takes "all" (see `Table.all_of`) or the one "first" in the
    list, or is an "error" that asks for --column. An unused column with one of the `looks` is offered this field.
    """

    clear: str
    loose: str = ""
    within: str = ""
    unless: str = ""
    holds: Literal["anything", "numbers", "text", "dates"] = "anything"
    measures: tuple[str, ...] = ()
    rivals: Literal["error", "first", "all"] = "error"
    looks: tuple[Look, ...] = ()


@dataclass(frozen=True)
class Role:
    """A kind of table. `name` is the TABLE of --column TABLE.field=Heading.

    A table can have the role if it has a field from each entry of `needs`, such as ("order", "time|rate"). Roles go
    where they explain most columns. A word of `titles` in the name of the sheet or file counts as two columns, and
    `fit`, given the `Table`, may add or take away more, or return None to refuse. With `several`, more than one table
    may have the role. `key` lists the fields that name a row, by which other columns may refer to it.
    If the first role is `continued`, so that one table may come in several files, all with its headings have it.
    `matches` is asked about a heading that is in no field's lists.
    """

    name: str
    fields: Mapping[str, Field]
    needs: Sequence[str] = ()
    titles: str = ""
    key: Sequence[str] = ("name",)
    several: bool = False
    fit: Callable[[Any], float | None] | None = None
    matches: Callable[[Heading], list[Match]] | None = None
    continued: bool = False


class Flag(NamedTuple):
    """An option of the verb, and the keyword of its function. `Files.given` has its value, under the keyword.

    That is text from the command line, and anything from Python; None if it is not given. A "list" is repeatable, and
    always a list. An "on" switch is False unless given, and an "off" one True. A "file" is never overwritten.
    """

    flag: str
    keyword: str
    help: str
    metavar: str | None = None
    kind: Literal["value", "list", "on", "off", "file"] = "value"
    short: str | None = None
    kept: bool = False  # a plan's workbook holds its value, for when it is read again
