"""What a table's cells say where its headings say too little. Only what cannot well mean anything else is taken."""

import re
from collections.abc import Callable
from itertools import filterfalse, islice, takewhile
from typing import Any

from fptsched.model.errors import InputError
from fptsched.reading.cells.dates import is_date
from fptsched.reading.cells.headings import heading, key_of, plain
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.layout.naming import CHOSEN
from fptsched.trades.headings import FURTHER
from fptsched.trades.project.tables.days import is_range, spell_weeks
from fptsched.trades.project.tables.lengths import has_own_unit, unit_in, unit_of
from fptsched.trades.project.tables.limits import STARTS
from fptsched.trades.project.tables.links import link_kind
from fptsched.trades.project.tables.relations import split_relations
from fptsched.trades.project.tables.stems import AWAY
from fptsched.trades.project.tables.weeks import is_loose_date
from fptsched.trades.table import Table

_SAMPLE, _MOST_STAIRS = 200, 8
_CODE = re.compile(r"[A-Za-z]{0,5}[-_ ]?\d{1,12}([.,]\d+)*[.a-z]?|[A-Z]")
_BLOCKS = re.compile(r"\((blocks?|blocker|blockiert|bloque\w*|gantt end to start)\)")
_INWARD = re.compile("inward|eingehend|entrant|entrada")
_OUTWARD = re.compile("outward|ausgehend|sortant|salient|salida")
_NO_LENGTH = re.compile(
    "slack|float|puffer|marge|holgura|lag|delay|actual|baseline|variance|spent|wait|warte|rest|remain|late|start|end|due"
)
_LEFT = re.compile(r"remain|\bleft\b|to go|to do|outstanding|\brest|verbleib|offen|pendiente|falta")
_PERCENT = re.compile("%|percent|pct|prozent|pourcent|porcent")
_WEEK_WORD = re.compile(r"\b(?:kw|cw|week|wk|semaine|semana|de|no|nr)\b|(?:kalender)?woche\b|[#()]")
_OF_A_LINK = {"type": "link_type", "link_type": "link_type", "lag": "lag"}
LENGTH_FIELDS = ("duration", "work", "remaining", "remaining_work")
PLANNED_FOR = "Planned for"
WORKED_OUT = ("Slack (days)", "Critical", PLANNED_FOR, "Moved (days)")  # the columns that a plan adds
AS_GIVEN = " as given"  # ends the heading of a column that a plan only carries along


def sample(table: Table, place: int) -> list[Any]:
    return list(islice(filterfalse(is_absent, table.grid.columns[place]), _SAMPLE))


def spare_where(table: Table, holds: Callable[[Any], bool]) -> list[int]:
    spare = (at for at in table.spare() if not table.heading_at(at).endswith(AS_GIVEN))
    return [at for at in spare if (cells := sample(table, at)) and all(map(holds, cells))]


def _take(table: Table, field: str, place: int, remark: str = "(judged by its cells)") -> None:
    name = field if field not in table else f"{field}{FURTHER}{len(table.all_of(field)) + 1}"
    table.take(name, place)
    table.remarks[name] = remark


def _is_distinct(table: Table, place: int) -> bool:
    return 10 * len(set(map(as_text, sample(table, place)))) >= 8 * min(_SAMPLE, len(table))


def _is_words(cell: Any) -> bool:
    return not looks_numeric(cell) and not is_date(cell)


def _are_codes(table: Table, place: int) -> bool:
    cells = list(map(as_text, sample(table, place)))
    return (
        table.naming.ranks.get("name") != CHOSEN and len(set(cells)) == len(table) and all(map(_CODE.fullmatch, cells))
    )


def _has_other_names(table: Table) -> bool:
    others = [at for at in spare_where(table, _is_words) if _is_distinct(table, at)]
    return bool(others) and table.naming.unwanted.get(others[0]) == "name"


def _find_ids(table: Table) -> None:
    """Numbers under "Task" are IDs, and so are codes beside a description, and a first column of distinct codes."""
    if "id" in table:
        return
    if "name" in table and all(map(looks_numeric, sample(table, table.places["name"]))):
        table.take("id", table.places.pop("name"))
    elif "name" in table and _are_codes(table, table.places["name"]) and _has_other_names(table):
        table.take("id", table.places.pop("name"))
    elif 0 in spare_where(table, lambda cell: bool(_CODE.fullmatch(as_text(cell)))) and _is_distinct(table, 0):
        if heading(table.grid.header[0]).measure != "time" and len(set(cells := sample(table, 0))) == len(cells) > 1:
            _take(table, "id", 0)


