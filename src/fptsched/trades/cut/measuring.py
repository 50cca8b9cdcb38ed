"""Each row's length, from a table that also has totals, bought parts, and sizes or lists in the place of lengths."""

import re
from itertools import accumulate
from typing import Any, NamedTuple

from fptsched.model.errors import listing, quote
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.reading.cells.headings import heading, key_of
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.units import LENGTHS
from fptsched.reading.columns.totals import is_word_for_a_total
from fptsched.reading.layout.finding import missing_column
from fptsched.reading.layout.naming import CHOSEN
from fptsched.trades.cut import extents, wording
from fptsched.trades.cut.lengths import FOOT, INCH, Length, Lengths, heading_from, unit_named
from fptsched.trades.headings import FURTHER
from fptsched.trades.table import Table

_THREE_SIDES = re.compile(r"(\d[^x×]{0,12}?) ?[x×*] ?(\d[^x×]{0,12}?) ?[x×*] ?(\d[^x×]*)", re.I)
_DITTO = frozenset(['"', "''", "”", "„", "〃", '-"-', "-„-", "ditto", "dito", "dto.", "do.", "-do-", "idem", "id."])

_LISTED = re.compile(r" ?[/;|] ?|, | (?:or|oder|ou|o) ")


class Measured(NamedTuple):
    """`per` has the unit of each row's quantity, where that is a length, as in "72 m on hand"."""

    lengths: list[Length]
    per: list[Number | None]


def _with_inches(table: Table, feet: list[Any]) -> list[Any]:
    """Feet in one column, and inches in the next."""
    if any(own and own.unit != FOOT for own in feet):
        table.release("inches")
        return feet
    pairs = zip(feet, table.checked("inches", Lengths(table, "inches").tried()), strict=True)
    return [Length(simplest(12 * (a.amount if a else 0) + b.amount), INCH) if b else a for a, b in pairs]


def _says_total(cell: Any) -> bool:
    return type(cell) is str and not cell[:1].isdigit() and is_word_for_a_total(cell)


def _is_blank(table: Table, row: int) -> bool:
    """Of a row without a length: a total, or a spare row of a form, with at most its number and a quantity of 0."""
    if any(_says_total(cells[row]) for cells in table.grid.columns):
        return True
    cells = [table.cells(name)[row] for name in table.places if name != "unit"]
    given = [cell for cell in cells if not is_absent(cell) and cell not in (0, "0")]
    return not given or (
        len(given) == 1 and "name" in table and given == [table.cells("name")[row]] and looks_numeric(*given)
    )


def _given(table: Table, place: int) -> list[Any]:
    return [cell for cell in table.grid.columns[place][:200] if not is_absent(cell)]


def _add_column(table: Table, name: str, source: str, cells: list[Any]) -> None:
    """For a field that the column of another holds too."""
    table.grid.header = [*table.grid.header, table.grid.header[table.places[source]]]
    table.grid.columns.append(cells)
    table.take(name, len(table.grid.columns) - 1)


def _size_and_length(text: str) -> tuple[str, str] | None:
    """The length comes last, unless the first of the three is plainly it."""
    if not (found := _THREE_SIDES.fullmatch(text)):
        return None
    first, middle, last = (int(re.split(r"\D", side)[0]) for side in found.groups())
    if first > max(3 * last, 2 * middle) and not re.search(r"'|ft|(?<!m)m", found[3]):
        return f"{found[2]} x {found[3]}", found[1]
    return f"{found[1]} x {found[2]}", found[3]


def _split_sizes(table: Table) -> None:
    """A cell such as 45 x 95 x 2400 is a size and a length."""
    found = list(map(_size_and_length, table.texts("length")))
    if any(found) and "size" not in table:
        _add_column(table, "size", "length", [own[0] if own else "" for own in found])
        pairs = zip(found, table.cells("length"), strict=True)
        table.grid.rewrite(table.places["length"], [own[1] if own else cell for own, cell in pairs])


def _resolve_dittos(table: Table) -> None:
    for place, cells in enumerate(table.grid.columns):
        is_ditto = [type(cell) is str and len(cell) < 6 and cell.lower() in _DITTO for cell in cells]
        if any(is_ditto) and not is_ditto[0] and place != table.places.get("unit"):
            sources = accumulate((row * (not own) for row, own in enumerate(is_ditto)), max)
            table.grid.rewrite(place, [cells[row] for row in sources])


def _listed(cell: Any) -> list[Any]:
    """The lengths in "2.4 / 3.0 / 4.8 m", each with the unit of the last."""
    if type(cell) is not str or re.search(r"\d'?[ -]\d+/\d", cell) or len(parts := _LISTED.split(cell)) == 1:
        return [cell]
    unit = re.split(r"\d", parts[-1])[-1]
    return [part + unit * part[-1].isdigit() for part in parts] if all(part[:1].isdigit() for part in parts) else [cell]


