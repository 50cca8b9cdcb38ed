"""Which verb a desk's files are for, and what they say of its settings. Each trade is asked by letting it read."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fptsched.app.desk import IGNORED as NOT_USED
from fptsched.app.desk import Desk
from fptsched.app.settings import VERBS, settings_of
from fptsched.app.work.plain import JOBS, MACHINES, VERB, PlainVerb
from fptsched.app.work.sheets import Sheets, add_unknown
from fptsched.cli.belonging import TELLING
from fptsched.formats.sources import is_workbook, read_bytes
from fptsched.formats.tables.workbooks import Workbook
from fptsched.model.errors import InputError
from fptsched.reading.cells.headings import heading
from fptsched.reading.jobs import Question
from fptsched.reading.layout.naming import CLEAR, LAST_RESORT
from fptsched.reading.options import Options
from fptsched.trades import TRADES
from fptsched.trades.asking import ask
from fptsched.trades.files import Files
from fptsched.trades.headings import FURTHER
from fptsched.trades.opening import COLUMN, IGNORED, NOTES_SHEET, OPTION, PRINTED, TABLE, open_all
from fptsched.trades.roles import files_of
from fptsched.trades.shop.earlier import DISPATCH
from fptsched.trades.trade import trade_named

_NEAR = 2.5  # columns; a trade that explains so many fewer than the best is not tried
_WORDS = {  # of headings, that speak for a trade
    "shop": "machine machines workcenter centre center maschine arbeitsplatz poste maquina",
    "project": "task summary activity predecessors vorgang aufgabe tache tarea actividad activite",
    "cut": "length lange laenge longueur longitud largo medida width",
}
_FURTHER_FIELDS = {  # that tell, beside those by which a trade does more than the plain verbs
    "shop": ("machine", "setup", "due", "family", "pausable"),
    "project": ("from_node", "not_before", "must_start", "milestone", "finish"),
}
_SIZES = ("length", "inches", "width")
_SIGNS_OF_A_PLAN = {"shop": [PRINTED, DISPATCH, ""], "project": [TABLE, "Plan", "tasks"]}  # in a workbook's notes
_Notes = list[list[str]]


def _notes_of(path: str) -> _Notes:
    """The hidden sheet of a workbook of ours."""
    with suppress(InputError):
        if is_workbook(data := read_bytes(path)) and NOTES_SHEET in (book := Workbook(data)).names:
            notes = [[str(cell) for cell in [*row, "", "", ""][:3]] for row in book.sheet(NOTES_SHEET).rows]
            return notes + [[TABLE, MACHINES, ""]] * (MACHINES in book.names)
    return []


def _verb_noted(notes: _Notes) -> str | None:
    mains = {trade_named(name).roles[0].name: name for name in TRADES}
    verbs = (name if kind == VERB else mains.get(role) if kind == TABLE else None for kind, name, role in notes)
    return next((verb for verb in verbs if verb in VERBS), None)


class _Trial(NamedTuple):
    trade: str
    files: Files

    @property
    def fields(self) -> list[tuple[str, int]]:
        """Each column's, and how sure that is."""
        ranks = ((name, own.naming.ranks.get(name, LAST_RESORT)) for own in self.files.tables for name in own.places)
        return [(name.partition(FURTHER)[0], rank) for name, rank in ranks]

    @property
    def is_telling(self) -> bool:
        """Whether the trade would do more with the files than a plain verb."""
        tables = self.files.tables
        if self.trade == "cut":
            is_timed = any(heading(title).measure == "time" for own in tables for title in own.grid.header)
            return not is_timed and any(name in own for own in tables for name in _SIZES)
        telling = {*TELLING[self.trade].split(), *_FURTHER_FIELDS[self.trade]}
        return bool(self.files.documents) or len(tables) > 1 or any(name in telling for name, _ in self.fields)

    @property
    def score(self) -> float:
        telling = TELLING[self.trade].split()
        score = sum((1 if rank <= CLEAR else 0.6) + 0.3 * (name in telling) for name, rank in self.fields)
        words = {word for table in self.files.tables for title in table.grid.header for word in heading(title).words}
        return score + 1.5 * (not words.isdisjoint(_WORDS[self.trade].split())) + 100 * len(self.files.documents)

    def score_once_read(self) -> float:
        """Cells settle some columns. A question about a setting is no sign against the trade."""
        try:
            trade_named(self.trade).build(self.files)
        except InputError as error:
            return self.score - 1.5 * (not re.search("--(stock|unit|date-order)", str(error)))
        return self.score


