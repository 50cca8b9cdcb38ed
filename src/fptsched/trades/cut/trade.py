"""The trade `cut`."""

from fptsched.formats.tables.writing import Sheet
from fptsched.trades.cut.brief import Cutting
from fptsched.trades.cut.headings import AFTERWARDS, PIECES, SETTINGS, STOCK
from fptsched.trades.cut.layout import divided
from fptsched.trades.declaring import Flag
from fptsched.trades.trade import Trade


def _template() -> list[Sheet]:
    pieces = [["A1", "RHS 60x40x3", 2350, 4], ["A2", "RHS 60x40x3", 1180, 6], ["B1", "L 40x40x4", 860, 12]]
    stock = [
        ["New bar", "RHS 60x40x3", 6000, None, 42],
        ["Offcut", "RHS 60x40x3", 2500, 1, 0],
        ["New bar", "L 40x40x4", 6000, None, 19],
    ]
    return [
        Sheet("Pieces", ["Mark", "Profile", "Length (mm)", "Qty"], pieces),
        Sheet("Stock", ["Stock", "Profile", "Length (mm)", "Qty", "Price"], stock),
    ]


TRADE = Trade(
    "cut",
    [PIECES, STOCK, AFTERWARDS, SETTINGS],
    [
        Flag("--stock", "stock", "the lengths that can be bought, such as 6m,4.8m", "LENGTH,...", "list", kept=True),
        Flag("--kerf", "kerf", "lost in each cut, such as 3mm or 1/8in", "LENGTH", kept=True),
        Flag("--trim", "trim", "lost at each end of a bar", "LENGTH", kept=True),
        Flag("--keep", "keep", "a rest of this length or more is an offcut, and no waste", "LENGTH", kept=True),
        Flag("--unit", "unit", "of the pieces' lengths that name none: mm, cm, m, in or ft", "UNIT", kept=True),
    ],
    Cutting,
    _template,
    divide=divided,
    dated=False,
)
