"""The material of each row: from the columns whose headings say so, or else from what the cells look like."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, repeat

from fptsched.model.errors import quote
from fptsched.reading.cells.headings import heading, plain
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.columns.looks import is_harmless
from fptsched.reading.layout.naming import CHOSEN
from fptsched.reading.options import option
from fptsched.trades.cut.headings import CODES, KINDS, SIDES
from fptsched.trades.cut.rows import Bar, Piece, Row
from fptsched.trades.cut.sections import REBAR, REBAR_SIZES, SECTION, WIDEST_SIDE, described, is_material, key
from fptsched.trades.headings import FURTHER, keys_of
from fptsched.trades.table import Table

_QUALITIES = {"grade", "colour"}  # which do not say what a bar is
_SHEETS = re.compile(r"\b(?:sheet goods?|plywood|mdf|osb|chipboard|melamine|\w*platte|sperrholz|panneau|tablero)\b")


def _is_of_the_product(table: Table, name: str) -> bool:
    """Whether it is the width or the height of a window, say, and too large for that of a bar."""
    sizes = [int(found[0]) for text in set(table.texts(name)) if (found := re.match(r"\d{1,9}", text))]
    return table.role.name == "pieces" and 2 * sum(own > WIDEST_SIDE for own in sizes) > len(sizes)


def _release_other_sizes(table: Table) -> None:
    """Beside a profile that has its size, a width is that of something else. So are a bent bar's shape and leg "B"."""
    sides = [name for name in SIDES if name in table]
    if sides == ["thickness"] and table.title("thickness").key == "d" and "diameter" not in table:
        if set(table.texts("thickness")) <= {"", *REBAR_SIZES}:
            table.places["diameter"] = table.places.pop(sides.pop())
    sized = [name for name in ("profile", "size", "diameter") if name in table]
    is_sized = any(all(re.search(r"\d", text) for text in set(table.texts(name)) if text) for name in sized)
    for name in (name for name in sides if table.naming.ranks.get(name) != CHOSEN):
        if len(table.title(name).key) == 1 and (is_sized or len(sides) == 1):
            table.release(name)
        elif "profile" in table and name != "thickness" and all(map(SECTION.search, set(table.texts("profile")))):
            table.release(name)
        elif "thickness" not in sides and _is_of_the_product(table, name):
            table.release(name)
    if "diameter" in table and "profile" in table and table.naming.ranks.get("profile") != CHOSEN:
        bends = r"\b(?:straight|stirrup|link|bent|hook|crank\w*|[lu])\b|^\d\d$"
        if table.title("profile").key == "shape" and any(re.search(bends, plain(t)) for t in table.texts("profile")):
            table.release("profile")


def read_kinds(table: Table, rows: Sequence[Row]) -> None:
    """Several columns of one field, such as colour and finish, are joined."""
    _release_other_sizes(table)
    for name in KINDS:
        columns = [_cells(table, table.places[own], rows) for own in table.all_of(name)]
        columns = [["" if text == "0" and name in SIDES else text for text in texts] for texts in columns]
        for row, *texts in zip(rows, *columns, strict=True) if columns else ():
            if any(texts):
                row.kind[name] = " ".join(filter(None, [row.kind.get(name), *texts]))


def fill_down(table: Table, pieces: Sequence[Piece]) -> list[str]:
    """A material that is written once holds for the rows below it. Returns what the verdict says of that."""
    if not pieces or all(piece.kind for piece in pieces):
        return []
    read_kinds(table, rows := [Row(table, at, "", pieces[0].length) for at in range(len(table))])
    if not rows[0].kind:
        return []
    for above, row in pairwise(rows):
        row.kind = row.kind or above.kind
    for piece in pieces:
        piece.kind = dict(rows[piece.at].kind)
    return ["A row that names no material is taken to have that of the row above."]


def _naming_columns(table: Table) -> list[int]:
    return [table.places[name] for name in ("description", "name") if name in table]


def _other_columns(table: Table) -> list[int]:
    """Those that may hold a material, though their headings do not say so."""
    return [*table.spare(), *_naming_columns(table)]


def _take(table: Table, place: int, name: str, rows: Sequence[Row], values: Sequence[str]) -> None:
    if place in table.spare():
        table.take(f"{name}{FURTHER}{place}" if name in table else name, place)
    for row, value in zip(rows, values, strict=True):
        row.kind |= {name: f"{row.kind.get(name, '')} {value}".strip()} if value else {}


