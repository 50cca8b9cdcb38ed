"""The stock, kerf and the like: from the options, or else from the files."""

import re
from typing import Any

from fptsched.model.errors import InputError, listing, quote
from fptsched.model.fields import checked
from fptsched.reading.cells.numerals import Numerals, as_text, is_absent, looks_numeric
from fptsched.trades.cut.lengths import Length, length_of
from fptsched.trades.cut.rows import Bar
from fptsched.trades.files import Files
from fptsched.trades.table import Table


def _stated(table: Table, name: str) -> set[str]:
    """As an option would have them: with the heading's unit, and a decimal point."""
    title, texts = table.title(name), {as_text(cell) for cell in table.cells(name) if not is_absent(cell)}
    texts = {re.sub(r"^(\d+),(\d\d?)(?= ?[a-z]*$)", r"\1.\2", text) for text in texts}
    return {re.sub(r"(?<=\d)(?=;|$)", title.label, text) for text in texts} if title.measure == "length" else texts


def take_from_files(files: Files) -> list[str]:
    """An option that is given now beats the files, and so does a table of stock. Returns what the verdict says."""
    said = []
    for name in ("stock", "kerf", "trim", "keep", "unit"):
        tables = files.tables if name in ("kerf", "trim") else files.all("settings")
        tables = [table for table in tables if name in table]
        values = sorted({value for table in tables for value in _stated(table, name)})
        is_new = any(found.role is None for own, found in zip(files.tables, files.found, strict=True) if own in tables)
        given = files.given[name] if name == "stock" else [files.given[name]]
        is_given = given not in ([None], [], values) and not (name in files.kept and is_new)
        if not values or is_given or (name == "stock" and files.all("stock")):
            for table in tables:
                table.release(name)
        elif len(values) > 1:
            raise tables[0].fault(name, 0, f"differs in the files: {listing(values)}; choose one with --{name}")
        else:
            files.given[name] = values if name == "stock" else values[0]
    for table in (table for table in files.all("settings") if "sets" in table):
        if looks_numeric(sets := table.cells("sets")[0]) and as_text(sets) != "1":
            said.append(
                f"{quote(table.title('sets').text)} is {as_text(sets)} beside the table, but the quantities are not "
                "multiplied by it; a column 'Sets' would do that."
            )
        table.release("sets")
    return said


def length_given(flag: str, given: Any, files: Files) -> Length:
    text = given.strip() if isinstance(given, str) else given
    return checked(flag, lambda own: length_of(own, Numerals([], files.options.decimal, ".")), text)


def listed_stock(files: Files) -> list[Bar]:
    """Commas part the lengths of --stock, but for the one in 4,8m."""
    bars = []
    for given in files.given["stock"]:
        is_one = not isinstance(given, str) or re.fullmatch(r"\d{1,2},\d ?m|\d{1,2},\d00 ?mm", given.strip())
        if is_one and isinstance(given, str):
            given = given.replace(",", "" if given.endswith("mm") else ".")
        for part in (
            [given] if is_one else re.split(";" if ";" in given or files.options.decimal == "," else ",", given)
        ):
            if not (length := length_given("--stock", part, files)).amount:
                raise InputError(f"--stock must be lengths above 0, such as 6m,4.8m, not {quote(given)}")
            bars.append(Bar(None, 0, "", length))
    return bars