def _trade_of(paths: list[str], is_plain: bool) -> str | None:
    """That which explains most columns. If the files would also do for a plain verb, it must do more with them."""
    trials: list[_Trial] = []
    for name in TRADES:
        with suppress(InputError):
            asked = ask(trade_named(name), paths, {})
            trials.append(_Trial(name, files_of(asked, open_all(asked))))
    best = max((trial.score for trial in trials), default=0)
    trials = [trial for trial in trials if trial.score >= best - _NEAR]
    if len(trials) > 1 or not all(trial.is_telling for trial in trials):
        trials.sort(key=_Trial.score_once_read, reverse=True)
    others = [trial for trial in trials if not is_plain and trial.trade != "cut" and trial.score > 2]
    return next((trial.trade for trial in [*(trial for trial in trials if trial.is_telling), *others]), None)


def _plain_fields(desk: Desk) -> set[str]:
    sheets, words = Sheets(Desk(desk.folder, desk.files)), Question("sequencing").vocabulary({}, ())
    for name in desk.files:
        add_unknown(sheets, name, Options())
    return {field for sheet in sheets for field in words.fields_in(sheet.grid.header)}


def _verb_of(desk: Desk) -> str:
    """Only the plain verbs leave jobs out. Files that say nothing keep the verb that they are added to."""
    fields = _plain_fields(desk)
    if "time" in fields and "machine" not in fields and fields & {"profit", "penalty"}:
        return "select" if "profit" in fields else "sequence"
    plain = "sequence" if fields & {"weight", "release", "after", "due", "deadline", "windows"} else "balance"
    return _trade_of(list(desk.files), "time" in fields) or desk.verb or plain


def _as_noted(desk: Desk, name: str, notes: _Notes) -> Desk:
    """A plain verb's own code knows no notes, so they become the desk's."""
    known, settings, meanings = settings_of(desk.verb or ""), dict[str, list[str]](), {}
    for kind, first, second in notes:
        if kind == OPTION and first in known:
            settings.setdefault(first, []).append(second)
        elif kind == TABLE and first == MACHINES:
            settings |= {"machines": [name], "machines_sheet": [MACHINES]}
        elif kind in (COLUMN, IGNORED):
            table = MACHINES if kind == COLUMN and first.startswith("machines.") else JOBS
            meanings[f"{name}/{table}", second if kind == COLUMN else first] = first if kind == COLUMN else NOT_USED
    return replace(desk, settings={**settings, **desk.settings}, meanings={**meanings, **desk.meanings})


def _with_machines(desk: Desk) -> Desk:
    """Of two files, that with which they can be read is the machines'. A balancing needs some number to start with."""
    if len(desk.files) == 2 and not set(desk.files) & set(desk.settings.get("machines", ())):
        for name in sorted(desk.files, key=os.path.getsize):
            with suppress(InputError):
                PlainVerb(trial := desk.with_setting("machines", [name]), None).read()
                return trial
    return (
        desk.with_setting("machines", ["2"]) if desk.verb == "balance" and not desk.settings.get("machines") else desk
    )


def settled(desk: Desk) -> Desk:
    notes = {name: own for name in desk.files if (own := _notes_of(name))}
    if not desk.is_chosen:
        noted = next(filter(None, map(_verb_noted, notes.values())), None)
        desk = desk.with_verb(noted or _verb_of(desk))
    if desk.verb in _SIGNS_OF_A_PLAN:
        plans = [name for name, own in notes.items() if _SIGNS_OF_A_PLAN[desk.verb] in own]
        desk = desk.with_setting("previous", plans[-1:]) if plans else desk
    elif desk.verb not in TRADES:
        for name, own in notes.items():
            desk = _as_noted(desk, name, own) if _verb_noted(own) == desk.verb else desk
        desk = _with_machines(desk)
    return replace(desk, is_settled=True)
