"""A cutting plan in a cutter's words: what to buy, how to cut each bar, and what is left."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from fptsched.formats.tables.writing import Sheet
from fptsched.model.numbers import Number, simplest
from fptsched.model.results import MachineLoad, Result
from fptsched.report import display
from fptsched.report.display import Column, Display, Entry, Figure, Listing, Section, lists
from fptsched.report.labels import shortened
from fptsched.report.terminal import aligned
from fptsched.report.timeline import Timeline
from fptsched.trades.answers import Answer
from fptsched.trades.cut import drawing
from fptsched.trades.cut.drawing import Marked
from fptsched.trades.cut.headings import KINDS, LEFT_OVER
from fptsched.trades.cut.materials import Lot, spelt
from fptsched.trades.cut.page import Ruler
from fptsched.trades.cut.problem import Packed
from fptsched.trades.cut.rows import Bar

_MOST_SHOWN = 30  # patterns, and lines of the shopping list, in the terminal
_MOST_DRAWN = 2_000


@dataclass
class Pattern:
    """`times` bars that are cut alike. `rest` is what the last cut leaves of each, and `is_kept` makes it an offcut."""

    lot: Lot
    bar: Bar
    length: Number
    times: int
    pieces: list[Marked]
    rest: Number
    is_kept: bool


class Purchase(NamedTuple):
    """A line of the shopping list. `price` is that of all its bars."""

    bars: int
    stock: str
    length: Number
    price: Number
    is_offcut: bool


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def money(price: Number, with_cents: bool = False) -> str:
    units, cents = divmod(round(100 * price), 100)
    return f"{units:,}" + f".{cents:02}" * (with_cents or type(price) is not int)


class CuttingPlan(Answer):
    def __init__(self, packed: Packed, result: Result) -> None:
        self._packed, self._order, self._scale = packed, packed.order, packed.order.scale
        self._names: dict[tuple[int, int], str] = {}
        places = {id(lot): place for place, lot in enumerate(self._order.lots)}
        self.patterns = sorted(
            map(self._pattern, result.machines or ()),
            key=lambda own: (places[id(own.lot)], -own.length, -own.times, [-cut.length for cut in own.pieces]),
        )

    def _pattern(self, load: MachineLoad) -> Pattern:
        packed, order = self._packed, self._order
        bar, cuts = packed.bars[load.name], [(packed.cuts[name], copies) for name, copies in load.jobs.items()]
        pieces = [Marked(cut.piece.name, cut.length, copies) for cut, copies in cuts]
        rest = simplest(max(0, packed.room(bar) - sum((own.length + order.kerf) * own.copies for own in pieces)))
        is_kept = order.keep is not None and rest >= order.keep and rest > 0
        pieces.sort(key=lambda own: (-own.length, own.mark))
        return Pattern(cuts[0][0].lot, bar, packed.length(bar), load.count, pieces, rest, is_kept)

    def _stock(self, pattern: Pattern) -> str:
        """The material, and the stock's own name where that says more."""
        if (key := (id(pattern.bar), id(pattern.lot))) not in self._names:
            material, name = spelt(pattern.bar.kind | pattern.lot.kind), pattern.bar.name
            self._names[key] = name if material in name else material if name in material else f"{material}, {name}"
        return self._names[key]

    @cached_property
    def purchases(self) -> list[Purchase]:
        counts = Counter[tuple[str, Number, Number, bool]]()
        for own in self.patterns:
            counts[self._stock(own), own.length, own.bar.price or 0, own.bar.is_offcut] += own.times
        return [Purchase(n, name, size, simplest(n * price), old) for (name, size, price, old), n in counts.items()]

    def summary(self) -> dict[str, Any]:
        stock = sum(own.times * own.length for own in self.patterns)
        useful = sum(
            own.times * (own.rest * own.is_kept + sum(piece.length * piece.copies for piece in own.pieces))
            for own in self.patterns
        )
        return {
            "bars": sum(own.times for own in self.patterns),
            "price": simplest(sum(own.price for own in self.purchases)) if self._order.priced else None,
            "waste_percent": float(round(100 * Fraction(stock - useful) / stock, 4)),
        }

    def headline(self) -> str:
        summary, old = self.summary(), sum(own.bars for own in self.purchases if own.is_offcut)
        lengths = {own.length for own in self.purchases if not own.is_offcut}
        new = counted(summary["bars"] - old, "bar") + (f" of {self._scale.text(*lengths)}" if len(lengths) == 1 else "")
        stock = " and ".join([new] * bool(lengths) + [counted(old, "offcut")] * bool(old))
        price = "" if summary["price"] is None else f", for {money(summary['price'])}"
        kept = sum(own.times for own in self.patterns if own.is_kept)
        return f"Cut from {stock}{price}. Waste is {summary['waste_percent']:.1f}%" + (
            f", and {counted(kept, 'offcut')} can be kept." if kept else "."
        )

    def _settings(self) -> str:
        order, text = self._order, self._scale.text
        parts = [counted(sum(cut.piece.count for cut in self._packed.cuts.values()), "piece")]
        parts.append(f"kerf {self._scale.fine(order.kerf)}" if order.kerf else "no kerf")
        parts += [f"trim {self._scale.fine(order.trim)} at each end"] * bool(order.trim)
        parts += [] if order.keep is None else [f"rests from {text(order.keep)} are kept"]
        return "; ".join(parts) + "."

    def _shopping(self) -> list[list[str]]:
        """With its header, and without a column that would be empty."""
        cents = any(type(own.price) is not int for own in self.purchases)
        rows = [["Bars", "Length", "Stock", "Price"]] + [
            [f"{own.bars:,}", self._scale.text(own.length), own.stock, money(own.price, cents) * self._order.priced]
            for own in self.purchases
        ]
        return [list(row) for row in zip(*(own for own in zip(*rows, strict=True) if any(own[1:])), strict=True)]

    def _title(self, number: int, pattern: Pattern) -> str:
        stock = f"{self._scale.text(pattern.length)} {self._stock(pattern)}".rstrip()
        return f"Pattern {number}: {counted(pattern.times, 'bar')} of {stock}"

    def _cuts(self, pattern: Pattern) -> str:
        number = self._scale.number
        return ", ".join(
            f"{own.copies:,} x {number(own.length)}" + f" ({own.mark})" * bool(own.mark) for own in pattern.pieces
        )

    def _rest(self, pattern: Pattern) -> str:
        return (
            f"{'keep' if pattern.is_kept else 'rest'} {self._scale.number(pattern.rest)}" if pattern.rest else "no rest"
        )

    def lines(self, width: int) -> Iterator[str]:
        shopping = [[shortened(cell, width // 2) for cell in row] for row in self._shopping()]
        right = {at for at, title in enumerate(shopping[0]) if title != "Stock"}
        yield from (self._settings(), "", *aligned(shopping[: _MOST_SHOWN + 1], right))
        longest = max(own.length for own in self.patterns)
        for number, own in enumerate(self.patterns[:_MOST_SHOWN], 1):
            yield from ("", shortened(self._title(number, own), width))
            room = max(20, round((min(width, 100) - 4) * own.length / longest))
            yield "  " + drawing.in_text(own.pieces, own.length, own.rest, room, self._scale)
            yield from drawing.wrapped(f"{self._cuts(own)}; {self._rest(own)}", width)
        if (more := len(self.patterns) - _MOST_SHOWN) > 0:
            yield from ("", f"... and {counted(more, 'more pattern')}; -o plan.html or -o plan.xlsx has all")

    def _drawn(self, number: int, own: Pattern, ruler: Ruler) -> display.Pattern:
        pieces, cuts, end = ruler.lay(own.pieces)
        return display.Pattern(
            title=f"Pattern {number}",
            stock=f"{self._scale.text(own.length)} {self._stock(own)}".rstrip(),
            times=own.times,
            count=f"{own.times:,}",
            share=ruler.share(own.length),
            pieces=pieces,
            cuts=cuts,
            rest=[self._rest(own), self._scale.number(own.rest)],
            rest_span=(ruler.share(end), ruler.share(end + own.rest)),
            is_kept=own.is_kept,
        )

    def _figures(self) -> Iterator[Figure]:
        summary, old = self.summary(), sum(own.bars for own in self.purchases if own.is_offcut)
        yield Figure(label="Bars", value=f"{summary['bars'] - old:,}", note=f"and {counted(old, 'offcut')}" * bool(old))
        if summary["price"] is not None:
            yield Figure(label="Price", value=money(summary["price"]))
        kept = sum(own.times * own.rest * own.is_kept for own in self.patterns)
        used = sum(own.times * cut.length * cut.copies for own in self.patterns for cut in own.pieces)
        lost = simplest(sum(own.times * own.length for own in self.patterns) - used - kept)
        yield Figure(label="Waste", value=f"{summary['waste_percent']:.1f}%", note=self._scale.total(lost))
        if kept:
            offcuts = sum(own.times for own in self.patterns if own.is_kept)
            yield Figure(label="Offcuts to keep", value=f"{offcuts:,}", note=self._scale.total(simplest(kept)))

    def display(self, timeline: Timeline) -> Display:
        header, *rows = self._shopping()
        columns = [Column(title=title, style="name" if title == "Stock" else "number") for title in header]
        shopping = lists("Shopping list", columns, [Listing(entries=[Entry(cells=row) for row in rows])])
        ruler = Ruler(max(own.length for own in self.patterns), self._order.kerf, self._order.trim, self._scale)
        drawn = [self._drawn(number, own, ruler) for number, own in enumerate(self.patterns[:_MOST_DRAWN], 1)]
        note = f"{self._settings()} Under each piece is the distance of its far end from the start of the bar."
        if len(self.patterns) > len(drawn):
            note += f" These are the first {len(drawn):,}; the workbook lists all."
        patterns = Section(
            kind="patterns", title="Patterns", count=f"{len(self.patterns):,}", note=note, patterns=drawn
        )
        return Display(figures=list(self._figures()), chart=None, sections=[shopping, patterns])

    def _cut_rows(self) -> Sheet:
        titled = self._scale.titled
        header = ["Pattern", "Bars", "Stock", titled("Bar length"), "Mark", titled("Length"), "On each bar", "In all"]
        rows = [
            [number, own.times, self._stock(own), own.length, cut.mark, cut.length, cut.copies, cut.copies * own.times]
            + [self._scale.number(cut.length)] * self._scale.feet
            for number, own in enumerate(self.patterns, 1)
            for cut in own.pieces
        ]
        return Sheet("Cuts", header + ["Feet and inches"] * self._scale.feet, rows)

    def _saw_list(self) -> Sheet:
        rows = [
            [number, own.times, self._stock(own), self._scale.text(own.length), self._cuts(own), self._rest(own)]
            for number, own in enumerate(self.patterns, 1)
        ]
        return Sheet(
            "Saw list", ["Pattern", "Bars", "Stock", "Length", "Cut from each bar", "Rest"], rows, self._settings()
        )

    def _shopping_list(self) -> Sheet:
        priced = self._order.priced
        rows = [[own.bars, self._scale.text(own.length), own.stock, *[own.price] * priced] for own in self.purchases]
        return Sheet("Shopping list", ["Bars", "Length", "Stock", *["Price"] * priced], rows, self.headline())

    def _stock_afterwards(self) -> Sheet:
        """Stock that has run out stays with a count of 0, so that its material and its price are still known."""
        order, used, kept = self._order, Counter[int](), Counter[tuple[Any, ...]]()
        for own in self.patterns:
            used[id(own.bar)] += own.times
            kept[own.rest, *(own.bar.kind | own.lot.kind).items()] += own.times * own.is_kept
        stock = [
            (bar.name or "Bar", bar.kind, self._packed.length(bar), left, bar.price, bar.is_offcut)
            for bar in order.bars
            for left in [None if bar.count is None else bar.count - used[id(bar)]]
            if left != 0 or not bar.is_offcut
        ]
        stock += [("Offcut", dict(kind), rest, count, 0, True) for (rest, *kind), count in (+kept).items()]
        kinds = [name for name in KINDS if any(name in row[1] for row in stock)]
        header = ["Stock", *map(str.capitalize, kinds), self._scale.titled("Length"), "Qty", "Is offcut"]
        rows = [
            [name, *map(kind.get, kinds), length, "unlimited" if count is None else count]
            + ["yes" if is_offcut else "no", *[price or 0] * order.priced]
            for name, kind, length, count, price, is_offcut in stock
        ]
        return Sheet(LEFT_OVER, header + ["Price"] * order.priced, rows, role="afterwards")

    def sheets(self) -> list[Sheet]:
        return [self._cut_rows(), self._shopping_list(), self._saw_list(), self._stock_afterwards()]
