"""What each request of the page does to the desk. A request is JSON with a `kind`, and nothing in it is trusted."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from fptsched.app.desk import ABSENCES, IGNORED, Cell, Desk
from fptsched.app.examples import EXAMPLES
from fptsched.app.messages import PIN, Card, Entry, Json, Layout, Read
from fptsched.app.settings import VERBS, settings_of
from fptsched.app.uploads import Upload, Uploads
from fptsched.model.errors import InputError, quote
from fptsched.trades.shop.by_hand import Pin
from fptsched.trades.shop.wording import several


class Change(NamedTuple):
    """`label` says what was done. A trial is taken back if it leaves no plan.

    A fresh one has nothing to do with the plan before it. One that `starts_over` is compared with that, but need not
    stay close to it, since it answered another question.
    """

    desk: Desk
    label: str
    is_trial: bool = False
    is_fresh: bool = False
    starts_over: bool = False


def dropped(desk: Desk | None, uploads: Uploads, new: Sequence[Upload]) -> Change:
    """The files join those on the desk, if one is given, and take the place of any of the same name."""
    names = [upload.name for upload in new]
    for name in (name for at, name in enumerate(names) if name.casefold() in map(str.casefold, names[:at])):
        raise InputError(f"two files are called {quote(name)}; rename one")
    if not names:
        raise InputError("drop at least one file")
    old = [] if desk is None else [Upload(name, Path(desk.folder, name)) for name in desk.files]
    gone = [upload.name for upload in old if upload.name.casefold() in map(str.casefold, names)]
    files = dict([*(upload for upload in old if upload.name not in gone), *new])
    folder = uploads.folder_of(files)
    if desk is None:
        return Change(Desk(folder, names), f"Open {several(names, 3)}", is_fresh=True)
    label = f"{'Replace' if gone else 'Add'} {several(names, 3)}"
    return Change(desk.with_files(folder, list(files), gone), label, starts_over=not gone)


def _written(when: datetime) -> str:
    return f"{when:%a} {when.day} {when:%b %H:%M}"


class _Request:
    """Has a method for each kind. `read` is the latest reading, which may be that of a desk before this one."""

    def __init__(self, given: Json, desk: Desk | None, read: Read | None, uploads: Uploads) -> None:
        self._given, self._desk, self._read, self._uploads = given, desk, read, uploads

    @property
    def desk(self) -> Desk:
        if self._desk is None:
            raise InputError("drop a file first")
        return self._desk

    @property
    def read(self) -> Read:
        if self._read is None or self._read.desk.verb != self.desk.verb:
            raise InputError("the files are still being read")
        return self._read

    def _get(self, name: str, kind: Any = str) -> Any:
        if not isinstance(value := self._given.get(name), kind) or isinstance(value, bool) != (kind is bool):
            raise InputError(f"the request has no proper {quote(name)}")
        return value

    def _one_of(self, name: str, known: Any) -> Any:
        if (value := self._get(name, str | int)) not in known:
            raise InputError(f"there is no {name} {quote(value)}")
        return value

    def _texts(self, name: str) -> list[str]:
        if not all(isinstance(value, str) for value in self._get(name, list)):
            raise InputError(f"the request has no proper {quote(name)}")
        return [value.strip() for value in self._given[name]]

    def _moment(self, name: str) -> datetime:
        try:
            return datetime.fromisoformat(self._get(name)).replace(tzinfo=None, microsecond=0)
        except ValueError:
            raise InputError(f"{quote(self._given.get(name))} is not a date") from None

    def _values(self, name: str) -> list[str]:
        return list(self.desk.settings.get(name, self.read.settings.get(name, ())))

    def _layout(self) -> tuple[str, Layout]:
        return (table := self._one_of("table", self.read.layouts)), self.read.layouts[table]

    def _card(self) -> tuple[str, Card]:
        return (job := self._one_of("job", self.read.levers.cards)), self.read.levers.cards[job]

    def _next_row(self, table: str) -> int:
        last = self.read.layouts[table].last_row if table in self.read.layouts else 1
        return 1 + max([last, *(cell.row for cell in self.desk.cells if cell.table == table)])

    @staticmethod
    def _entered(desk: Desk, entry: Entry, text: str) -> Desk:
        added = {(cell.table, str(cell.column)): entry.meaning for cell in entry.cells if entry.meaning}
        return replace(desk, meanings={**desk.meanings, **added}).with_cells(dict.fromkeys(entry.cells, text))

    # Files

    def files(self) -> Change:
        new = list(map(self._uploads.take, self._get("uploads", list)))
        return dropped(self._desk if self._get("adds", bool) else None, self._uploads, new)

    def example(self) -> Change:
        example = EXAMPLES[verb := self._one_of("example", EXAMPLES)]
        change = dropped(None, self._uploads, list(map(self._uploads.copy_of, example.paths)))
        return change._replace(desk=replace(change.desk, verb=verb, settings=example.settings))

    def remove_file(self) -> Change:
        desk, gone = self.desk, self._one_of("file", self.desk.files)
        if not (files := {name: Path(desk.folder, name) for name in desk.files if name != gone}):
            raise InputError("that is the only file; drop another in its place")
        return Change(desk.with_files(self._uploads.folder_of(files), list(files), [gone]), f"Remove {gone}")

    def verb(self) -> Change:
        desk = self.desk.with_verb(verb := self._one_of("verb", VERBS))
        return Change(replace(desk, is_chosen=True, is_settled=False), f"Read as: {VERBS[verb]}", is_fresh=True)

    def setting(self) -> Change:
        known = settings_of(self.read.desk.verb or "")
        name, values = self._one_of("setting", known), list(filter(None, self._texts("values")))
        label = f"{known[name].label}: {several(values, 3) or 'not set'}"
        starts_over = known[name].of_reading or name in ("start", "objective", "hours", "previous")
        return Change(self.desk.with_setting(name, values), label, starts_over=starts_over)

    # Tables

    def role(self) -> Change:
        (table, layout), desk = self._layout(), self.desk
        role = self._one_of("role", layout.roles)
        meanings = {key: own for key, own in desk.meanings.items() if key[0] != table or own == IGNORED}
        desk = replace(desk, roles={**desk.roles, table: role}, meanings=meanings)
        return Change(desk, f"{layout.title} holds {role}", starts_over=True)

    def meaning(self) -> Change:
        table, layout = self._layout()
        title = layout.columns[self._one_of("column", layout.columns)]
        meaning = self._one_of("meaning", [IGNORED, *layout.meanings])
        if not title:
            raise InputError("a column without a heading cannot be named; give it one in the file")
        is_single = meaning not in (IGNORED, *layout.shared)
        others = {key: own for key, own in self.desk.meanings.items() if not (is_single and own == meaning)}
        said = f"is {meaning.rpartition('.')[2].replace('_', ' ')}" if meaning else "is not used"
        desk = replace(self.desk, meanings={**others, (table, title): meaning})
        return Change(desk, f"Column {quote(title)} {said}", starts_over=True)

    def cell(self) -> Change:
        table, layout = self._layout()
        column, text = self._one_of("column", layout.columns), self._get("text").strip()
        cell = Cell(table, self._one_of("row", range(1, self._next_row(table))), column)
        label = f"{layout.columns[column]} in row {cell.row} of {layout.title}: {text or 'empty'}"
        return Change(self.desk.with_cells({cell: text}), label)

    def add_row(self) -> Change:
        (table, layout), texts = self._layout(), self._texts("texts")
        if len(texts) != len(layout.columns) or not any(texts):
            raise InputError("fill in the new row first")
        row = self._next_row(table)
        cells = {Cell(table, row, column): text for column, text in zip(layout.columns, texts, strict=True) if text}
        return Change(self.desk.with_cells(cells), f"Add to {layout.title}: {', '.join(cells.values())}")

    def remove_row(self) -> Change:
        (table, layout), desk = self._layout(), self.desk
        row = self._one_of("row", range(1, self._next_row(table)))
        return Change(replace(desk, removed=desk.removed | {(table, row)}), f"Remove row {row} of {layout.title}")

    # The plan

    def edit(self) -> Change:
        (_, card), text = self._card(), self._get("text").strip()
        entry = card.entries[self._one_of("entry", card.entries)]
        label = f"{entry.label} of {card.title}: {text or 'empty'}"
        return Change(self._entered(self.desk, entry, text), label, is_trial=True)

    def _with_pin(self, job: str, card: Card, start: str, machine: str | None) -> Desk:
        """An empty `start` removes it."""
        if not card.can_be_pinned:
            raise InputError(f"{card.title} cannot be moved")
        if self.desk.verb == "project":
            return self._entered(self.desk, card.entries[PIN], start)
        others = [text for text in self._values("pin") if not text.startswith(f"{job}=")]
        desk = self.desk.with_setting("pin", others + [str(Pin(job, start, machine))] * bool(start))
        return self._entered(desk, card.entries[PIN], "") if PIN in card.entries else desk

    def pin(self) -> Change:
        (job, card), start, machine = self._card(), self._moment("start"), self._get("machine", str | None)
        desk = self._with_pin(job, card, start.isoformat(" ").removesuffix(":00"), machine)
        return Change(desk, f"Pin {card.title} at {_written(start)}" + f" on {machine}" * bool(machine), is_trial=True)

    def unpin(self) -> Change:
        job, card = self._card()
        return Change(self._with_pin(job, card, "", None), f"Unpin {card.title}", is_trial=True)

    def withdraw(self) -> Change:
        name = self._one_of("setting", ("pin", "away"))
        value = self._one_of("value", values := self._values(name))
        desk = self.desk.with_setting(name, [own for own in values if own != value])
        what = value.rpartition("=")[0]
        return Change(desk, f"Unpin {what}" if name == "pin" else f"{what} is not away", is_trial=True)

    def away(self) -> Change:
        """Each end is a whole day, or a moment."""
        who, ends = self._one_of("who", self.read.levers.absentees), [self._moment("from"), self._moment("to")]
        is_timed = any("T" in self._given[name] for name in ("from", "to"))
        if ends[1] < ends[0] or (is_timed and ends[1] == ends[0]):
            raise InputError("the absence ends before it begins")
        first, last = (f"{end:%Y-%m-%d %H:%M}" if is_timed else f"{end:%Y-%m-%d}" for end in ends)
        if self.desk.verb == "shop":
            desk = self.desk.with_setting("away", [*self._values("away"), f"{who}={first}..{last}"])
        else:
            row = self._next_row(ABSENCES)
            desk = self.desk.with_cells({Cell(ABSENCES, row, at): own for at, own in enumerate([who, first, last])})
        written = dict.fromkeys(_written(end) if is_timed else _written(end).removesuffix(" 00:00") for end in ends)
        return Change(desk, f"{who} is away {' to '.join(written)}", is_trial=True)

    def count(self) -> Change:
        crews, count = self.read.levers.crews, self._one_of("count", range(1, 1_000_000))
        entry, is_shop = crews[who := self._one_of("who", crews)].entry, self.desk.verb == "shop"
        name = "machines" if is_shop else "resources"
        lists = (text.split(",") if text.count("=") > 1 else [text] for text in self._values(name))
        pairs = [pair.strip() for own in lists for pair in own if "=" in pair]
        pairs = [pair for pair in pairs if pair.rpartition("=")[0].strip().casefold() != who.casefold()]
        pairs += [f"{who}={count}"] * (entry is None)
        desk = self.desk
        if pairs or self._values(name):
            desk = desk.with_setting(name, [",".join(pairs)] if is_shop and pairs else pairs)
        if entry is not None:
            desk = self._entered(desk, entry, str(count) if is_shop else f"{100 * count}%")
        return Change(desk, f"{who}: {count:,}" + f" machine{'s' * (count > 1)}" * is_shop, is_trial=True)


_KINDS: dict[str, Callable[[_Request], Change]] = {
    kind.__name__: kind
    for kind in (
        *(_Request.files, _Request.example, _Request.remove_file, _Request.verb, _Request.setting),
        *(_Request.role, _Request.meaning, _Request.cell, _Request.add_row, _Request.remove_row),
        *(_Request.edit, _Request.pin, _Request.unpin, _Request.withdraw, _Request.away, _Request.count),
    )
}


def requested(given: object, desk: Desk | None, read: Read | None, uploads: Uploads) -> Change:
    if not isinstance(given, dict) or not isinstance(kind := given.get("kind"), str) or kind not in _KINDS:
        raise InputError("the request is no change that the app knows")
    change = _KINDS[kind](_Request(given, desk, read, uploads))
    return change._replace(is_trial=True) if given.get("isTrial") is True else change
