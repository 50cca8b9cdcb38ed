"""A plan as a workbook: the verdict, the sheets to print, and the user's own tables, so that it can be read again."""

from collections.abc import Sequence

from fptsched.formats.tables.writing import Sheet, distinct_names
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.columns.carried import Carried, Spelling
from fptsched.reading.layout.naming import CHOSEN
from fptsched.trades.asking import DATED
from fptsched.trades.files import Found
from fptsched.trades.headings import FURTHER
from fptsched.trades.opening import COLUMN, IGNORED, NOTES_SHEET, OPTION, PRINTED, TABLE
from fptsched.trades.reading import Reading
from fptsched.trades.table import Table


def _as_given(table: Table, found: Found) -> Sheet:
    """All its rows, with the numbers and dates of a text file as numbers and dates."""
    grid, options = found.grid, table.options
    fields = {at: table.role.fields.get(name.partition(FURTHER)[0]) for name, at in table.places.items()}
    columns = []
    for at, cells in enumerate(grid.columns):
        holds = "anything" if (field := fields.get(at)) is None else field.holds
        is_spelt = grid.source == "text" and holds != "text" and (holds != "anything" or field is None)
        spelling = (
            Spelling(table.decimals.get(at, options.decimal), grid.usual, options.date_order) if is_spelt else None
        )
        columns.append(Carried("", cells, spelling, holds != "anything").typed())
    return Sheet(table.saved_as, grid.header, list(zip(*columns, strict=True)), role=table.role.name)


def _own_tables(reading: Reading, replaced: set[str | None]) -> list[Sheet]:
    pairs = zip(reading.files.tables, reading.files.found, strict=True)
    return [_as_given(table, found) for table, found in pairs if table.role.name not in replaced]


def _notes(reading: Reading, sheets: Sequence[Sheet], restated: bool) -> Sheet:
    rows = [[PRINTED, sheet.name] if sheet.role is None else [TABLE, sheet.name, sheet.role] for sheet in sheets]
    for flag in (flag for flag in reading.asked.trade.flags if flag.kept):
        given = reading.files.given[flag.keyword]
        values = given if flag.kind == "list" else [given]
        rows += [[OPTION, flag.keyword, as_text(value)] for value in values if value is not None]
    if restated:  # the sheets then say the rest, where the user can change it
        return Sheet(NOTES_SHEET, [], rows, hidden=True)
    for table in reading.files.tables:
        chosen = [name for name in table.places if table.naming.ranks.get(name) == CHOSEN]
        targets = {table.heading_at(table.places[name]): name.partition(FURTHER)[0] for name in chosen}
        rows += [[COLUMN, f"{table.role.name}.{name}", title] for title, name in targets.items()]
        rows += [[IGNORED, table.heading_at(at)] for at in table.unused() if table.is_ignored(at)]
    dated = {name: value for name, value in reading.asked.reading.items() if name in (*DATED, "decimal")}
    if "start" in dated:  # it may have been "today"
        dated["start"] = reading.asked.options.calendar.start
    rows += [[OPTION, name, as_text(value)] for name, value in dated.items()]
    return Sheet(NOTES_SHEET, [], rows, hidden=True)


def sheets_of(
    reading: Reading, headline: str, verdict: Sequence[str], printed: Sequence[Sheet], advice: Sequence[Sheet]
) -> list[Sheet]:
    lines = [*verdict, "", "How the files were read:", *reading.warnings(), *reading.notes()]
    summary = Sheet("Summary", [], [[line] for line in lines], title=headline, widths=[100])
    restated = bool(printed) and reading.asked.trade.restates
    own = [] if restated else _own_tables(reading, {sheet.role for sheet in printed})
    sheets = distinct_names([summary, *printed, *advice, *own], [NOTES_SHEET])
    return [*sheets, _notes(reading, sheets, restated)]