def _split_lists(table: Table) -> None:
    """A row of stock with several lengths becomes a row for each."""
    lists = list(map(_listed, table.cells("length")))
    for row in (row for row, own in enumerate(lists) if len(own) > 1):
        if "count" in table and not is_absent(table.cells("count")[row]):
            raise table.fault("length", row, "is several, beside one quantity; give each a row of its own")
    if any(len(own) > 1 for own in lists):
        table.keep([row for row, own in enumerate(lists) for _ in own])
        table.grid.rewrite(table.places["length"], [cell for own in lists for cell in own])


def _pass_over_sections(table: Table) -> None:
    """A "Size" that holds 2x4 leaves the length to another column that may have it."""
    others = [at for at in table.spare() if table.naming.unwanted.get(at) == "length"]
    texts = [text for text in table.texts("length")[:200] if text]
    if others and "size" not in table and texts and all(re.search(r"\d ?[x×*] ?\d", text) for text in texts):
        table.places["size"], table.places["length"] = table.places["length"], others[0]


def _weigh_other_lengths(table: Table) -> None:
    """A raw length that is far longer is that of the stock. Any other but a finished one may be what is meant."""
    title = table.title("length")
    others = [at for at in table.spare() if table.naming.unwanted.get(at) == "length"]
    for at in (at for at in others if wording.is_length(heading(table.grid.header[at]))):
        is_settled = table.naming.ranks.get("length") == CHOSEN or wording.is_raw(title)
        is_plain = is_settled or wording.is_finished(heading(table.grid.header[at]))
        table.doubts[at] = (
            ("", "") if is_plain else ("other lengths", table.words.choice("length", table.heading_at(at)))
        )
    is_open = table.role.name == "pieces" and "stock" not in table and table.naming.ranks.get("length") != CHOSEN
    if others and is_open and "raw" in title.words:
        raw, plain = (extents.amounts(table, at) for at in (table.places["length"], others[0]))
        pairs = [(a, b) for a, b in zip(raw, plain, strict=True) if a and b]
        if 2 * sum(a > 1.5 * b for a, b in pairs) > len(pairs):
            table.places["stock"], table.places["length"] = table.places["length"], others[0]


def _with_allowances(table: Table, lengths: list[Length]) -> list[Length]:
    """A bare allowance is in the unit of its length. A cutting length has it already."""
    for name in table.all_of("allowance"):
        if wording.is_raw(table.title("length" if "length" in table else "inches")):
            table.release(name)
            continue
        for row, (own, more) in enumerate(zip(lengths, table.checked(name, Lengths(table, name).tried()), strict=True)):
            if more and more.unit and not own.unit:
                raise table.fault(name, row, "has a unit, so the length needs one too")
            if more:
                amount = ratio(more.millimetres(own.unit or 1), own.unit or 1)
                lengths[row] = Length(simplest(own.amount + amount), own.unit)
        table.caveats.append(f"{quote(table.title(name).text)} is added once to each length.")
    return lengths


def _floats(lengths: list[Any]) -> list[Any]:
    return [float(min(own.amount, 10**100)) if isinstance(own, Length) else None for own in lengths]


def _take_companions(table: Table) -> None:
    """The column from which the lengths were taken, and one of inches after that of feet."""
    title, place = table.title("length"), table.places["length"]
    for at in table.spare():
        if title.text == heading_from(table.heading_at(at)):
            if table.grid.columns[at] == table.cells("length"):
                table.take(f"length{FURTHER}{at}", at)
            elif "description" not in table:
                table.take("description", at)
        elif at == place + 1 and (title.label, heading(table.grid.header[at]).label) == ("ft", "in"):
            if table.naming.unwanted.get(at) == "length" and all((own or 0) < 12 for own in extents.amounts(table, at)):
                table.take("inches", at)


def _release_row_numbers(table: Table) -> None:
    """Under "No." or "#", 1, 2, 3 are no quantities."""
    if "count" in table and table.naming.ranks.get("count") != CHOSEN and wording.may_number_rows(table.title("count")):
        texts = [text for text in table.texts("count") if text.isdecimal() and len(text) < 10]
        if len(texts) > 2 and list(map(int, texts)) == list(range(1, len(texts) + 1)):
            table.caveats.append(f"{quote(table.title('count').text)} is taken to number the rows, not to count.")
            table.release("count")