def _cells(table: Table, place: int, rows: Sequence[Row]) -> list[str]:
    cells = table.grid.columns[place]
    return ["" if is_absent(cells[row.at]) else as_text(cells[row.at]) for row in rows]


def _fields(rows: Sequence[Row]) -> set[str]:
    return {name for row in rows for name in row.kind}


def _is_code(text: str) -> bool:
    """A short number is more likely that of a row, or an amount."""
    if text.isdecimal():
        return len(text) > 4
    return len(text) > 1 and (not looks_numeric(text) or bool(re.search(r"\d ?[a-z×*] ?\d", text, re.I)))


def _are_stocked(values: Sequence[str], known: set[str]) -> bool:
    """Whether most are. The first rows are enough to tell, and each may have a text of its own."""
    return 2 * sum(key(text) in known for text in values[:200]) > len(values[:200])


def _by_twin_columns(table: Table, pieces: Sequence[Piece], stock: Table, bars: Sequence[Bar]) -> Iterator[str]:
    """Under one heading in both tables, the pieces have words that the stock has too."""
    theirs = {heading(stock.grid.header[at]).key: at for at in _other_columns(stock)}
    for place in table.spare():
        title = heading(table.grid.header[place])
        if not title.key or title.key not in theirs or is_harmless(title) or title.measure:
            continue
        values, stocked = _cells(table, place, pieces), _cells(stock, theirs[title.key], bars)
        may_count_rows = len(set(values)) == len(values) or place in table.naming.unwanted
        if _are_stocked(values, {key(text) for text in stocked if text and (_is_code(text) or not may_count_rows)}):
            _take(table, place, "kind", pieces, values)
            if not any(
                bar.kind.get("kind", "").endswith(text) for bar, text in zip(bars, stocked, strict=True) if text
            ):
                _take(stock, theirs[title.key], "kind", bars, stocked)
            yield f"Each piece is cut from stock with the same {quote(title.text)}."


def _by_names_of_stock(table: Table, pieces: Sequence[Piece], stock: Table, bars: Sequence[Bar]) -> Iterator[str]:
    """A column that names stock says what a piece is cut from."""
    for theirs in [*_other_columns(stock), *(stock.places[name] for name in KINDS if name in stock)]:
        known = {key(text) for text in _cells(stock, theirs, bars) if _is_code(text)}
        for place in _other_columns(table) if len(known) > 1 else ():
            if not is_harmless(heading(table.grid.header[place])):
                if _are_stocked(values := _cells(table, place, pieces), known):
                    _take(table, place, "kind", pieces, values)
                    if "kind" not in _fields(bars):
                        _take(stock, theirs, "kind", bars, _cells(stock, theirs, bars))
                    yield f"Each piece is cut from the stock that {quote(table.heading_at(place))} names."
                    return


def _by_stock(table: Table, pieces: Sequence[Piece], bars: Sequence[Bar]) -> list[str]:
    for stock in {id(bar.table): bar.table for bar in bars if bar.table is not None}.values():
        rows = [bar for bar in bars if bar.table is stock]
        said = list(_by_twin_columns(table, pieces, stock, rows))
        if not said and not (_fields(pieces) - _QUALITIES) & _fields(bars):
            said = list(_by_names_of_stock(table, pieces, stock, rows))
        if said:
            return said
    return []


def without_length(text: str, row: Row) -> str:
    """The length in 2x4x8 is no part of the material."""
    found = re.search(r"(?i)(?<=[\d.\"nm]) ?[x×] ?(\d+(?:\.\d+)?)(?![\d.,/])(?! ?(?:in\.? ?)?[x×])", text)
    is_own = found and found[1] == as_text(row.length.amount)
    return text[: found.start()] + text[found.end() :] if found and is_own else text


def _said(piece: Piece, text: str, is_spare: bool) -> dict[str, str]:
    return {"profile": text} if is_spare and REBAR.fullmatch(text) else described(without_length(text, piece))


def _unknown(pieces: Sequence[Piece]) -> list[str]:
    """The fields that a description may still give."""
    given = _fields(pieces)
    if given - {"material", *_QUALITIES} or any(map(SECTION.search, {own.kind.get("material", "") for own in pieces})):
        given.add("profile")
    if given & {"kind", "material"}:
        given |= {"material", "grade"}
    return [name for name in ("profile", "material", "grade", "colour") if name not in given]


