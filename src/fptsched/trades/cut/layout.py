"""What a cutter's sheet holds beside one plain table: further tables, settings of the saw, and subheadings.

Cells keep their rows and columns, so that an error names the place that the user sees.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise, takewhile
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.reading.cells.headings import heading, key_of
from fptsched.reading.cells.numerals import as_text, looks_numeric
from fptsched.reading.columns.totals import is_word_for_a_total
from fptsched.reading.layout.finding import SEARCHED, filled, header_row
from fptsched.reading.layout.naming import CLEAR
from fptsched.trades.cut.grids import by_lengths_across, by_pairs, with_column
from fptsched.trades.cut.headings import FOR, KINDS, PIECES, SAW, SETTINGS, STOCK, names_stock
from fptsched.trades.cut.lengths import heading_from
from fptsched.trades.cut.sections import SECTION, described, is_material
from fptsched.trades.cut.shapes import by_keys, reshaped, runs_across
from fptsched.trades.headings import AnyRole, RoleWords, keys_of
from fptsched.trades.trade import Part, Rows

_WORDS = AnyRole([RoleWords(role, {}, ()) for role in (PIECES, STOCK)])
_PIECE_WORDS, _SETTING_WORDS = _WORDS.roles[0], RoleWords(SETTINGS, {}, ())
_MOST_TABLES = 20  # on one sheet
_ALL_IN = re.compile(
    r"\b(?:dimensions|lengths|sizes|ma(?:ß|ss)e|cotes|medidas)(?: are)? [ie]n (mm|cm|m|inches)\b", re.I
)
_OWN_LENGTH = re.compile(
    r"(.*?)(?:^|[ ,@x×=-]+)(\d+(?:[.,]\d+)? ?(?:m|ft|')|\d{3,5}(?:[.,]\d+)? ?(?:mm|cm))\.?(?: lo?n?g)?", re.I
)
_NAMED_LENGTH = re.compile(r"\b(?:l|lg|length|länge|long)\.? ?[=:] ?(\d+(?:[.,]\d+)?(?: ?(?:mm|cm|m)\b)?)", re.I)
_LUMBER = re.compile(r"(?<![\d.x])\d{1,2} ?[x×] ?\d{1,2} ?[x×-] ?(6|8|10|12|14|16|18|20|22|24)(?![\d.,/x])", re.I)
_ROLES = dict.fromkeys(keys_of("stock, lager, supply"), "Stock")
_ROLES |= dict.fromkeys(keys_of("part, parts, piece, pieces, cut, cuts, demand, teil, zuschnitt, pieza"), "Pieces")


def _is_text(cell: Any) -> bool:
    return type(cell) is str and not looks_numeric(cell.strip())


def _lone_text(row: list[Any]) -> str:
    cells = filled(row)
    is_title = len(cells) == 1 and type(cells[0]) is str and (_is_text(cells[0]) or SECTION.search(cells[0]))
    return cells[0].strip() if is_title and not is_word_for_a_total(cells[0]) else ""


def _is_header(row: list[Any]) -> bool:
    cells = filled(row)
    return (
        len(cells) > 1 and all(map(_is_text, cells)) and len(found := _WORDS.fields_in(row)) > 1 and "length" in found
    )


def _top(rows: Rows) -> int | None:
    """The place of the first header."""
    places = [at for at, row in enumerate(rows[: 5 * SEARCHED]) if filled(row)]
    if (top := next((at for at in places if _is_header(rows[at])), None)) is not None:
        return top
    score, index = header_row([rows[at] for at in places], _WORDS)
    return places[index] if score and all(map(_is_text, filled(rows[places[index]]))) else None


def _labelled(row: list[Any]) -> Iterator[tuple[str, Any, list[int]]]:
    """Each label with the value in its cell or the next, and the places of the two."""
    places = [at for at, cell in enumerate(row) if filled([cell])]
    for at, following in pairwise([*places, None]):
        if at is not None and type(row[at]) is str:
            label, _, value = (part.strip() for part in re.sub("=", ":", row[at]).partition(":"))
            if value:
                yield label, value, [at]
            elif following is not None:
                yield label, row[following], [at, following]


def _settings(rows: Rows, top: int | None) -> tuple[Rows, dict[str, Any]]:
    """Takes out such cells as "Kerf: 3" from above, beside and below the table."""
    rows, found = list(rows), dict[str, Any]()
    headed = set() if top is None else {at for at, cell in enumerate(rows[top]) if filled([cell])}
    if top is not None and _by_kind_of_row(rows, top):  # its rows of stock are no settings
        return rows, found
    for number in sorted({*range(min(len(rows), SEARCHED)), *range(max(0, len(rows) - SEARCHED), len(rows))}):
        row, is_above = rows[number], top is not None and number < top
        if is_above and (unit := _ALL_IN.search(" ".join(map(as_text, row)))):
            found["Unit"] = unit[1]
        for label, value, places in _labelled(row):
            name = next((match.field for match in _SETTING_WORDS.matches(label)), None)
            is_apart = is_above or (top is not None and headed.isdisjoint(places))
            if name is None or (name == "unit") != _is_text(value) or (name == "unit" and len(value) > 11):
                continue
            if is_apart or (len(filled(row)) <= 3 and (name in ("kerf", "stock") or (top is None and found))):
                more = [at for at in range(places[-1] + 1, len(row)) if as_text(row[at]).strip()][:1]
                if more and heading(f"x ({row[more[0]]})").measure == "length":
                    value, places = f"{as_text(value)} {row[more[0]]}", places + more
                elif more and name == "stock" and looks_numeric(row[more[0]]):
                    places += [at for at in range(more[0], len(row)) if filled([row[at]]) and looks_numeric(row[at])]
                    value = ";".join(as_text(row[at]) for at in places[1:])
                if found.setdefault(label, value) != value and name == "stock":
                    found[label] = f"{as_text(found[label])};{as_text(value)}"
                elif found[label] != value:
                    raise InputError(f"row {number + 1}: {quote(label)} is given twice, with different values")
                rows[number] = ["" if at in places else cell for at, cell in enumerate(rows[number])]
    return rows, found


def _title_above(rows: Rows, top: int) -> str:
    above = next((row for row in reversed(rows[max(0, top - 2) : top]) if filled(row)), [])
    return _lone_text(above)


def _side_by_side(rows: Rows, top: int) -> list[Rows]:
    """Tables that an empty column parts, or that repeat one header."""
    keys = [heading(cell).key for cell in rows[top]]
    is_used = [any(filled(row[at : at + 1]) for row in rows[top : top + SEARCHED]) for at in range(len(keys))]
    starts = [next(run) for used, run in groupby(range(len(keys)), key=is_used.__getitem__) if used]
    if len(starts) == 1:
        starts = [at for at, own in enumerate(keys) if own == keys[starts[0]]]
    meanings = [{match.field for match in _WORDS.matches(cell)} for cell in rows[top]]
    lengths = [at for at, own in enumerate(meanings) if "length" in own]
    lengths = [at for at in lengths if "size" not in meanings[at]] or lengths  # beside a length, a size is a section
    starts = [a for a, b in pairwise([*starts, len(keys)]) if any(a <= at < b for at in lengths)]
    spans = list(pairwise([0, *starts[1:], max(map(len, rows))]))
    if not 1 < len(spans) <= _MOST_TABLES:
        return [rows]
    return [[[""] * start + list(row[start:end]) for row in rows] for start, end in spans]


def _stacked(rows: Rows, top: int) -> list[Rows]:
    """Tables below one another. One header that only comes again continues its table, unless a title says otherwise."""
    starts, header, is_stock = [0], rows[top], names_stock(_title_above(rows, top))
    for at in range(top + 2, len(rows)):
        if (len(filled(rows[at - 1])) < 2 or rows[at] == header) and _is_header(rows[at]):
            title = _title_above(rows, at)
            if filled(rows[at]) != filled(header) or (title and names_stock(title) != is_stock):
                starts.append(at - (1 if filled(rows[at - 1]) else 2) * bool(title))
                header, is_stock = rows[at], names_stock(title)
    spans = pairwise([*starts[:_MOST_TABLES], len(rows)])
    return [[[]] * start + rows[start:end] for start, end in spans]


def _by_kind_of_row(rows: Rows, top: int) -> list[Part]:
    """One table in which a column says of each row whether it is stock or a piece."""
    body = [at for at in range(top + 1, len(rows)) if any(rows[at])]
    for place in range(len(rows[top])):
        said = (_ROLES.get(key_of(as_text(rows[at][place]))) if place < len(rows[at]) else None for at in body)
        roles = dict(zip(body, takewhile(bool, said), strict=False))
        if len(roles) == len(body) and len(set(roles.values())) == 2:
            rest = [[*row[:place], "", *row[place + 1 :]] for row in rows]
            return [
                Part(role, [row if at == top or roles.get(at) == role else [] for at, row in enumerate(rest)])
                for role in ("Pieces", "Stock")
            ]
    return []


def _with_subheadings(rows: Rows, top: int) -> Rows:
    """Where a text stands alone above each group of rows, it becomes a column, to be judged like any other."""
    first = next((row for row in rows[top + 1 :] if _lone_text(row) or not all(map(_is_text, filled(row)))), [])
    title = "" if _lone_text(first) else _title_above(rows, top)
    if not _lone_text(first) and not (title and (is_material(title) or rows[top] in rows[top + 1 :])):
        return rows
    rows, titles = list(rows), [""] * len(rows)
    last = max(at for at, row in enumerate(rows) if at == top or len(filled(row)) > 1)
    for at in range(top + 1, len(rows)):
        if at < last and (own := _lone_text(rows[at])):
            title, rows[at] = own, []
        elif rows[at] == rows[top]:
            rows[at] = []
        elif len(cells := filled(rows[at])) > 1 and not all(map(_is_text, cells)):
            titles[at] = title
    return with_column(rows, top, "Subheading", titles) if any(titles) else rows


def _with_material(rows: Rows, top: int, name: str) -> Rows:
    """That of a cell such as "Profile: IPE 200" above the table, or of a sheet that is named after it."""
    given = {"Profile" if "profile" in described(name) else "Material": name} if is_material(name) else {}
    for label, value, _ in (own for row in rows[:top] for own in _labelled(row)):
        if any(match.field in KINDS and match.rank == CLEAR for match in _PIECE_WORDS.matches(label)):
            given[label] = value
    for label, value in given.items():
        if _WORDS.fields_in(rows[top]).isdisjoint(_PIECE_WORDS.fields_in([label])):
            rows = with_column(rows, top, label, [value if _has_amount(row) else "" for row in rows])
    return rows


def _has_amount(row: list[Any]) -> bool:
    return not all(map(_is_text, filled(row)))


def _length_in(cell: Any) -> str | None:
    text = as_text(cell).strip()[:200]
    if found := _NAMED_LENGTH.search(text):
        return found[1]
    if found := _OWN_LENGTH.fullmatch(text):
        return found[2]
    return f"{found[1]} ft" if (found := _LUMBER.search(text)) else None


def _with_lengths(rows: Rows, top: int) -> Rows:
    """Where no heading is that of a length, but one alone has the unit of one, or cells have them, as "2x4x8" does."""
    if not _WORDS.fields_in(rows[top]).isdisjoint(("length", "inches", "width")):
        return rows
    if all(map(_SETTING_WORDS.matches, filled(rows[top]))) and len(rows) <= top + 2:  # a row of settings
        return rows
    measured = [
        at for at, cell in enumerate(rows[top]) if heading(cell).measure == "length" and not _WORDS.matches(cell)
    ]
    for place in range(len(rows[top])):
        cells = [row[place] if place < len(row) else "" for row in rows]
        if measured == [place] and heading(rows[top][place]).words[:1] and not is_material(rows[top][place]):
            return with_column(rows, top, heading_from(rows[top][place]), cells)
        if 2 * sum(map(bool, map(_length_in, given := filled(cells[top + 1 :])))) > len(given):
            return with_column(rows, top, heading_from(rows[top][place]), [_length_in(cell) or "" for cell in cells])
    return rows


def _completed(rows: Rows, name: str) -> Rows:
    if (top := _top(rows)) is None:
        return rows
    return _with_lengths(_with_subheadings(_with_material(rows, top, name), top), top)


def _tables(rows: Rows, name: str) -> list[Part]:
    if (top := _top(rows)) is None:
        return [Part(name, reshaped(rows))]
    blocks = [block for own in _side_by_side(rows, top) for block in _stacked(own, top)]
    if len(blocks) == 1:
        parts = _by_kind_of_row(rows, top) or by_pairs(rows, top, name) or [Part(name, rows)]
    else:
        parts = [Part(_title_above(block, _top(block) or 0), block) for block in blocks]
        if len({tuple(filled(block[_top(block) or 0])) for block in blocks}) == 1 and not names_stock(name):
            parts = [Part(title or "Pieces", block) for title, block in parts]  # one list, in several columns
    return [Part(part.title, _completed(part.rows, name)) for part in parts]


def _with_materials_as_headings(row: list[Any]) -> list[Any]:
    places = [at for at, cell in enumerate(row) if type(cell) is str and is_material(cell)]
    others = [cell for at, cell in enumerate(row) if at not in places]
    if len(places) < 2 or not all(map(_is_text, filled(others))) or "length" not in _WORDS.fields_in(others):
        return row
    return [FOR + cell if at in places and not _is_text(cell) else cell for at, cell in enumerate(row)]


def divided(rows: Rows, name: str) -> list[Part]:
    """The tables on a sheet of that name. Its settings become a table of one row."""
    if parts := by_keys(rows) or by_lengths_across(rows, name):
        return parts
    rows = [*map(_with_materials_as_headings, rows[:SEARCHED]), *rows[SEARCHED:]]
    given = [cells for row in rows[:1_000] if (cells := filled(row))]
    rest, settings = _settings(rows, None if runs_across(given) else _top(rows))
    left = [cells for row in rest[:1_000] if (cells := filled(row))]
    if runs_across(given) and not runs_across(left) and any("count" in _WORDS.fields_in(own[:1]) for own in left):
        rest, settings, left = rows, {}, given  # "Stock length" heads a row of the table
    if runs_across(left):
        header, *body = reshaped(rest)
        parts = [Part(name, [_with_materials_as_headings(header), *body])]
    else:
        parts = _tables(rest, name)
    if not settings:
        return parts
    return [*parts * bool(left), Part(SAW, [list(settings), list(settings.values())])]