def _complete(table: Table) -> None:
    """Rolls are cut by width; and a column of units that follows the lengths is theirs, whatever its heading."""
    if "length" not in table and "inches" not in table:
        others = [at for at in table.spare() if any(map(looks_numeric, _given(table, at)))]
        if others := others + [table.places[name] for name in ("height",) if name in table]:
            titles = [table.grid.header[at] for at in (*others, table.places["width"])]
            raise table.error(missing_column("length", table.grid.header, titles, table.words))
        table.places["length"] = table.places.pop("width")
    if "length" in table:
        _pass_over_sections(table)
        _weigh_other_lengths(table)
        if table.role.name != "pieces":
            _split_lists(table)
        _split_sizes(table)
        _take_companions(table)
    if "length" in table and (place := table.places["length"] + 1) in table.spare():
        if (cells := _given(table, place)) and all(key_of(as_text(cell)) in LENGTHS for cell in cells):
            table.take("unit", place)


def _take_assemblies(table: Table, tried: list[Any]) -> None:
    """A row with a quantity and no length heads the parts of so many assemblies, if a column marks only such rows."""
    heads = [own is None for own in tried]
    if not any(heads[:1]) or all(heads) or "count" not in table or "sets" in table or table.role.name != "pieces":
        return
    marks = (at for at, cells in enumerate(table.grid.columns) if heads == [not is_absent(cell) for cell in cells])
    if (place := next(marks, None)) is not None:
        own_heads = accumulate((row * is_head for row, is_head in enumerate(heads)), max)
        counts = table.cells("count")
        _add_column(table, "sets", "count", [counts[row] for row in own_heads])
        table.keep([row for row, is_head in enumerate(heads) if not is_head])
        table.caveats.append(f"Quantities are taken to be for each one of their {quote(table.heading_at(place))}.")


def _drop_bought_parts(table: Table, tried: list[Any]) -> bool:
    """A bill of materials lists bolts and plates too. They have no length, and are of nothing that has one."""
    lacking = {row for row, own in enumerate(tried) if own is None or (isinstance(own, Length) and not own.amount)}
    fields = [name for name in ("profile", "size", "description", "material") if name in table]
    if not lacking or not fields or table.role.name != "pieces" or "inches" in table:
        return False
    texts = table.texts(fields[0])
    measured = {text for row, text in enumerate(texts) if row not in lacking}
    if not measured or any(not texts[row] or texts[row] in measured for row in lacking):
        return False
    table.caveats.append(f"These have no length, and are left out: {listing([texts[row] for row in sorted(lacking)])}.")
    table.keep([row for row in range(len(table)) if row not in lacking])
    return True


def read_lengths(table: Table) -> Measured:
    """Totals, footers and spare rows are taken out of the table."""
    _resolve_dittos(table)
    _release_row_numbers(table)
    _complete(table)
    column = Lengths(table, "length")
    tried = column.tried()
    lacking = (
        row
        for row, own in enumerate(tried)
        if own is None or own == (0, column.unit) or _says_total(table.cells(column.field)[row])
    )
    blank = {row for row in lacking if _is_blank(table, row)}
    if table.role.name == "pieces" and "inches" not in table and not table.options.keep_totals:
        blank |= extents.subtotals(table, _floats(tried))
    if blank:
        numbers = ", ".join(str(table.grid.numbers[row]) for row in sorted(blank)[:8]) + ", ..." * (len(blank) > 8)
        table.account.left_out.append(f"rows left out as totals or spare rows: {numbers}")
        table.keep([row for row in range(len(table)) if row not in blank])
        tried = column.tried()
    table.drop_totals([own.amount if isinstance(own, Length) else own for own in tried])
    _take_assemblies(table, tried := tried if len(tried) == len(table) else column.tried())
    tried = tried if len(tried) == len(table) else column.tried()
    lengths = table.checked(column.field, column.tried() if _drop_bought_parts(table, tried) else tried)
    if "inches" in table and "length" in table:
        lengths = _with_inches(table, lengths)
    for row, own in enumerate(lengths):
        if own is None or not own.amount:
            raise table.fault(column.field, row, "is missing" if own is None else "must be more than 0")
    units = table.each("unit", unit_named) if "unit" in table else [None] * len(lengths)
    pairs = list(zip(lengths, units, strict=True))
    beside_count = "count" in table and table.places.get("unit") == table.places["count"] + 1
    for row, (own, unit) in enumerate(pairs):
        if own.unit and unit and own.unit != unit and not beside_count:
            raise table.fault("unit", row, "is not that of the length")
    extents.take_quantities(table, _floats(lengths))
    return Measured(
        _with_allowances(table, [own if own.unit else Length(own.amount, unit) for own, unit in pairs]),
        [unit if own.unit and beside_count else None for own, unit in pairs],
    )
