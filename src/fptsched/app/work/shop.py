"""A shop in the app."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import cast

from fptsched.app.messages import PIN, Card, Crew, Entry, Figure, Levers, Place, Remark
from fptsched.app.work.trade import TradeVerb
from fptsched.app.work.verb import as_float, place_at
from fptsched.model.errors import InputError
from fptsched.trades.asking import Asked
from fptsched.trades.opening import Opened
from fptsched.trades.plan import Plan
from fptsched.trades.roles import files_of
from fptsched.trades.shop.across import ACROSS, ACROSS_CENTRE
from fptsched.trades.shop.brief import MEASURES, ShopBrief
from fptsched.trades.shop.by_hand import Pin
from fptsched.trades.shop.cells import folded, names
from fptsched.trades.shop.model import HOUR, Order, Step
from fptsched.trades.shop.paces import RUN_FIELDS
from fptsched.trades.shop.wording import date_of, lasting, written

_MOST_LISTED = 50  # machines of one work centre that can be marked away one by one


class ShopVerb(TradeVerb):
    noun = "step"

    @property
    def brief(self) -> ShopBrief:
        return cast(ShopBrief, self.reading.brief)

    def _prefer_newer_tables(self, asked: Asked, opened: Opened, earlier: str) -> None:
        """Beside a new table of steps, an earlier plan's workbook gives only the tables that no other file does."""
        others = [found for found in opened.found if found.account.name != earlier]
        with suppress(InputError):
            files = files_of(replace(asked, column=()), Opened(others))
            if (fit := files["steps"].role.fit) and (fit(files["steps"]) or 0) > 0:
                newer = {"orders", *(table.role.name for table in files.tables)}
                older = [found for found in opened.found if found.account.name == earlier and found.role in newer]
                opened.found = [found for found in opened.found if not any(found is own for own in older)]
                self.notes += [f"{earlier}: sheet {own.title!r} gives way to the newer files" for own in older]
                self.overrules = True

    def prepare(self, asked: Asked, opened: Opened) -> None:
        if asked.given["previous"] and len(self.desk.files) > 1:
            self._prefer_newer_tables(asked, opened, asked.given["previous"])

    def _order_entries(self, order: Order, listed: dict[str, list[int]]) -> dict[str, Entry]:
        """An order's fields are in its own row, or else in all that are `listed` for it, those that are done too."""
        rows = [self.brief.rows[step] for step in order.steps]
        table, head = rows[0].table, rows[0].head
        own = listed.get(folded(rows[0].order)) or [row.at for row in rows]
        entries = {}
        for name in ("quantity", "due", "priority"):
            if head is not None and name in head.table:
                entries[name] = self.entry(head.table, name, [head.at])
            elif name in table and (name != "quantity" or len({row.quantity for row in rows}) == 1):
                entries[name] = self.entry(table, name, own[::-1], "of the whole order" * (len(rows) > 1))
        if "due" not in entries:
            table, own = (table, own) if head is None else (head.table, [head.at])
            entries["due"] = self.entry_or_new(table, "due", own, "Due date")
        return entries

    def _step_entries(self, step: Step, sharers: int) -> Iterator[tuple[str, Entry]]:
        row = self.brief.rows[step]
        note = f"shared by {sharers:,} orders" * (sharers > 1)
        across = [row.centre_field.replace(ACROSS_CENTRE, ACROSS)] * row.centre_field.startswith(ACROSS_CENTRE)
        fields = [*across, *(name for field in RUN_FIELDS for name in row.table.all_of(field)), "setup", "remaining"]
        for name in (name for name in ["quantity", *fields] if name in row.table):
            yield name, self.entry(row.table, name, [row.at], note)
        if "fixed_start" in row.table and row.fixed_start is not None:
            yield PIN, self.entry(row.table, "fixed_start", [row.at])

    def _cards(self) -> Iterator[tuple[str, Card]]:
        shop, steps = self.brief.shop, self.reading.files["steps"]
        listed: dict[str, list[int]] = {}
        for at, name in enumerate(names(steps, "order")):
            listed.setdefault(folded(name), []).append(at)
        listed.pop("", None)
        sharers = Counter((row.at, row.centre_field) for row in self.brief.rows.values())
        for order in shop.orders:
            of_order = self._order_entries(order, listed)
            for step in order.steps:
                row = self.brief.rows[step]
                entries = dict(self._step_entries(step, sharers[row.at, row.centre_field])) | of_order
                is_pinned = step.fixed_start is not None and not (step.running or step.frozen)
                pin = f"{date_of(shop, step.fixed_start or 0):%Y-%m-%d %H:%M}" if is_pinned else ""
                yield step.name, Card(step.name, entries, pin, not step.running)

    def _count_entry(self, name: str) -> Entry | None:
        for table in self.reading.files.all("centres"):
            listed = zip(names(table, "centre"), names(table, "machine"), strict=True)
            if rows := [at for at, (centre, machine) in enumerate(listed) if folded(machine or centre) == folded(name)]:
                return self.entry_or_new(table, "count", rows, "Machines")
        return None

    def _decisions(self) -> Iterator[Remark]:
        for name, label in (("away", "Cancel"), ("pin", "Unpin")):
            for text in self.settings.get(name, []):
                change = {"kind": "withdraw", "setting": name, "value": text}
                if name == "pin":
                    pin = Pin.parse(text)
                    said = f"{pin.step} starts {pin.start}" + f" on {pin.machine}" * bool(pin.machine)
                else:
                    who, _, when = text.rpartition("=")
                    said = f"{who} is away {' to '.join(dict.fromkeys(when.split('..')))}"
                yield Remark(said, ((label, change),))

    def levers(self) -> Levers:
        counts: Counter[str] = Counter()
        for centre in self.brief.shop.centres.values():
            counts[centre.part_of or centre.name] += centre.count
        absentees = [
            own
            for name, count in counts.items()
            for own in [name, *(f"{name} #{unit}" for unit in range(1, count + 1) if 1 < count <= _MOST_LISTED)]
        ]
        crews = {name: Crew(count, self._count_entry(name)) for name, count in counts.items()}
        return Levers(dict(self._cards()), crews, absentees, list(self._decisions()))

    def figures(self, plan: Plan) -> dict[str, Figure]:
        brief, summary, value = self.brief, plan.summary, plan.result.value or 0
        finish, late = datetime.fromisoformat(summary["finish"]), len(summary["late_orders"])
        figures = {
            "Finish": Figure((finish.replace(tzinfo=None) - finish.min).total_seconds(), written(brief.shop, finish))
        }
        if brief.objective != "makespan":
            label = f"{MEASURES[brief.objective].capitalize()}{', by priority' * brief.weighted}"
            text = f"{as_float(value):,g}" if brief.objective == "late" else lasting(value * (brief.calendar.unit or 1))
            figures = {label: Figure(as_float(value), text)} | figures
        figures.setdefault("Late orders", Figure(late, f"{late:,}"))
        figures.setdefault(
            "Lateness in all", Figure(as_float(summary["late_hours"]), lasting(summary["late_hours"] * HOUR))
        )
        return figures

    def places(self, plan: Plan) -> dict[str, Place]:
        centres = self.brief.shop.centres
        return {
            run.job: place_at(self.calendar, run.start, centres[run.machine].label(run.unit))
            for run in plan.result.schedule or ()
            if run.machine is not None and run.machine in centres
        }
