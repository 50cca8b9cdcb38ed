"""The verb `project`: its options, and the project that they and the files make."""

from collections.abc import Mapping
from datetime import date, datetime
from math import ceil
from typing import Any

from fptsched.formats.timings.markup import is_xml
from fptsched.model.collect import bulk
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import checked
from fptsched.model.numbers import Number
from fptsched.reading.cells.hours import Hours
from fptsched.reading.cells.numerals import Numerals, span_of
from fptsched.trades.declaring import Flag
from fptsched.trades.files import Files
from fptsched.trades.project.brief import OBJECTIVES, ProjectBrief
from fptsched.trades.project.clock import midnight
from fptsched.trades.project.earlier import take_as_old_plan
from fptsched.trades.project.tables.columns import read_lengths
from fptsched.trades.project.tables.days import Days
from fptsched.trades.project.tables.layout import divided
from fptsched.trades.project.tables.people import Staff, read_hours
from fptsched.trades.project.tables.reading import read_tasks
from fptsched.trades.project.tables.roles import ROLES
from fptsched.trades.project.tasks import Project, State
from fptsched.trades.project.template import template
from fptsched.trades.table import Table
from fptsched.trades.trade import Trade

_FLAGS = (
    Flag("--hours", "hours", "the working week (Mon-Fri 08:00-12:00,13:00-17:00)", "HOURS", "list"),
    Flag("--off", "off", "a day without work, or FROM..TO; repeatable", "DAY", "list"),
    Flag(
        "--objective",
        "objective",
        "makespan, the earliest finish; or tardiness or late, for due dates",
        "NAME",
        kept=True,
    ),
    Flag("--resources", "resources", "how many there are, such as crew=3,crane=1", "NAME=N,...", "list"),
    Flag("--from", "previous", "an earlier plan's workbook, XML or JSON, to stay close to", "PLAN", "file"),
    Flag("--freeze", "freeze", "keep all that the old plan begins within this time, such as 1w", "TIME"),
)


def _document(path: str, data: bytes) -> Project | None:
    if data.startswith(b"\xd0\xcf\x11\xe0") and path.lower().endswith(".mpp"):
        raise InputError("is Microsoft Project's own format; save it there as XML, and give that")
    if data.startswith(b"ERMHDR") or b"<APIBusinessObjects" in data[:1_000] or path.lower().endswith((".gan", ".pod")):
        raise InputError("is a planning tool's own format; export it there as Microsoft Project XML, and give that")
    if not is_xml(data) and not data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<Project"):
        return None
    from fptsched.trades.project.xml_reading import read_xml

    with bulk(len(data) // 10):
        return read_xml(data, path)


def _listed(text: str) -> list[str]:
    """The NAME=N of one --resources. A name that has the option to itself may hold a comma."""
    return text.split(",") if "," in text.partition("=")[2] else [text]


def _units(given: list[Any]) -> dict[str, Number]:
    pairs: list[tuple[Any, Any]] = []
    for own in given:
        pairs += own.items() if isinstance(own, Mapping) else (part.partition("=")[::2] for part in _listed(str(own)))
    units = {}
    for name, amount in pairs:
        if not str(name).strip() or not str(amount).strip():
            raise InputError(f"--resources takes values such as crew=3, not {quote(f'{name}={amount}'.rstrip('='))}")
        number = checked(f"--resources {name}", Numerals([], None, ".").number, str(amount).strip())
        if number < 0:
            raise InputError(f"--resources {name} must be 0 or more, not {quote(amount)}")
        units[str(name).strip()] = number
    return units


def _read_calendar(table: Table, project: Project, days: Days) -> None:
    if "hours" in table and (hours := next(filter(None, table.each("hours", read_hours)), None)):
        project.hours, project.day = hours, hours.day
    if (day := next(filter(None, read_lengths(table, "day", project)), None)) and day.seconds:
        project.day = day.seconds
    if not table.options.calendar.start and (start := next(filter(None, days.column(table, "start")), None)):
        project.start = start if isinstance(start, datetime) else midnight(start)
    for name in table.all_of("off"):
        project.holidays += [span for spans in table.each(name, days.periods) for span in spans or ()]


def _project(files: Files) -> Project:
    if len(files.documents) + len(files.all("tasks")) > 1:
        raise InputError("only one file may hold the tasks; put them into one")
    for table in files.tables if not files.documents else ():
        if table is not files["tasks"] and table.grid.header == files["tasks"].grid.header:
            raise table.error("is a second table of tasks; put the two into one, or choose one with --sheet")
    project, given = files.documents[0] if files.documents else Project(), files.given
    days = Days(files.tables, files.options.date_order, project, files.options.calendar.start)
    for calendar in sorted(files.all("calendar"), key=lambda table: len(table.places)):  # the fullest has the last word
        _read_calendar(calendar, project, days)
    if given["hours"]:
        project.hours = checked("--hours", Hours.parse, " ".join(map(str, given["hours"])))
        project.day = project.hours.day
    project.holidays += [span for day in given["off"] for span in checked("--off", days.periods, day)]
    staff, units = Staff(project, days), _units(given["resources"])
    if (people := files.get("people")) is not None:
        staff.read_people(people)
    staff.set_units(units)
    for table in (table for table in files.all("holidays") if "person" not in table):
        staff.read_holidays(table)
    personal = [table for table in files.all("holidays") if "person" in table]
    if not files.documents:
        read_tasks(files, staff, days)
    for table in (table for table in files.tables if files.documents and table.role.name in ("links", "assignments")):
        raise table.error(f"is a table of {table.role.name}, which goes with a table of tasks and not with XML")
    for table in personal:
        staff.read_holidays(table)
    needed = {name for task in project.tasks for choice in task.needs for name in choice}
    for name in (name for name in units if staff.person(name).name not in needed):
        project.caveats.add("No task needs what --resources names", name)
    return project


def _build(files: Files) -> ProjectBrief:
    objective = files.given["objective"] or "makespan"
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    project, given = _project(files), files.options.calendar.start
    start = (given or project.start or midnight(date.today())).replace(tzinfo=None, microsecond=0)
    if not given:
        whose = "the file's own start" if project.start else "today"
        files.account.notes.append(f"the plan starts on {start:%Y-%m-%d}, which is {whose}; --start DATE gives another")
        if project.start and any(task.state in (State.RUNNING, State.DONE) for task in project.tasks):
            project.caveats.add(
                f"Work is under way, and the rest is planned from {whose}; --start today plans from today"
            )
    previous, freeze = files.given["previous"], files.given["freeze"]
    if previous is not None:
        take_as_old_plan(previous, project)
    elif freeze is not None and not any(task.old_start for task in project.tasks):
        raise InputError("--freeze keeps the start of an earlier plan, so give that with --from")
    frozen = None if freeze is None else ceil(checked("--freeze", span_of, freeze))
    return ProjectBrief(project, start, objective, files.get("tasks"), previous is not None, frozen)


TRADE = Trade(
    "project",
    ROLES,
    _FLAGS,
    _build,
    template,
    _document,
    extensions=(".xml",),
    restates=True,
    indented=True,
    divide=divided,
)
