"""What the server can have done. Each runs in a process of its own, whose folder is that of the desk's files."""

import json
import os
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from fptsched.app.desk import Desk
from fptsched.app.messages import Levers, Outline, Planned, Read, Saved, Sought
from fptsched.app.processes import Line
from fptsched.app.settings import settings_of
from fptsched.app.work.comparing import compared
from fptsched.app.work.cut import CutVerb
from fptsched.app.work.guessing import settled
from fptsched.app.work.plain import PlainVerb
from fptsched.app.work.project import ProjectVerb
from fptsched.app.work.remarks import Remarker
from fptsched.app.work.searching import Search, stoppable
from fptsched.app.work.shop import ShopVerb
from fptsched.app.work.tables import fault_of, layout_of, shown_table
from fptsched.app.work.verb import Verb
from fptsched.cli.arguments import parse
from fptsched.cli.values import search_settings
from fptsched.formats.tables.writing import write_workbook
from fptsched.model.errors import InputError
from fptsched.model.results import Result
from fptsched.report.what_if import note_of, rows_of
from fptsched.solving.what_if.trying import halved
from fptsched.trades.trade import trade_named

_TRADES: dict[str | None, type[Verb]] = {"shop": ShopVerb, "project": ProjectVerb, "cut": CutVerb}


def _verb_for(desk: Desk, hint: Result | None) -> Verb:
    return _TRADES.get(desk.verb, PlainVerb)(desk, hint)


def _as_json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode()


def _remarker(verb: Verb) -> Remarker:
    return Remarker(verb.name, verb.sheets, verb.command)


def _read(verb: Verb, error: str | None) -> Read:
    remark, levers = _remarker(verb), Levers() if error else verb.levers()
    fault = fault_of(error, verb.sheets) if error else None
    settings = [
        {"name": name, **own._asdict(), "values": verb.settings.get(name, [])}
        for name, own in settings_of(verb.name).items()
    ]
    shown = {
        "tables": [shown_table(sheet, verb.desk, fault, remark) for sheet in verb.sheets],
        "roles": verb.roles,
        "error": error and {"remark": remark(error), "cell": fault, "settings": remark.settings_in(error)},
        "warnings": list(map(remark, verb.warnings)),
        "notes": list(map(remark, verb.notes)),
        "settings": settings,
        "crews": {name: crew.many for name, crew in levers.crews.items()},
        "absentees": levers.absentees,
        "decisions": levers.decisions,
        "start": None if error else verb.start,
        "command": None if error else verb.commands(),
    }
    layouts = {sheet.key: layout_of(sheet, verb.shared, verb.roles) for sheet in verb.sheets}
    return Read(verb.desk, _as_json(shown), layouts, verb.settings, levers, remark(error) if error else None)


def _planned(verb: Verb, before: Outline | None, result: Result) -> Planned:
    told = verb.tell(result)
    outline, verdict = (
        Outline(told.figures, told.places, result.status == "optimal"),
        list(map(_remarker(verb), told.verdict)),
    )
    shown = {
        "status": result.status,
        "headline": told.headline,
        "verdict": verdict,
        "value": next(([label, figure.text] for label, figure in told.figures.items()), None),
        "display": told.display,
        "noun": verb.noun,
        "whatIf": None if result.what_if is None else {"rows": rows_of(result), "note": note_of(result)},
        "comparison": compared(before, outline) if before and result.value is not None else None,
    }
    reasons = verdict[:1] if result.value is None else []
    return Planned(verb.sought(replace(told.result, _source=None)), outline, reasons, _as_json(shown))


def plan(line: Line, desk: Desk, hint: Result | None, before: Outline | None) -> None:
    """Sends what was read, and then each better plan."""
    os.chdir(desk.folder)
    if not desk.is_settled and (desk := settled(was := desk)).verb != was.verb:
        hint = before = None
    verb = _verb_for(desk, hint)
    try:
        verb.read()
        settings = search_settings(parse(verb.words))
    except InputError as error:
        line.send(_read(verb, str(error)))
        return
    line.send(_read(verb, None))
    Search(verb, partial(_planned, verb, before), line.send).run(settings)


def _read_again(desk: Desk, sought: Sought) -> Verb:
    """As it was read for that plan."""
    os.chdir(desk.folder)
    (verb := _verb_for(desk, sought.hint)).read()
    if sought.start and verb.start != sought.start:  # it was "today", or "now"
        (verb := _verb_for(desk.with_setting("start", [sought.start]), sought.hint)).read()
    return verb


def vary(line: Line, desk: Desk, sought: Sought, before: Outline | None) -> None:
    """Sends the same plan, with what would help most. Stop keeps what has been tried."""
    verb = _read_again(desk, sought)
    settings = search_settings(parse(verb.words))
    plain = replace(sought.result, stopped=None)  # that the plan's own search was stopped does not stop this one
    with stoppable():
        found = verb.what_if(sought._replace(result=plain), halved(settings["time_limit"])[1], settings["threads"])
    line.send(_planned(verb, before, replace(sought.result, what_if=found.what_if)))


def save(line: Line, desk: Desk, sought: Sought, extension: str, scratch: str) -> None:
    verb = _read_again(desk, sought)
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        verb.save(sought, str(path := Path(folder, f"plan.{extension}")))
        if not path.exists():
            raise InputError("there is no plan to download")
        content = path.read_bytes()
    line.send(Saved(content))


def template(line: Line, trade: str, scratch: str) -> None:
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        write_workbook(str(path := Path(folder, "template.xlsx")), trade_named(trade).template())
        content = path.read_bytes()
    line.send(Saved(content))


def warm_up(line: Line) -> None:
    """Starting any job loads what all of them need."""
