"""The cells of a carried column as numbers or dates, where all of them are and nothing is lost by that."""

import re
from collections.abc import Sequence
from typing import Any

from fptsched.formats.tables import dates
from fptsched.formats.tables.cells import Numerals
from fptsched.model.errors import InputError

_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d{1,12}){0,4}")  # a leading zero makes it a code


def typed(cells: Sequence[Any], decimal: str | None, usual: str | None, order: str | None) -> Sequence[Any]:
    texts = list({cell for cell in cells if type(cell) is str and cell})
    known: dict[str, Any] = {}
    try:
        if all(map(dates.is_moment, texts)):
            order = order or dates.order_shown(texts)
            known = {text: dates.moment(text, order) for text in texts}
            known = {text: when.date() if dates.lacks_time(text) else when for text, when in known.items()}
        elif all(_NUMBER.fullmatch(text) and len(text) <= 16 for text in texts):
            numerals = Numerals(texts, decimal, usual)
            known = {text: numerals.number(text) for text in texts}
            known = known if len(set(known.values())) == len(known) else {}  # 1.1 and 1.10 are versions
    except InputError:
        return cells
    return [known.get(cell, cell) if type(cell) is str else cell for cell in cells]
