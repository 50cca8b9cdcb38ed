"""Columns that are not used, and that look like rules of a project: further people, progress, waits and resources."""

import re
from typing import Any

from fptsched.model.errors import InputError
from fptsched.reading.cells.dates import is_date
from fptsched.reading.cells.headings import heading, plain
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.numerals import Numerals, as_text, is_absent, looks_numeric
from fptsched.reading.columns.looks import is_harmless
from fptsched.reading.layout.naming import LAST_RESORT
from fptsched.reading.options import option
from fptsched.trades.project.tables import stems
from fptsched.trades.project.tables.columns import yes_or_no
from fptsched.trades.project.tables.guesses import sample, spare_where
from fptsched.trades.project.tables.lengths import Lengths, Unit, has_own_unit, unit_of
from fptsched.trades.project.tables.limits import LIMITS
from fptsched.trades.project.tables.people import Staff
from fptsched.trades.project.tables.progress import is_status
from fptsched.trades.project.tables.references import Keys, References
from fptsched.trades.project.tasks import Project
from fptsched.trades.table import Table

_ONLOOKERS = re.compile("report|creat|author|coordinat|watch|mail|by$|autor|erstell|manager|initial")
_SHARED = re.compile(
    r"\b(room|raum|salle|sala|machine|maschine|maquina|crane|kran|grue|grua|vehicle|rig|tool|plant|prufstand)s?\b"
)
_NO_RESOURCE = re.compile(
    r"prior|point|float|slack|puffer|marge|holgura|cost|kosten|week|sprint|cycle|\bis\b|\bid\b|level|ebene|phase|fase|risk|rank|order|"
    r"number|weight|score|optimist|pessimist|critical|flag|vote|estim|time|day|hour|effort|work|^[efls][aefs]z?$"
)
# What a planning tool works out itself, or keeps for its own ends.
_NO_RULE = re.compile(
    r"task mode|vorgangsmodus|mode tache|modo de tarea|slack|float|puffer|marge|holgura|baseline|basisplan|variance|"
    r"^(early|late) |^[fs][ae]z$|priori|points|cycle|sprint|issue type|cost|kosten|rate$|relates|clone|duplicate|"
    r"^summary$|^σ|archiv|critical|kritisch|^is |billable|estimated$|^(w|wk|kw|s) ?\d+$"
)
_ON_TOP = re.compile("conting|buffer|reserve|margin|extra|pause|gap|deliver|liefer|livrais|transit|colchon|marge")
_OF_START = re.compile(r"kick|start|begin|from|earli|avail|ready|access|deliver|arriv|\bab\b|fruh|liefer|livr|desde")
_MOST_UNITS, _LARGEST_CREW, _LONGEST_NAME, _SAMPLE = 50, 12, 30, 200


def _amount(cell: Any) -> float | None:
    text = as_text(cell)
    if text in ("x", "X", "✓", "✔"):
        return 1
    match = re.fullmatch(r"(\d{1,3}) ?%|(\d{1,2})(?:\.0+)?|(0[.,]\d+)", text)
    return match and (int(match[1]) / 100 if match[1] else int(match[2] or 1))


def _title(table: Table, place: int) -> str:
    return plain(table.heading_at(place))


def _meanings(table: Table, place: int) -> set[str]:
    """Those that its heading could have."""
    return {match.field for match in table.words.matches(table.grid.header[place])}


def _offer(table: Table, place: int, look: str, field: str) -> None:
    table.doubts[place] = look, table.words.choice(field, table.heading_at(place))


def _people(table: Table, staff: Staff) -> None:
    """Those of the column of people, or without one, any names that recur in lists."""
    for at in spare_where(table, lambda cell: type(cell) is str and not looks_numeric(cell) and not is_date(cell)):
        cells = sample(table, at)
        names = [name.strip() for cell in cells for name in re.split("[,;/]", cell)]
        if _ONLOOKERS.search(_title(table, at)) or is_harmless(heading(table.grid.header[at])):
            continue
        if "people" in table and 2 * sum(name in staff for name in names) >= len(names):
            _offer(table, at, "more people", "also")
        elif _SHARED.search(_title(table, at)) and len(set(names)) < len(names):
            _offer(table, at, "something that only one task can have at a time", "also")
        elif "people" not in table and len(cells) == len(table) and len(set(names)) < len(names):
            is_missed = len(cells) < len(names) or len(set(names)) == 1  # by the test for names that all verbs share
            if is_missed and all(name[:1].isalpha() and len(name) < _LONGEST_NAME for name in names):
                _offer(table, at, "people", "people")


