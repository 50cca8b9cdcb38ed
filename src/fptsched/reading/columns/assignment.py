"""The columns of an assignment: costs on each kind, where each job is now, and what is to be evened out."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count, islice
from typing import Any

from fptsched.model.errors import InputError, listing, quote, unknown
from fptsched.model.numbers import Number
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.columns.columns import ENDLESS, Columns
from fptsched.reading.columns.totals import is_word_for_a_total
from fptsched.reading.layout.finding import Grid
from fptsched.reading.layout.naming import CHOSEN, CLEAR, COST, NEED, OWN_NAME, Vocabulary, kind_in
from fptsched.reading.options import option

_SAMPLE = 200
_MOST_WORDS, _MOST_SHARED = 200, 50_000
_MOST_HOSTS = 100_000
_AVERAGE = re.compile(r"(?i)average|avg|mean|median")  # but Max and Min may be people
_COST_ON = re.compile(r"(?i)(cost|score|price)s?[ _:]+(on|for|at)[ _]")


def _folded(text: str) -> str:
    """Case and spaces make no other name. Punctuation does, as in 10.0.1.11 and 10.0.11.1."""
    return " ".join(text.casefold().split())


def _sums_up(title: str) -> bool:
    return is_word_for_a_total(title) or _AVERAGE.fullmatch(title) is not None


def _holds_numbers(cells: Sequence[Any]) -> bool:
    filled = list(islice((cell for cell in cells if not is_absent(cell) and str(cell).lower() not in ENDLESS), 9))
    return 2 * sum(map(looks_numeric, filled)) > len(filled)


def _counts_rows(cells: Sequence[Any]) -> bool:
    texts = [str(cell) for cell in cells[:_SAMPLE]]
    if len(texts) < 3 or not texts[0].isdecimal() or len(texts[0]) > 18:
        return False
    return texts == [str(int(texts[0]) + row) for row in range(len(texts))]


def kinds_in(grid: Grid, vocabulary: Vocabulary) -> list[str]:
    """The headings of the columns of numbers that mean nothing else. Among A, B and C, a D is no due date."""
    titles = [heading(cell).text for cell in grid.header]
    numeric = [at for at, title in enumerate(titles) if title and _holds_numbers(grid.columns[at])]
    numeric = [at for at in numeric if not _sums_up(kind_in(titles[at]))]
    lettered = any(len(titles[at]) == 1 and not vocabulary.matches(titles[at]) for at in numeric)
    found: dict[str, None] = {}
    for at in numeric:
        rank = min((match.rank for match in vocabulary.matches(titles[at])), default=None)
        is_letter = lettered and len(titles[at]) == 1 and rank not in (CHOSEN, OWN_NAME)
        if (rank is None or rank > CLEAR or is_letter) and not (at == 0 and _counts_rows(grid.columns[0])):
            found[kind_in(titles[at])] = None
    return list(found)


def refuse_stray_costs(spare: Sequence[Any], kinds: Sequence[str]) -> None:
    """Among the headings that nothing has claimed."""
    for title in filter(_COST_ON.match, (heading(cell).text for cell in spare)):
        raise InputError(
            f"column {quote(title)}, which {option('--ignore-column', title)} would leave out, "
            f"names an {unknown('machine', kind_in(title), kinds)}"
        )


def hosts_in(cells: Sequence[Any], wanted: int | None) -> list[str]:
    """Those that the cells name, and as many empty ones as make up the number wanted."""
    named = {_folded(text): text for text in (as_text(cell) for cell in cells[::-1] if not is_absent(cell))}
    if wanted is not None and not len(named) <= wanted <= _MOST_HOSTS:
        raise InputError(
            f"--machines {wanted:,} does not suit the {len(named):,} that hold the jobs now; "
            "give their names, as in a=1,b=1, or --machines from-table"
        )
    prefix = "" if all(name.isdecimal() for name in named) else "new "
    fresh = (name for number in count(1) if (name := f"{prefix}{number}") not in named)
    return [
        *sorted(named.values(), key=lambda name: (len(name), name)),
        *islice(fresh, (wanted or len(named)) - len(named)),
    ]


def first_amounts(columns: Columns) -> list[Any]:
    """What stands for each row's time in a table without one, to tell jobs from totals and footers."""
    amounts: list[Any] = [None] * len(columns.grid.numbers)
    for name in (name for name in columns.places if name[0] in (COST, NEED) and _holds_numbers(columns.cells(name))):
        amounts = [
            own if amount is None else amount for amount, own in zip(amounts, columns.tried_numbers(name), strict=True)
        ]
        if None not in amounts:
            break
    return amounts if any(isinstance(own, Number) for own in amounts) else [1] * len(amounts)


