"""A cutter's order as a problem: how it is solved, and why it may have no plan."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.numbers import Number, brief, in_steps, simplest
from fptsched.model.problems import Problem
from fptsched.model.results import MachineLoad, Result
from fptsched.reading.cells.units import Calendar
from fptsched.solving.solve import solve
from fptsched.solving.what_if.trying import with_gains
from fptsched.trades.answers import Brief
from fptsched.trades.cut.answer import CuttingPlan
from fptsched.trades.cut.gathering import Gatherer, Pattern, Sparer
from fptsched.trades.cut.materials import Lot
from fptsched.trades.cut.problem import Packed
from fptsched.trades.cut.reading import read_order
from fptsched.trades.cut.voice import CutTelling, CutVoice, cases_of
from fptsched.trades.files import Files
from fptsched.verify import verify

_FOR_GATHERING = 0.2  # of the time limit


class Cutting(Brief):
    def __init__(self, files: Files) -> None:
        self.order = read_order(files)
        self.calendar, self.caveats = Calendar(measure=self.order.scale.name), self.order.caveats

    @cached_property
    def packed(self) -> Packed:
        """Not made where the files are only read again to try a remedy."""
        return Packed(self.order)

    @cached_property
    def problem(self) -> Problem:  # type: ignore[override]
        return self.packed.problem

    @cached_property
    def best(self) -> str:  # type: ignore[override]
        fewer = "uses fewer bars" if self.packed.counts_bars else "takes less stock"
        return f"No plan {'is cheaper' if self.order.priced else fewer}."

    def solve(self, **settings: Any) -> Result:
        """Then rests are gathered, or free offcuts spared, which the price alone would use up for nothing."""
        if self.order.keep is None and all(map(self.packed.cost, self.packed.bars.values())):
            return solve(self.problem, **settings)
        started, limit = perf_counter(), settings.get("time_limit", 60)
        if is_limited := isinstance(limit, int | float):
            settings["time_limit"] = limit * (1 - _FOR_GATHERING)
        result = solve(self.problem, **settings)
        if result.machines is None or result.stopped == "interrupt":
            return result
        try:
            result = self._gathered(result, started + limit if is_limited else float("inf"))
        except KeyboardInterrupt:
            result = replace(result, stopped="interrupt")
        return replace(result, seconds=round(perf_counter() - started, 6))

    def _gathered(self, result: Result, deadline: float) -> Result:
        packed, kerf = self.packed, self.order.kerf
        lengths = [*(cut.length for cut in packed.cuts.values()), *map(packed.room, packed.bars.values())]
        ticks, _ = in_steps([simplest(length + kerf) for length in lengths])
        sizes = dict(zip(packed.cuts, ticks, strict=False))
        rooms = dict(zip(packed.bars, ticks[len(sizes) :], strict=True))
        gatherer = (Sparer if self.order.keep is None else Gatherer)(sizes, rooms, deadline)
        plans: dict[int, Counter[Pattern]] = {id(lot): Counter() for lot in self.order.lots}
        for load in result.machines or ():
            lot = packed.cuts[next(iter(load.jobs))].lot
            plans[id(lot)][Pattern(load.name, tuple(sorted(load.jobs.items())))] += load.count
        loads = [self._load(*own) for plan in plans.values() for own in gatherer.gathered(plan).items()]
        value = sum(load.count * (1 if packed.counts_bars else packed.cost(packed.bars[load.name])) for load in loads)
        status = "optimal" if value == result.bound else result.status
        verify(self.problem, result := replace(result, machines=loads, value=simplest(value), status=status))
        return result

    def _load(self, pattern: Pattern, count: int) -> MachineLoad:
        packed, kerf = self.packed, self.order.kerf
        used = sum((packed.cuts[name].length + kerf) * copies for name, copies in pattern.pieces) - kerf
        return MachineLoad(pattern.kind, count, simplest(used + packed.setup(pattern.kind)), dict(pattern.pieces))

    def answer(self, result: Result) -> CuttingPlan:
        return CuttingPlan(self.packed, result)

    def bound(self, bound: Number) -> str:
        if self.order.priced:
            return f"none costs less than {brief(bound)}"
        least = f"{bound:,} bars" if self.packed.counts_bars else f"{self.order.scale.total(bound)} of stock"
        return f"none takes less than {least}"

    def _shortage(self, lots: list[Lot]) -> str | None:
        scale, packed = self.order.scale, self.packed
        bars = list({id(bar): bar for lot in lots for bar in lot.bars if bar.count != 0}.values())
        pieces = [piece for lot in lots for piece in lot.pieces]
        of = f" of {lots[0].name}" if len(lots) == 1 and lots[0].name else ""
        longest, room = max(pieces, key=lambda own: scale.count(own.length)), max(map(packed.room, bars), default=0)
        if bars and (length := scale.count(longest.length)) > room:
            piece = f"Piece {quote(longest.name)}" if longest.name else "A piece"
            trimmed = " once it is trimmed" * bool(self.order.trim)
            return f"{piece} is {scale.text(length)} long, but the longest stock{of} is {scale.text(room)}{trimmed}."
        needed = simplest(sum(scale.count(piece.length) * piece.count for piece in pieces))
        stocked = simplest(sum(packed.length(bar) * (bar.count or 0) for bar in bars))
        if all(bar.count is not None for bar in bars) and needed > stocked:
            return f"{scale.total(needed)}{of} are needed, and {scale.total(stocked)} are in stock."
        return None

    def what_if(self, result: Result, seconds: float, threads: int | None = None) -> Result:
        voice = CutVoice(self.packed)
        return with_gains(result, list(cases_of(voice)), voice, seconds, threads)

    def why_not(self, result: Result) -> str:
        lots, telling = self.order.lots, result.conflict and CutTelling(result.conflict, CutVoice(self.packed))
        reasons = list(filter(None, (self._shortage([lot]) for lot in lots)))
        if not (reason := " ".join(reasons[:5]) or self._shortage(lots)):
            reason = "The stock is long enough in all, but however it is cut, some piece is left without a bar."
            reason += f" {telling.cause()}" if telling else ""
        return f"{reason} {telling.remedy()}".rstrip() if telling else reason
