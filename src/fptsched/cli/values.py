"""The values of options."""

import argparse
from typing import Any

from fptsched.formats import dates
from fptsched.formats.cells import UNITS, Numerals
from fptsched.formats.dates import Calendar
from fptsched.formats.tables import Options
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.jobs import checked
from fptsched.model.numbers import Number, non_negative, ratio, whole
from fptsched.solving.methods import check_name


def count(flag: str, text: str | None, least: int = 0) -> int | None:
    return None if text is None else checked(flag, lambda value: whole(value, least), text)


def pairs(flag: str, texts: list[str], example: str) -> list[tuple[str, str]]:
    split = [text.partition("=") for text in texts]
    for text, (key, _, value) in zip(texts, split, strict=True):
        if not key.strip() or not value.strip():
            raise InputError(f"{flag} takes values such as {example}, not {quote(text)}")
    return [(key.strip(), value.strip()) for key, _, value in split]


def duration(text: str, reading: Options, calendar: Calendar) -> tuple[Number, bool]:
    """A duration, or a date, in the calendar's unit; and whether seconds had to be assumed for that unit."""
    if dates.is_date(text):
        if calendar.start is None or calendar.unit is None:
            raise InputError("is a date, so give --start and --unit")
        return non_negative(calendar.time_of(dates.moment(text, reading.date_order))), False
    numerals = Numerals([], reading.decimal, ".")
    seconds = numerals.seconds(text.strip() or "nothing", calendar.unit)
    value = numerals.number(text.strip()) if seconds is None else ratio(seconds, calendar.unit or 1)
    return non_negative(value), seconds is not None and calendar.unit is None


def search_settings(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `solve`."""
    check_name(options.method)
    limit = gap = None
    if options.time_limit.lower() not in ("none", "inf"):
        limit = float(
            min(
                checked("--time-limit", lambda text: duration(text, Options(), Calendar(1))[0], options.time_limit),
                10**9,
            )
        )
    if options.gap is not None:
        gap = ratio(
            checked("--gap", non_negative, options.gap.removesuffix("%")), 100 if options.gap.endswith("%") else 1
        )
    return {
        "method": options.method,
        "time_limit": limit,
        "gap": gap,
        "threads": count("--threads", options.threads, 1),
    }


def reading_options(options: argparse.Namespace) -> Options:
    if options.unit is not None and options.unit.lower() not in UNITS:
        raise unknown("--unit", options.unit, ["ms", "s", "min", "h", "d", "w"])
    delimiter = "\t" if options.delimiter in ("tab", "\\t") else options.delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"--delimiter must be one character or 'tab', not {quote(delimiter)}")
    start = (
        None
        if options.start is None
        else checked("--start", lambda text: dates.moment(text, options.date_order), options.start)
    )
    decimal = {"point": ".", "comma": ","}.get(options.decimal, options.decimal)
    calendar = Calendar(options.unit and UNITS[options.unit.lower()], start)
    return Options(options.sheet, options.encoding, delimiter, decimal, options.date_order, calendar)