def _find_stairs(table: Table) -> None:
    """An outline may be drawn with a column for each level, of which each row fills one."""
    columns, worded = table.grid.columns, spare_where(table, _is_words)
    own = [table.places["name"]] if "name" in table else []
    for first in sorted(worded + own) if "level" not in table else ():
        run = list(takewhile((worded + own).__contains__, range(first, len(columns))))
        for stairs in (run[:size] for size in range(2, min(len(run), _MOST_STAIRS) + 1)):
            if not set(own) <= set(stairs) or is_absent(columns[first][0]):
                continue
            steps = [[at for at in stairs if not is_absent(columns[at][row])] for row in range(len(table))]
            if all(len(filled) <= 1 for filled in steps):
                names = [columns[filled[0]][row] if filled else "" for row, filled in enumerate(steps)]
                table.grid.rewrite(first, names)
                table.grid.rewrite(first + 1, [filled[0] - first + 1 if filled else None for filled in steps])
                table.places.pop("name", None)
                for field, at in zip(["name", *["level"] * len(stairs)], stairs, strict=False):
                    _take(table, field, at, "(a column for each level)")
                return


def _find_names(table: Table) -> None:
    """A column that leaves many rows without a name is something else, if another would do."""
    if "name" in table and table.naming.ranks.get("name") != CHOSEN and not _is_distinct(table, table.places["name"]):
        rivals = [at for at in table.spare() if table.naming.unwanted.get(at) == "name" and _is_distinct(table, at)]
        if rivals and len(sample(table, rivals[0])) > len(sample(table, table.places["name"])):
            table.take("name", rivals[0])
    if "name" not in table and (distinct := [at for at in spare_where(table, _is_words) if _is_distinct(table, at)]):
        _take(table, "name", distinct[0])


def _find_further_people(table: Table) -> None:
    """As under "Resource 1" and "Resource 2"."""

    def stem(place: int) -> str:
        return key_of(table.heading_at(place)).strip("0123456789")

    for at in [at for at in table.spare() if stem(at) == stem(table.places["people"])] if "people" in table else ():
        _take(table, "also", at, "")


def _names_a_unit(table: Table, place: int) -> bool:
    try:
        return unit_of(heading(table.grid.header[place])) is not None
    except InputError:
        return False


def _find_jira_links(table: Table) -> None:
    for at in (at for at in table.spare() if not table.heading_at(at).endswith(AS_GIVEN)):
        title = plain(table.heading_at(at))
        if _BLOCKS.search(title) and (_INWARD.search(title) or _OUTWARD.search(title)):
            _take(table, "predecessors" if _INWARD.search(title) else "successors", at, "")


def _find_columns_of_each_link(table: Table) -> None:
    """As under "Pred 1, Type 1, Lag 1, Pred 2, Type 2, Lag 2"."""

    def field_at(place: int) -> str | None:
        matches = table.words.matches(re.sub(r"\d", "", table.heading_at(place))) if place in table.spare() else []
        return next((_OF_A_LINK[own.field] for own in matches if own.field in _OF_A_LINK), None)

    for name in table.all_of("predecessors"):
        at = table.places[name]
        while re.search(r"\d", table.heading_at(at)) and (field := field_at(at := at + 1)):
            table.take(f"{field}{FURTHER}{name}", at)


def _prefer_stated_units(table: Table) -> None:
    """A bare "Estimate" may be in points, so one that names its unit is better."""
    if "work" not in table or table.naming.ranks.get("work") == CHOSEN or _names_a_unit(table, table.places["work"]):
        return
    rivals = [at for at in table.spare() if table.naming.unwanted.get(at) == "work" and _names_a_unit(table, at)]
    if rivals and not any(map(has_own_unit, sample(table, table.places["work"]))):
        table.take("work", rivals[0])


def _is_in_percent(table: Table, place: int) -> bool:
    title, cells = table.heading_at(place), sample(table, place)
    if title.endswith(AS_GIVEN) or not all(map(looks_numeric, cells)):
        return False
    return bool(_PERCENT.search(plain(title)) or (cells and all(str(cell).endswith("%") for cell in cells)))


def _sort_out_progress(table: Table) -> None:
    """Under "Completed" may stand dates, and under "Status" per cent."""

    def holds(name: str, test: Callable[[Any], bool]) -> bool:
        return name in table and bool(cells := sample(table, table.places[name])) and all(map(test, cells))

    for at in spare_where(table, lambda cell: type(cell) is str) if "status" not in table else ():
        if key_of(table.heading_at(at)) == "stage" and any(state_of(cell) is State.DONE for cell in sample(table, at)):
            _take(table, "status", at)
    for name in ("remaining", "remaining_work"):
        if name in table and "percent_left" not in table and _is_in_percent(table, table.places[name]):
            table.take("percent_left", table.places.pop(name))
    for at in table.spare() if "percent_left" not in table else ():
        if _LEFT.search(plain(table.heading_at(at))) and _is_in_percent(table, at) and "percent_left" not in table:
            _take(table, "percent_left", at, "")
    for at in [at for at in table.spare() if table.heading_at(at) in ("%", "✓", "✔", "☑") and "percent" not in table][
        :1
    ]:
        _take(table, "percent", at, "")
    if "percent" not in table and holds("status", looks_numeric):
        table.take("percent", table.places.pop("status"))
    if "actual_finish" not in table and holds("percent", is_date):
        table.take("actual_finish", table.places.pop("percent"))


