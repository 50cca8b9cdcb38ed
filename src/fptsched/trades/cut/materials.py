"""Which pieces may share a bar, and which stock each may be cut from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import and_, or_

from fptsched.model.errors import InputError, listing, quote
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.cut.headings import KINDS, SIDES
from fptsched.trades.cut.kinds import without_length
from fptsched.trades.cut.rows import Bar, Piece, Row
from fptsched.trades.cut.sections import Index, described, key, mentions

_SECTIONS = ("profile", "size")
_A_LENGTH = re.compile(r"(?i)(?<![\w.,])\d+(?:[.,]\d+)? ?(?:m|ft|')(?![\w])")


@dataclass
class Lot:
    """Pieces of one material, and the stock for them."""

    kind: dict[str, str]
    pieces: list[Piece] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)

    @cached_property
    def name(self) -> str:
        return spelt(self.kind)


def _joined_sides(kind: dict[str, str]) -> str:
    return " x ".join(kind[name] for name in SIDES if name in kind)


def spelt(kind: dict[str, str]) -> str:
    """Dimensions come together, as in 45 x 95."""
    named = {**kind, "thickness": _joined_sides(kind), "width": "", "height": ""}
    if named.get("diameter", "x")[0].isdigit():
        named["diameter"] = f"Ø{named['diameter']}"
    words = [own for name in KINDS if (own := named.get(name))]
    return " ".join(
        own for own in dict.fromkeys(words) if not any(mentions(other, own) for other in words if len(other) > len(own))
    )


def _join_sides(pieces: Sequence[Piece], bars: Sequence[Bar]) -> None:
    """A thickness and a width are one size, where the other table does not have them in the same two columns."""
    tabled = [bar for bar in bars if bar.table is not None]
    wanted, stocked = ({name for row in rows for name in row.kind}.intersection(SIDES) for rows in (pieces, tabled))
    if tabled and wanted != stocked and (len(wanted) == len(stocked) or not wanted or not stocked):
        for row in [*pieces, *bars]:
            if "size" not in row.kind and len(row.kind.keys() & SIDES) > 1:
                others = {name: value for name, value in row.kind.items() if name not in SIDES}
                row.kind = others | {"size": _joined_sides(row.kind)}


def _names(row: Row) -> list[str]:
    """Its name and description, less the length in "Rebar 16 mm, 12 m"."""
    table = row.table
    named = [] if table is None else [table.cells(name)[row.at] for name in ("name", "description") if name in table]
    return [_A_LENGTH.sub("", as_text(text)) for text in named]


def _texts(row: Row) -> set[str]:
    """All that is said of a row's material, under whatever heading."""
    texts = [*row.kind.values(), *_names(row)]
    return {*texts, *(without_length(text, row) for text in texts)}


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


