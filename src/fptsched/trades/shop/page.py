"""A shop's page: the figures, the chart, the late orders, the load and the dispatch lists."""

from collections.abc import Iterator
from functools import cache

from fptsched.model.numbers import Number, brief, simplest, size_of
from fptsched.report.display import Cell, Column, Display, Entry, Figure, Lines, Listing, Section, empty, lists
from fptsched.report.load import Stretch, Taken, load_section
from fptsched.report.timeline import Timeline
from fptsched.trades.shop.chart import ShopChart
from fptsched.trades.shop.outcome import Booking, Delivery, Outcome
from fptsched.trades.shop.wording import counted, date_of, lasting

_BY_DAY_UP_TO = 370


def _length(seconds: Number) -> Cell:
    return (lasting(seconds), float(seconds)) if seconds else ""


def _amount(quantity: Number | None) -> Cell:
    return "" if quantity is None else (brief(quantity), float(quantity))


class _Page:
    def __init__(self, outcome: Outcome, timeline: Timeline) -> None:
        self._outcome, self.chart = outcome, ShopChart(outcome, timeline)

    def _moment(self, moment: Number) -> Cell:
        return self.chart.at(moment), float(moment)

    def figures(self) -> Iterator[Figure]:
        outcome = self._outcome
        yield Figure(label="Orders", value=f"{len(outcome.deliveries):,}", note=counted(len(outcome.bookings), "step"))
        if any(own.order.due is not None for own in outcome.deliveries):
            late = outcome.late
            note = f"by {lasting(sum(own.late for own in late))}{' in all' * (len(late) > 1)}" if late else ""
            yield Figure(label="Late orders", value=f"{len(late):,}", note=note, tone="bad" if late else "good")
        if outcome.shop.held:
            yield Figure(label="On hold", value=counted(len(outcome.shop.held), "step"), note="not planned")
        busiest = max(outcome.loads, key=lambda load: load.share)
        yield Figure(label="Busiest", value=busiest.centre.name, note=f"{float(busiest.share):.0%} of its time")
        if setups := [own.setup for own in outcome.bookings if own.setup]:
            yield Figure(label="Set-ups", value=f"{len(setups):,}", note=lasting(sum(setups)))
        if outcome.earlier is not None:
            note = f"{len(outcome.added):,} new" * bool(outcome.added)
            yield Figure(label="Steps moved", value=f"{len(outcome.moves):,}", note=note)

    def _order(self, own: Delivery, cells: list[Cell]) -> Entry:
        order = own.order
        due: Cell = "" if order.due is None else (self.chart.due(order), float(order.due))
        cells = [
            order.name,
            order.part * (order.part != order.name),
            *cells,
            due,
            self._moment(own.end),
            _length(own.late) or "rest on hold" * order.held,
        ]
        return Entry(cells=cells, bar=self.chart.places[self.chart.steps[order][0].step], late=bool(own.late))

    @staticmethod
    def _order_columns(*further: Column) -> list[Column]:
        names = [Column(title="Order", style="name", picks=True), Column(title="Part", style="name")]
        dates = [Column(title="Due"), Column(title="Ends"), Column(title="Late by", style="number", warns=True)]
        return [*names, *further, *dates]

    def _late_orders(self) -> Section:
        entries = [self._order(own, []) for own in self._outcome.late]
        for entry, own in zip(entries, self._outcome.late, strict=True):
            entry["cells"] = [*entry["cells"], Lines(lines=self.chart.waits[own.order])]
        columns = [*self._order_columns(), Column(title="What it waited for", style="prose")]
        note = "A wait for a machine is in that machine's working time."
        return lists("Late orders", columns, [Listing(entries=entries)], f"{len(entries):,}", note)

    def _orders(self) -> Section:
        deliveries = self._outcome.deliveries
        entries = [self._order(own, [_amount(own.order.quantity), self._moment(own.start)]) for own in deliveries]
        columns = self._order_columns(Column(title="Quantity", style="number"), Column(title="Starts"))
        return lists("Orders", columns, [Listing(entries=entries)], f"{len(entries):,}")

    def _load(self) -> Section:
        outcome = self._outcome
        clocks = {name: cache(centre.clock.clock) for name, centre in outcome.shop.centres.items()}
        stretches: dict[str, list[Stretch]] = {name: [] for name in clocks}
        for own, begin in zip(outcome.bookings, self.chart.setup_starts, strict=True):
            stretches[own.centre.name].append(Stretch(simplest(begin), simplest(own.end), 1, clocks[own.centre.name]))
        everyone = [
            Taken(name + f" ×{count:,}" * (count > 1), count, clocks[name], stretches[name], load.share)
            for load in outcome.loads
            for name, count in [(load.centre.name, load.centre.count)]
        ]
        return load_section(everyone, date_of(outcome.shop, 0), outcome.finish, _BY_DAY_UP_TO)

    def _step(self, own: Booking) -> Entry:
        step, order = own.step, own.order
        cells = [
            ("running", 0.0) if step.running else self._moment(own.start),
            *(self._moment(own.end), step.name, step.description * (step.description not in step.name)),
            *(order.part * (order.part != order.name), _amount(step.quantity), _length(own.setup), _length(own.run)),
            "late" * (order in self.chart.waits),
        ]
        return Entry(cells=cells, bar=self.chart.places[step], late=order in self.chart.waits)

    def _dispatch(self) -> Section:
        columns = [
            *(Column(title="Start"), Column(title="End"), Column(title="Step", style="name", picks=True)),
            *(Column(title=title, style="name") for title in ("Description", "Part")),
            *(Column(title=title, style="number") for title in ("Quantity", "Set-up before", "Run")),
            Column(title="Order is", warns=True),
        ]
        listings = [
            Listing(title=listed[0].machine, note=counted(len(listed), "step"), entries=list(map(self._step, listed)))
            for listed in self._outcome.dispatch
        ]
        return lists("Dispatch lists", columns, listings)

    def _changes(self) -> Section:
        entries = []
        for now, was in self._outcome.moves:
            shift = now.start - was.start
            moved = (f"{lasting(size_of(shift))} {'later' if shift > 0 else 'earlier'}", float(shift))
            machine = now.machine * ((now.centre.name, now.unit) != was[:2])
            cells = [
                now.step.name,
                self._moment(was.start),
                self._moment(now.start),
                moved if size_of(shift) >= 1 else "",
            ]
            entries.append(Entry(cells=[*cells, machine], bar=self.chart.places[now.step]))
        for own in self._outcome.added:
            cells = [own.step.name, "new", self._moment(own.start), "", own.machine]
            entries.append(Entry(cells=cells, bar=self.chart.places[own.step]))
        columns = [Column(title="Step", style="name", picks=True)]
        columns += [Column(title=title) for title in ("Was", "Now", "Moved", "To machine")]
        return lists("Since the earlier plan", columns, [Listing(entries=entries)], f"{len(entries):,}")

    def sections(self) -> Iterator[Section]:
        if self._outcome.late:
            yield self._late_orders()
        if self._outcome.moves or self._outcome.added:
            yield self._changes()
        yield from (self._load(), self._orders(), self._dispatch())


def display_of(outcome: Outcome, timeline: Timeline) -> Display:
    if not outcome.bookings:
        return empty()
    page = _Page(outcome, timeline)
    return Display(figures=list(page.figures()), chart=page.chart.chart(), sections=list(page.sections()))
