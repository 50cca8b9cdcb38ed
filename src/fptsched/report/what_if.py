"""What would help most, as one table for the terminal, the workbook, the page and the app."""

from collections.abc import Iterator

from fptsched.model.results import Result
from fptsched.report.display import Column, Entry, Listing, Section, lists

TITLE = "What would help most"
HEADER = ["Change", "Gives", "Gain", "Certainty"]


def rows_of(result: Result) -> list[list[str]]:
    return [
        [own.change, own.outcome, own.saving, "proved" if own.proved else "only found"]
        for own in result.what_if or ()
        if own.status != "untried"
    ]


def _notes(result: Result) -> Iterator[str]:
    gains = result.what_if or []
    tried = [own for own in gains if own.status != "untried"]
    if not gains:
        yield "There is no change to try here."
    if tried:
        yield "Each change is made alone."
    if any(not own.proved for own in tried):
        yield "Where a gain is only found, a search was cut short, and the true one may be greater or smaller."
    if left := len(gains) - len(tried):
        yield f"{left:,} of {len(gains):,} changes were not tried; a longer time limit tries more."


def note_of(result: Result) -> str:
    return " ".join(_notes(result))


def sections_of(result: Result) -> list[Section]:
    """None, unless it was asked for."""
    if result.what_if is None:
        return []
    columns = [Column(title=title, style="prose") for title in HEADER]
    entries = [Entry(cells=row) for row in rows_of(result)]
    return [lists(TITLE, columns, [Listing(entries=entries)], note=note_of(result))]