class _Matcher:
    """Stock need not have a material under the same heading as the pieces: it may be in its name, or another column.

    A set of bars is a number, with a bit for each. `suiting` has, for each field that the two tables can be compared
    in, the bars that suit each lot.
    """

    def __init__(self, lots: list[Lot], bars: list[Bar]) -> None:
        self.lots, self.bars, self.all = lots, bars, (1 << len(bars)) - 1
        self._texts = list(map(_texts, bars))
        self._index = Index(map(list, self._texts))
        self._untabled = _union(1 << at for at, bar in enumerate(bars) if bar.table is None)
        self.suiting = {name: sets for name in KINDS if (sets := self._compared(name)) is not None}

    def _with_a_section(self) -> int:
        return _union(1 << at for at, own in enumerate(self._texts) if any("profile" in described(t) for t in own))

    def _compared(self, name: str) -> list[int] | None:
        """Stock that is silent on a field suits any piece, unless only the stock's names tell that field."""
        wanted = [lot.kind.get(name) for lot in self.lots]
        stocked: dict[str, int] = {}
        for at, bar in enumerate(self.bars):
            if name in bar.kind:
                stocked[key(bar.kind[name])] = stocked.get(key(bar.kind[name]), 0) | 1 << at
        blank = self.all & ~_union(stocked.values())
        saying = {value: self._index.mentioning(value) & ~self._untabled for value in set(wanted) if value}
        telling = _union(saying.values())
        if name in _SECTIONS and blank & ~self._untabled and any("profile" in described(own) for own in saying):
            telling |= self._with_a_section()
        if not any(key(value) in stocked for value in saying):
            if not any(saying.values()) and stocked and (found := self._named_by_lots(name, blank)):
                return found
            if any(saying.values()) or (telling and not stocked):
                return [saying[value] | self._untabled if value else self.all for value in wanted]
            if not stocked or not saying:
                return None
        silent = blank & ~telling
        return [silent | (stocked.get(key(value), 0) | blank & saying[value] if value else 0) for value in wanted]

    def _named_by_lots(self, name: str, blank: int) -> list[int] | None:
        """Where the pieces have "Flat 40x8 S235", and the stock has its grade or its size in a column."""
        index, found = Index([lot.name, *lot.kind.values()] for lot in self.lots), [0] * len(self.lots)
        for at, bar in enumerate(self.bars):
            for lot in _members(index.mentioning(bar.kind[name])) if name in bar.kind else ():
                found[lot] |= 1 << at
        return [own | blank for own in found] if any(found) else None

    def stock_for(self, lot: int) -> list[Bar]:
        return [self.bars[at] for at in _members(reduce(and_, (own[lot] for own in self.suiting.values()), self.all))]

    def no_stock(self, at: int) -> InputError:
        """About the field in which the nearest stock differs."""
        lot, left, fields = self.lots[at], self.all, iter(self.suiting)
        while left:
            left &= self.suiting[name := next(fields)][at]
        piece = lot.pieces[0]
        assert piece.table is not None
        stocked = listing(list(dict.fromkeys(spelt(bar.kind) or bar.name for bar in self.bars)))
        is_missing = name not in lot.kind and name in piece.table
        fault = "is missing" if is_missing else f"has no stock: none is {quote(lot.name)}"
        return piece.table.fault(name, piece.at, f"{fault}; the stock is {stocked}")

    def is_blind(self) -> bool:
        """Whether a table of stock says nothing of a material in which the pieces differ."""
        names = KINDS.keys() - {"grade", "colour"}
        differ = any(len({lot.kind[name] for lot in self.lots if name in lot.kind}) > 1 for name in names)
        return differ and names.isdisjoint(self.suiting) and self._untabled != self.all

    def unmatched(self) -> list[str]:
        """The headings in which the stock of one lot differs, though the pieces do not say which they need."""
        titles = []
        for bars in {tuple(map(id, lot.bars)): lot.bars for lot in self.lots}.values():
            tabled = [(bar, bar.table) for bar in bars if bar.table is not None]
            for name in (name for name in KINDS if name not in self.suiting and len(tabled) > 1):
                if len({key(bar.kind[name]) for bar, _ in tabled if name in bar.kind}) > 1:
                    titles += [table.title(name).text for _, table in tabled if name in table]
            named = {key(spelt(described(without_length(" ".join(_names(bar)), bar)))) for bar, _ in tabled}
            if len(named - {key("")}) > 1:
                titles += [own.title(name).text for _, own in tabled for name in ("name", "description") if name in own]
        return list(dict.fromkeys(titles))


def lots_of(pieces: list[Piece], bars: list[Bar]) -> tuple[list[Lot], list[str]]:
    """The lots, and what the verdict must say of them."""
    _join_sides(pieces, bars)
    found: dict[frozenset[tuple[str, str]], Lot] = {}
    for piece in pieces:
        if (own := frozenset((name, key(value)) for name, value in piece.kind.items())) not in found:
            found[own] = Lot(piece.kind)
        found[own].pieces.append(piece)
    lots = list(found.values())
    matcher = _Matcher(lots, bars)
    for at, lot in enumerate(lots):
        lot.bars = matcher.stock_for(at)
        if not lot.bars:
            raise matcher.no_stock(at)
    caveats = []
    if matcher.is_blind():
        caveats.append("The stock does not say which material it is, so each piece may be cut from any of it.")
    if titles := matcher.unmatched():
        caveats.append(
            f"The stock differs in {listing(titles)}, but the pieces do not say which they need, so any is used."
        )
    given = {frozenset(lot.kind) for lot in lots}
    if blank := [lot for lot in lots if any(fields > lot.kind.keys() for fields in given)]:
        names = listing([piece.name or f"row {piece.number}" for lot in blank for piece in lot.pieces])
        caveats.append(f"These leave a material blank that others give, and get bars of their own: {names}.")
    return lots, caveats