def _find_loose_dates(table: Table) -> None:
    """Weeks, and days without a year, are dates only under a heading that says so."""
    for at in (at for at in table.spare() if not table.heading_at(at).endswith(AS_GIVEN)):
        cells = [cell for cell in spell_weeks(table, at)[:_SAMPLE] if not is_absent(cell)]
        if cells and all(is_loose_date(cell) or is_date(cell) for cell in cells):
            matches = table.words.matches(_WEEK_WORD.sub(" ", plain(table.heading_at(at))))
            fields = [own.field for own in matches if table.role.fields[own.field].holds == "dates"]
            if fields and fields[0] not in table:
                _take(table, fields[0], at, "")


def _find_timeline(table: Table) -> None:
    """One column may hold both dates, as "2027-03-01 - 2027-03-05"."""
    if "start" not in table and "finish" not in table:
        for at in spare_where(table, is_range)[:1]:
            if not re.search(AWAY, plain(table.heading_at(at))):
                _take(table, "timeline", at)


def _find_lengths(table: Table) -> None:
    if any(field in table for field in LENGTH_FIELDS):
        return
    timed = spare_where(table, has_own_unit) or [
        at for at in spare_where(table, looks_numeric) if _names_a_unit(table, at)
    ]
    timed = [at for at in timed if not _NO_LENGTH.search(key_of(table.heading_at(at)))]
    if len(timed) == 1:
        _take(table, "duration", timed[0])
    elif any(name in table for name in STARTS) and "finish" not in table and "due" in table:
        table.take("finish", table.places.pop("due"))


def _find_by_cells_alone(table: Table) -> None:
    """Links that name their direction, kinds of link, and the units beside a column of lengths."""
    for at in spare_where(table, lambda cell: split_relations(cell) is not None)[:1]:
        _take(table, "relations", at)
    if "type" in table and "link_type" not in table and (kinds := sample(table, table.places["type"])):
        if all(map(link_kind, kinds)):
            table.take("link_type", table.places.pop("type"))
    for at in spare_where(table, lambda cell: link_kind(cell) is not None) if "link_type" not in table else ():
        if any(link_kind(cell) in ("FS", "SS") for cell in sample(table, at)) and "link_type" not in table:
            _take(table, "link_type", at)
    if "unit" not in table and (units := spare_where(table, lambda cell: len(str(cell)) > 1 and bool(unit_in(cell)))):
        if units[0] - 1 in (table.places.get(name) for name in LENGTH_FIELDS):
            _take(table, "unit", units[0])


def _spell_lists(table: Table) -> None:
    """A frame or JSON may hold several names as a list."""

    def is_list(cell: Any) -> bool:
        return hasattr(cell, "__len__") and not isinstance(cell, str)

    for at, cells in enumerate(table.grid.columns if table.grid.source in ("frame", "json") else ()):
        if any(map(is_list, cells)):
            table.grid.rewrite(at, ["; ".join(map(as_text, cell)) if is_list(cell) else cell for cell in cells])


def fit_of_tasks(table: Table) -> float:
    _spell_lists(table)
    spare = {table.heading_at(at): at for at in table.spare()}
    if spare.keys() >= set(WORKED_OUT[:2]):
        for title in (title for title in WORKED_OUT if title in spare):
            _take(table, "last_plan", spare[title], "(worked out anew)")
        for name in [name for name, at in table.places.items() if table.heading_at(at).endswith(AS_GIVEN)]:
            table.release(name)
    _sort_out_progress(table)
    _find_loose_dates(table)
    _find_timeline(table)
    _find_columns_of_each_link(table)
    _prefer_stated_units(table)
    for find in (_find_jira_links, _find_ids, _find_stairs, _find_names, _find_further_people, _find_lengths):
        find(table)
    _find_by_cells_alone(table)
    return (
        1 if any(field in table for field in LENGTH_FIELDS) else 0 if "finish" in table or "timeline" in table else -3
    )


def fit_of_people(table: Table) -> float:
    return 0 if len(table.places) > 1 or len(table.grid.header) == 1 else -2


def fit_of_holidays(table: Table) -> float | None:
    cells = sample(table, table.places["from"])[:3]
    return 1 if all(is_date(cell) or is_loose_date(cell) or ".." in str(cell) for cell in cells) else None


def fit_of_links(table: Table) -> float | None:
    return None if any(map(is_date, sample(table, table.places["predecessor"]))) else 0