def _links(table: Table, keys: list[Keys]) -> None:
    """A column that names only later rows has successors, and one that names only earlier ones predecessors."""
    for at in spare_where(table, lambda cell: not is_date(cell)):
        cells = list(map(as_text, table.grid.columns[at][:_SAMPLE]))
        if all(map(str.isdigit, cells)) or ("successors" in table and "predecessors" in table):
            continue
        try:
            references = References(keys, cells[:20])
            steps = [own.row - row for row, cell in enumerate(cells) for own in references.read(cell)]
        except InputError:
            continue
        if steps and min(steps) > 0:
            _offer(table, at, "the tasks that follow", "successors")
        elif steps and max(steps) < 0 and "predecessors" not in table:
            _offer(table, at, "the tasks that come before", "predecessors")


def _dates(table: Table, project: Project) -> None:
    """The heading tells an earliest start from a deadline."""
    for at in spare_where(table, is_date):
        title = _title(table, at)
        if re.search(stems.AWAY, title) and not re.search(r"kick|sign|hand|cut", title):
            table.doubts[at] = "", ""
            project.caveats.add("Days off count only in a table of their own, or with --off", table.heading_at(at))
        elif _OF_START.search(title) and not _meanings(table, at) and not is_harmless(heading(title)):
            if "not_before" in table:
                table.doubts[at] = "", ""
            else:
                _offer(table, at, "dates before which a task cannot start", "not_before")


def _undated_limits(table: Table, project: Project) -> None:
    """As "Day 6" under "Earliest start (day)"."""
    for at in (
        at for at in spare_where(table, lambda cell: not is_date(cell)) if not _NO_RULE.search(_title(table, at))
    ):
        matches = table.words.matches(re.sub(r"\(.*\)", "", table.heading_at(at)))
        if any(own.field in LIMITS for own in matches[:1]):
            table.doubts[at] = "", ""
            project.caveats.add("A limit counts only if it is a date or a week", table.heading_at(at))


def _calendars(table: Table, project: Project) -> None:
    for at in (
        at for at in table.spare() if re.fullmatch(r"(task )?[ck]alend(ar|er|rier|ario)( name)?", _title(table, at))
    ):
        table.doubts[at] = "", ""
        if names := sorted({as_text(cell) for cell in sample(table, at)} - {"None", "Standard"}):
            project.caveats.add(
                "Tasks follow the project's hours, which --hours sets, and no calendar of their own", *names
            )


def _ticks(table: Table) -> None:
    ticked = spare_where(table, lambda cell: not looks_numeric(as_text(cell)) and yes_or_no(cell) is not None)
    ticked = [at for at in ticked if not _NO_RULE.search(_title(table, at))]
    for at in ticked if len(ticked) == 1 and "percent" not in table and "status" not in table else ():
        if any(map(yes_or_no, sample(table, at))):
            _offer(table, at, "what is done", "percent")


def _progress(table: Table) -> None:
    """Words of status, and per cent: of work done if some are 0 or nobody is assigned, and otherwise of people."""
    for at in spare_where(table, lambda cell: type(cell) is str) if "status" not in table else ():
        words = set(sample(table, at))
        if 2 * sum(map(is_status, words)) > len(words) and not all(len(word) < 2 for word in words):
            _offer(table, at, "statuses", "status")
    for at in spare_where(table, lambda cell: bool(re.fullmatch(r"(100|\d?\d([.,]\d+)?) ?%", str(cell)))):
        has_zero = any(re.match("0 ?%", cell) for cell in sample(table, at))
        if "people" in table and "units" not in table and not has_zero:
            _offer(table, at, "how much of its people each task needs", "units")
        elif "percent" not in table:
            _offer(table, at, "what is done", "percent")


