"""What a user asks of a trade, in the same words from the command line and from Python."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import checked, label, names, switch
from fptsched.reading.cells.headings import key_of
from fptsched.reading.options import Options
from fptsched.reading.request import File, Request
from fptsched.trades.declaring import Flag, Role
from fptsched.trades.trade import Trade

DATED = ("start", "unit", "due_at", "priority", "date_order")
SPELLING = ("sheet", "decimal", "delimiter", "encoding", "visible_only", "keep_totals")


@dataclass
class Asked:
    """Each of the `sources` is a `File` or a frame. `column` has pairs of [TABLE.]field and heading.

    `command` holds the words that the user typed, if any, so that a remedy can be the same command with more.
    """

    trade: Trade
    sources: Sequence[Any]
    given: dict[str, Any]
    options: Options
    column: Sequence[tuple[str, str]] = ()
    ignore_column: Sequence[str] = ()
    strict: bool = False
    command: Sequence[str] = field(default_factory=list)
    reading: Mapping[str, Any] = field(default_factory=dict)  # the keywords that `options` are made of

    def with_kept(self, kept: Sequence[tuple[str, str]]) -> tuple["Asked", list[str]]:
        """With the start, the unit and the like that a workbook of ours has kept and are not given now; and a note."""
        wanted = [*(DATED if self.trade.dated else ()), *["decimal"] * (len(self.sources) == 1)]  # others may differ
        more = {name: value for name, value in kept if name in wanted and name not in self.reading}
        reading = {**self.reading, **more}
        notes = [
            f"--{name.replace('_', '-')} is {quote(own)}, as the workbook has kept it" for name, own in more.items()
        ]
        return replace(self, reading=reading, options=Request(self.trade.name, None, **reading).options()), notes

    def input_paths(self) -> list[str]:
        named = [self.given[flag.keyword] for flag in self.trade.flags if flag.kind == "file"]
        paths = [os.fspath(path) for path in named if isinstance(path, str | os.PathLike)]
        return [source.path for source in self.sources if isinstance(source, File)] + paths

    def meant_by(self, target: str) -> list[tuple[Role, str]]:
        """The roles and fields that the [TABLE.]field of --column can mean."""
        table, _, name = target.rpartition(".")
        roles = [role for role in self.trade.roles if not table or key_of(role.name) == key_of(table)]
        if not roles:
            raise unknown("table in --column", table, [role.name for role in self.trade.roles])
        found = [(role, own) for role in roles for own in role.fields if key_of(own) == key_of(name)]
        if not found:
            raise unknown("field in --column", name, dict.fromkeys(own for role in roles for own in role.fields))
        return found


def _source(given: Any) -> Any:
    if isinstance(given, str | os.PathLike):
        return File(os.fspath(given))
    if not hasattr(given, "columns"):
        raise InputError(f"a table must be a path or a frame, not {quote(given)}")
    return given


def _value(flag: Flag, given: Any) -> Any:
    if flag.kind in ("on", "off"):
        return flag.kind == "off" if given is None else checked(flag.keyword, switch, given)
    if flag.kind == "list":
        return [] if given is None else list(given) if isinstance(given, list | tuple | set) else [given]
    return given


def _pairs(given: Any) -> list[tuple[str, str]]:
    if not isinstance(given, Mapping | list):
        raise InputError(f"must be a mapping from field to heading, not {quote(given)}")
    listed = given.items() if isinstance(given, Mapping) else given
    return [(label(name), title) for name, titles in listed for title in names(titles)]


def keywords_of(trade: Trade) -> list[str]:
    own = [flag.keyword for flag in trade.flags]
    return [*own, *(DATED if trade.dated else ()), *SPELLING, "column", "ignore_column", "strict"]


def ask(trade: Trade, sources: Sequence[Any], keywords: Mapping[str, Any]) -> Asked:
    known = keywords_of(trade)
    for name in (name for name in keywords if name not in known):
        raise unknown("keyword", name, known)
    tables = [_source(own) for given in sources for own in (given if type(given) in (list, tuple) else [given])]
    if not tables:
        raise InputError("give at least one table; --template FILE.xlsx writes one to fill in")
    if sum(isinstance(table, File) and table.path == "-" for table in tables) > 1:
        raise InputError("standard input can hold only one of the tables")
    given = {name: value for name, value in keywords.items() if value is not None}
    reading = {name: given[name] for name in (*(DATED if trade.dated else ()), *SPELLING) if name in given}
    for name in reading.keys() - {"start", "due_at"}:
        reading[name] = checked(name, switch if name in ("visible_only", "keep_totals") else label, reading[name])
    return Asked(
        trade,
        tables,
        {flag.keyword: _value(flag, given.get(flag.keyword)) for flag in trade.flags},
        Request(trade.name, None, **reading).options(),
        checked("column", _pairs, given.get("column", {})),
        checked("ignore_column", names, given.get("ignore_column", ())),
        checked("strict", switch, given.get("strict", False)),
        reading=reading,
    )
