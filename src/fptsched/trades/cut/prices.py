"""The price of stock: for a bar, for a length, or for a weight."""

import re
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, non_negative, ratio, simplest
from fptsched.reading.cells.headings import plain, words_of
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.reading.cells.units import LENGTHS
from fptsched.trades.cut.lengths import FOOT, M
from fptsched.trades.cut.quantities import read_amounts
from fptsched.trades.table import Table

_PER = re.compile(
    r"(?:/|\b(?:per|pro|je|par|por|au|le|el)\b) *(\d*) *(?:lin\w* |running |lfd\.? ?)?([a-z]+)|\b(meterpreis)\b"
)
_PER_LENGTH: dict[str, Number] = {**LENGTHS, "ml": M, "lm": M, "lfm": M, "lfdm": M, "lf": FOOT, "meterpreis": M}
_PER_WEIGHT = {"kg": 1, "kilo": 1, "t": 1_000, "tonne": 1_000, "to": 1_000}
_PER_BAR = frozenset(
    "bar length piece pc pcs unit each ea stick board item stuck stk st stange barre unite u barra pieza unidad "
    "ud".split()
)
_MONEY = re.compile(r"[$€£] ?\d[\d., ]*(?:/ ?\w+)?|\d[\d., ]*[$€£](?: ?/ ?\w+)?")
_NO_PRICE = re.compile("tot|sum|gesamt|val|wert|sale|sell|vente|venta|verkauf")


def _basis(text: str) -> tuple[int, str] | None:
    """What a price is for: (100, "m") in "EUR per 100 m". None for one bar."""
    for found in _PER.finditer(plain(text)):
        word = found[2] or found[3]
        if word in _PER_LENGTH or word in _PER_WEIGHT:
            return int(found[1] or 1), word
        if word not in _PER_BAR or found[1] not in ("", "1"):
            raise InputError(f"is for {quote(found[0].strip('/ '))}, but must be for a bar, a length or a weight")
    return None


def _price_unit(cell: Any) -> tuple[int, tuple[int, str] | None]:
    """Of a cell such as "100 m": how many the price is for, and of what."""
    if not (found := re.fullmatch(r"(?:per |/)?([1-9]\d{0,6})? *(\D*)", as_text(cell))):
        raise InputError(f"must be such as m, 100 m or piece, not {quote(cell)}")
    return int(found[1] or 1), _basis(f"/{found[2]}")


def _take_prices(table: Table) -> None:
    """The only column of sums of money, under whatever heading."""
    cells = {
        at: [as_text(cell) for cell in table.grid.columns[at][:200] if not is_absent(cell)] for at in table.spare()
    }
    places = [at for at, texts in cells.items() if texts and all(map(_MONEY.fullmatch, texts))]
    if "price" not in table and len(places) == 1 and not _NO_PRICE.search(plain(table.heading_at(places[0]))):
        table.take("price", places[0])


def read_prices(table: Table, per: list[Number | None]) -> list[tuple[Number | None, Number | None]]:
    """Each row's price, and the millimetres that it is for unless that is the whole bar."""
    _take_prices(table)
    if "price" not in table:
        return [(None, None)] * len(table)
    numerals, title, weights = table.numerals("price"), table.title("price").text, read_amounts(table, "weight")

    def read(cell: Any) -> tuple[Number, tuple[int, str] | None]:
        if type(cell) is not str:
            return non_negative(numerals.number(cell)), _basis(title)
        is_free = words_of(cell) in (["free"], ["gratis"], ["gratuit"], ["kostenlos"])
        amount = re.split(r" ?/ ?(?=\D)| (?:per|pro|je|par|por) ", cell)[0]
        return 0 if is_free else non_negative(numerals.number(amount)), _basis(cell[len(amount) :]) or _basis(title)

    units = table.each("per", _price_unit) if "per" in table else [None] * len(table)
    prices: list[tuple[Number | None, Number | None]] = []
    by_weight = False
    for row, own in enumerate(table.each("price", read)):
        price, basis = own or (None, None)
        lot, unit = units[row] or (1, None)
        price, basis = price and ratio(price, lot), basis or unit
        if basis is None or not price:
            prices.append((price, per[row]))
        elif basis[1] in _PER_LENGTH:
            prices.append((price, basis[0] * _PER_LENGTH[basis[1]]))
        elif not weights[row]:
            raise table.fault("price", row, "is by weight, so the row needs its weight in a column 'kg/m'")
        else:
            prices.append((simplest(ratio(price * weights[row], basis[0] * _PER_WEIGHT[basis[1]])), M))
            by_weight = True
    if any(basis for _, basis in prices):
        table.remarks["price"] = "by weight" if by_weight else "by length"
    if "weight" in table and not by_weight:
        table.release("weight")
    return prices