def _is_second_duration(table: Table, place: int) -> bool:
    matches = table.words.matches(table.grid.header[place])
    return "duration" in table and any(own.field == "duration" and own.rank < LAST_RESORT for own in matches)


def _further_times(table: Table, project: Project) -> None:
    """Times that never exceed the task's own may be what remains of it, and others a wait after it."""
    for at in spare_where(
        table, lambda cell: has_own_unit(cell) or bool(re.fullmatch(r"\d{1,6}([.,]\d\d?)?", as_text(cell)))
    ):
        title, cells = heading(table.grid.header[at]), table.grid.columns[at]
        if _is_second_duration(table, at):
            table.doubts[at] = "", ""
        if (
            at in table.doubts
            or _meanings(table, at) - {"duration", "wait"}
            or not (title.measure == "time" or all(map(has_own_unit, sample(table, at))))
        ):
            continue
        try:
            lengths = Lengths(project, Numerals(cells, table.options.decimal, "."), unit_of(title) or Unit(DAY))
            pairs = [(task, cell) for task, cell in zip(project.tasks, cells, strict=True) if not is_absent(cell)]
            times = [(lengths.read(cell).seconds, task.duration * task.units) for task, cell in pairs]
        except InputError:
            continue
        if all(own == whole for own, whole in times):  # the duration once more
            continue
        fits = all(own <= whole for own, whole in times) and not _ON_TOP.search(plain(title.text))
        if fits and "remaining" not in table and "remaining_work" not in table:
            _offer(table, at, "the time that remains", "remaining")
        elif not fits and "wait" not in table:
            _offer(table, at, "a wait after each task", "wait")


def _resources(table: Table) -> None:
    """Without a column of links, numbers in some rows are more likely those."""
    is_linked, amounts = "predecessors" in table or "successors" in table, {}
    for at in spare_where(table, lambda cell: _amount(cell) is not None):
        if at in table.doubts:
            continue
        title, cells = table.heading_at(at), table.grid.columns[at]
        most = max(_amount(cell) or 0 for cell in cells)
        is_ticked = not any(map(str.isdigit, "".join(map(as_text, sample(table, at)))))
        is_amount = (
            "people" not in table and (is_linked or not any(map(is_absent, cells))) and not heading(title).measure
        )
        is_plain = (
            not _NO_RESOURCE.search(plain(title))
            and not _NO_RULE.search(plain(title))
            and re.fullmatch(r"\w[^,=]*", title)
        )
        if "people" in table and "units" not in table and not is_ticked and not heading(title).measure:
            if is_plain and 1 < most <= _LARGEST_CREW and not _meanings(table, at):
                _offer(table, at, "how many of its people each task needs", "units")
        if (is_ticked or is_amount) and is_plain and 0 < most <= _MOST_UNITS:
            amounts[at] = f"{title}={max(1, most):g}"
    for at in amounts:
        table.doubts[at] = "how much of a resource each task needs", option("--resources", ",".join(amounts.values()))


def _is_note(table: Table, place: int) -> bool:
    """One remark that happens to hold a word of status makes no column of statuses."""
    cells = sample(table, place)
    return is_harmless(heading(table.grid.header[place])) and len(cells) == 1 and is_status(as_text(cells[0]))


def note_doubts(table: Table, staff: Staff, keys: list[Keys]) -> None:
    """Of several doubts about a column, the last counts."""
    for at in (at for at in table.spare() if "quantity" in _meanings(table, at)):
        _offer(table, at, "how many times a task's duration is needed", "quantity")
    _people(table, staff)
    _ticks(table)
    _dates(table, staff.project)
    _progress(table)
    _further_times(table, staff.project)
    _resources(table)
    _links(table, keys)
    _calendars(table, staff.project)
    _undated_limits(table, staff.project)
    for at in table.spare():
        if (
            _NO_RULE.search(_title(table, at))
            or _is_note(table, at)
            or (_meanings(table, at) in ({"work"}, {"spent"}) and at not in table.doubts)
        ):
            table.doubts[at] = "", ""
