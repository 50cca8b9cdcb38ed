"""A pattern drawn to scale in text."""

from collections.abc import Iterator, Sequence
from textwrap import wrap
from typing import NamedTuple

from fptsched.model.numbers import Number
from fptsched.trades.cut.measure import Scale

_NARROWEST = 7  # per cent of a bar; shorter pieces of one mark are drawn as one block


class Marked(NamedTuple):
    """The pieces of one row that are on a bar."""

    mark: str
    length: Number
    copies: int


def _blocks(pieces: Sequence[Marked], length: Number) -> Iterator[Marked]:
    for own in pieces:
        if 100 * own.length < _NARROWEST * length:
            yield own
        else:
            yield from [own._replace(copies=1)] * own.copies


def _label(block: Marked, scale: Scale) -> str:
    return f"{block.copies:,} x " * (block.copies > 1) + scale.number(block.length)


def in_text(pieces: Sequence[Marked], length: Number, rest: Number, width: int, scale: Scale) -> str:
    """As |-- 2400 --|-- 1800 --|....|, in about so many characters."""
    drawn: str = "|"
    at: Number = 0
    for block in _blocks(pieces, length):
        at += block.length * block.copies
        if (room := round(width * at / length) - len(drawn)) >= 0:
            label = _label(block, scale)
            fitting = [own for own in (f" {label} ", label, "") if len(own) <= room]
            drawn += fitting[0].center(room, "-") + "|"
    return drawn + ("." * max(1, width - len(drawn)) + "|") * bool(rest)


def wrapped(text: str, width: int) -> list[str]:
    """Lines break between the entries of a list."""
    joined = (
        text.replace(" ", "\N{NO-BREAK SPACE}")
        .replace(",\N{NO-BREAK SPACE}", ", ")
        .replace(";\N{NO-BREAK SPACE}", "; ")
    )
    return ["  " + line.replace("\N{NO-BREAK SPACE}", " ") for line in wrap(joined, width - 2, break_on_hyphens=False)]