def read_now(columns: Columns, kinds: Sequence[str]) -> list[str | None]:
    exact, known = set(kinds), {_folded(name): name for name in kinds}

    def read(cell: Any) -> str:
        if (text := as_text(cell)) not in exact and _folded(text) not in known:
            raise InputError(f"names an {unknown('machine', text, kinds)}")
        return text if text in exact else known[_folded(text)]

    return columns.each("now", read)


def _signed(columns: Columns, name: str, sign: int, seen: dict[Any, Any]) -> list[Any]:
    """`seen` has the texts of whole numbers so far. Sharing them saves a wide table its parsing, and much memory."""
    cells = columns.cells(name)
    with suppress(KeyError, TypeError):
        return list(map(seen.__getitem__, cells))
    numbers = [sign * own if isinstance(own, Number) else own for own in columns.numbers(name)]
    if len(seen) < _MOST_SHARED:
        seen.update(
            (cell, own) for cell, own in zip(cells, numbers, strict=True) if type(cell) is str and cell.isdecimal()
        )
    return numbers


def read_costs(columns: Columns, known: Sequence[str], maximize: bool) -> list[dict[str, Number | None]]:
    """None is for a kind that cannot take the row. Scores become costs below 0."""
    names = [name for name in columns.places if name[0] == COST]
    seen = dict[Any, Any]()
    cells = [_signed(columns, name, -1 if maximize else 1, seen) for name in names]
    spelt = {kind: kind for kind in known}  # the very same strings, which a million look-ups then need not compare
    kinds = [spelt[name[1:]] for name in names]
    return [dict(zip(kinds, row, strict=True)) for row in zip(*cells, strict=True)]


def keep_off(columns: Columns, times: list[Any], costs: list[dict[str, Any]], kinds: Sequence[str]) -> None:
    """Take out of the times the kinds whose cell of costs is empty."""
    rows = [row for row, own in enumerate(costs) if None in own.values()]
    for row in rows:
        own = times[row] if type(times[row]) is dict else dict.fromkeys(kinds, times[row])
        times[row] = {kind: time for kind, time in own.items() if costs[row].get(kind, 0) is not None}
    if rows:
        columns.account.notes.append("an empty cell keeps the job off that machine; 0 allows it")


def read_even(columns: Columns, even: Mapping[str, Number]) -> tuple[dict[str, list[Any]], dict[str, Number]]:
    """Each row's amounts, and their weights. A column of words has an amount of 0 or 1 for each word."""
    amounts, weights = dict[str, list[Any]](), dict[str, Number]()
    for name, weight in even.items():
        if NEED + name not in columns.places:
            raise InputError(
                f"--even names an {unknown('column', name, (heading(own).text for own in columns.grid.header))}"
            )
        own = (
            {name: columns.numbers(NEED + name)}
            if _holds_numbers(columns.cells(NEED + name))
            else _words(columns, name)
        )
        if not any(map(any, own.values())):
            columns.account.notes.append(f"{quote(name)} is 0 or empty in every row, and so is even anyway")
        amounts |= own
        weights |= {title: weight for title, cells in own.items() if any(cells)}
    return amounts, weights


def _words(columns: Columns, name: str) -> dict[str, list[Any]]:
    cells = [None if is_absent(text) else _folded(text) for text in columns.texts(NEED + name)]
    words = sorted(set(filter(None, cells)))
    if len(words) > _MOST_WORDS:
        raise InputError(
            f"{option('--even', name)} would spread {len(words):,} different words; the limit is {_MOST_WORDS}"
        )
    columns.account.notes += [f"each word of {quote(name)} is spread: {listing(words)}"] * bool(words)
    return {f"{name}: {word}": [int(cell == word) for cell in cells] for word in words}