def _by_description(table: Table, place: int, pieces: Sequence[Piece], wanted: list[str]) -> list[str]:
    """A column in which most cells have a section such as IPE 200, or a material. Returns the fields that it gave."""
    is_spare = place in table.spare()
    if is_spare and "profile" not in wanted and is_harmless(heading(table.grid.header[place])):
        return []
    texts = _cells(table, place, pieces)
    sample = list(map(_said, pieces[:200], texts, repeat(is_spare)))
    common = [name for name in wanted if name != "colour" and 2 * sum(name in own for own in sample) > len(sample)]
    if not common:
        return []
    if is_spare and 2 * sum(map(is_material, texts[:200])) > len(sample):  # then so is a word that is not known here
        _take(table, place, common[0], pieces, texts)
        return common[:1]
    said = list(map(_said, pieces, texts, repeat(is_spare)))
    taken = [name for name in (wanted if "profile" in common else common) if any(name in own for own in said)]
    for name in taken:
        _take(table, place, name, pieces, [own.get(name, "") for own in said])
    return taken


def _by_descriptions(table: Table, pieces: Sequence[Piece]) -> Iterator[str]:
    wanted = _unknown(pieces)
    for place in _other_columns(table):
        if taken := _by_description(table, place, pieces, wanted):
            wanted = _unknown(pieces)
            said = f"The {' and '.join(f'{name}s' for name in taken)} are taken from {_title(table, place)}"
            texts = (without_length(*pair) for pair in zip(_cells(table, place, pieces), pieces, strict=True))
            variants = {(_kind(piece), key(text)) for piece, text in zip(pieces, texts, strict=True)}
            if len(variants) > len(set(map(_kind, pieces))):
                yield f"{said}; its other words keep pieces apart only with {_as_kind(table, place)}"
            else:
                yield f"{said}."


def _kind(piece: Piece) -> tuple[str, ...]:
    return tuple(map(key, piece.kind.values()))


def _as_kind(table: Table, place: int) -> str:
    return option("--column", f"pieces.kind={table.heading_at(place)}")


def _title(table: Table, place: int) -> str:
    return quote(table.heading_at(place))


def _comes_in_several_lengths(texts: Sequence[str], pieces: Sequence[Piece]) -> bool:
    """Whether some texts differ among pieces that would share bars, and one stands beside several lengths."""
    rows = {(_kind(piece), text, piece.length) for piece, text in zip(pieces, texts, strict=True) if text}
    lengths = Counter((kind, text) for kind, text, _ in rows)
    variety = Counter(kind for kind, _ in lengths)
    return any(count > 1 and variety[kind] > 1 for (kind, _), count in lengths.items())


def _by_codes(table: Table, pieces: Sequence[Piece]) -> list[str]:
    """An article's code that comes in several lengths is that of a material, and not of a piece."""
    if _fields(pieces) - _QUALITIES:
        return []
    for place in (at for at in _other_columns(table) if heading(table.grid.header[at]).key in keys_of(CODES)):
        if _comes_in_several_lengths(codes := _cells(table, place, pieces), pieces):
            _take(table, place, "kind", pieces, codes)
            return [f"Each {_title(table, place)} is taken for a material, with bars of its own."]
    return []


def _doubts(table: Table, pieces: Sequence[Piece]) -> Iterator[str]:
    """A column that gives names counts as used, so nothing else would tell that it may be a material."""
    for place in _naming_columns(table) if not _fields(pieces) & {"profile", "kind"} else ():
        if _comes_in_several_lengths(_cells(table, place, pieces), pieces):
            remedy = _as_kind(table, place)
            yield f"Pieces that differ in {_title(table, place)} share bars; if it is their material, add {remedy}"
    materials = {piece.kind.get("material", "") for piece in pieces}
    if sheets := sorted(text for text in materials if _SHEETS.search(plain(text))):
        yield f"{quote(sheets[0])} looks like sheet material, but is cut to length only, as if from strips."


def kinds_by_cells(table: Table, pieces: Sequence[Piece], bars: Sequence[Bar]) -> list[str]:
    """Materials under headings that do not say so. Returns what the verdict says of them."""
    said = _by_stock(table, pieces, bars)
    said += _by_codes(table, pieces)
    said += _by_descriptions(table, pieces)
    if "description" in table and "name" in table and all(table.texts("name")):
        if not any(_title(table, table.places["description"]) in line for line in said):
            table.release("description")  # it played no part
    return [*said, *_doubts(table, pieces)]
