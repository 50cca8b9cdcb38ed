"""Conflicts and what-ifs in a cutter's words."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fptsched.model.advice import Condition, Mend
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.model.problems import Problem
from fptsched.reading.cells.units import Calendar
from fptsched.solving.conflicts.wording import Telling
from fptsched.solving.voice import Voice, joined
from fptsched.solving.what_if.cases import Case
from fptsched.trades.cut.answer import counted, money
from fptsched.trades.cut.problem import Packed
from fptsched.trades.cut.reading import Order
from fptsched.trades.cut.rows import Bar

_LONGER_MM, _LONGER_INCHES = 500, 24


class CutVoice(Voice):
    def __init__(self, packed: Packed) -> None:
        super().__init__(packed.problem, Calendar())
        self.packed, self._scale = packed, packed.order.scale

    def length(self, time: Number) -> str:
        return self._scale.text(time)

    def machines(self, count: Number, kind: str | None, more: bool = False) -> str:
        bar = self.packed.bars[kind or ""]
        noun = "offcut" if bar.is_offcut else "bar"
        stock = self.length(self.packed.length(bar)) if kind == "machine" else kind or ""
        stock = stock[len(noun) + 1 :] if stock.lower().startswith(f"{noun} ") else stock
        return f"{count:,} {'more ' * more}{noun}{'s' * (count != 1)} of {stock}"

    def value(self, value: Number) -> str:
        if self.packed.counts_bars:
            return counted(int(value), "bar")
        return f"a price of {money(value)}" if self.packed.order.priced else f"{self._scale.total(value)} of stock"

    def gain(self, before: Number, after: Number) -> str:
        saved = simplest(before - after)
        if self.packed.counts_bars:
            return f"{counted(int(saved), 'bar')} fewer"
        return f"{money(saved) if self.packed.order.priced else self._scale.total(saved)} less"


class CutTelling(Telling):
    voice: CutVoice

    def work(self, job: Job) -> str:
        return f"is {job.count:,} x {self.voice.length(self.voice.packed.cuts[job.name].length)}"

    def of_all(self, condition: Condition) -> str:
        packed = self.voice.packed
        if condition.rule == "deadline":  # all are said at once
            rooms = sorted({packed.room(packed.bars[name]) for name in self._limited("deadline")}, reverse=True)
            lengths = joined(list(map(self.voice.length, rooms)), "or")
            return f"the stock is {lengths} long" + " once it is trimmed" * bool(packed.order.trim)
        return "different materials never share a bar" if condition.rule == "setups" else super().of_all(condition)

    def change(self, mend: Mend) -> str | None:
        """A bar cannot be made longer."""
        return None if mend.conditions[0].rule == "deadline" else super().change(mend)


def _with_bars(order: Order, changed: dict[int, Bar]) -> Problem:
    """`changed` has the new bars by the ids of the old."""

    def swapped(bars: list[Bar]) -> list[Bar]:
        return [changed.get(id(bar), bar) for bar in bars]

    lots = [replace(lot, bars=swapped(lot.bars)) for lot in order.lots]
    return Packed(replace(order, lots=lots, bars=swapped(order.bars))).problem


def _longer(packed: Packed, bar: Bar, by: Number) -> Bar:
    """At the same price by length."""
    share = 1 + ratio(by, packed.length(bar))
    length = bar.length._replace(amount=simplest(bar.length.amount * share))
    return replace(bar, length=length, price=bar.price and simplest(bar.price * share))


def cases_of(voice: CutVoice) -> Iterator[Case]:
    packed, order, scale = voice.packed, voice.packed.order, voice.packed.order.scale
    if order.kerf:
        thin = ratio(order.kerf, 2)
        yield Case(f"a thinner blade, of {scale.fine(thin)}", lambda: Packed(replace(order, kerf=thin)).problem)
    if order.trim:
        yield Case("no trim", lambda: Packed(replace(order, trim=0)).problem)
    bought = [bar for bar in packed.bars.values() if bar.count is None and packed.length(bar)]
    if bought:
        shortest = min(map(packed.length, bought))
        step = _LONGER_INCHES if scale.feet else ratio(_LONGER_MM, scale.unit) if scale.unit else ratio(shortest, 10)
        for by, way in [(step, "longer"), *[(-step, "shorter")] * (step < shortest and not packed.counts_bars)]:
            change = f"new bars {scale.text(step)} {way}" + ", at the same price by length" * order.priced
            yield Case(change, partial(_with_bars, order, {id(bar): _longer(packed, bar, by) for bar in bought}))
    for kind, bar in packed.bars.items():
        if bar.count is not None and not bar.is_offcut:
            more = {id(bar): replace(bar, count=bar.count + 1)}
            yield Case(voice.machines(1, kind, more=True), partial(_with_bars, order, more))
