"""The values of options."""

import argparse
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked
from fptsched.model.numbers import Number, non_negative, ratio, whole
from fptsched.reading.cells.units import Calendar
from fptsched.reading.options import Options
from fptsched.reading.sizes import duration
from fptsched.solving.methods import check_name

KINDS = {"balance": "balancing", "pack": "packing", "sequence": "sequencing", "select": "selection"}  # of each verb


def count(flag: str, text: str | None, least: int = 0) -> int | None:
    return None if text is None else checked(flag, lambda value: whole(value, least), text)


def pairs(flag: str, texts: list[str], example: str) -> list[tuple[str, str]]:
    split = [text.partition("=") for text in texts]
    for text, (key, _, value) in zip(texts, split, strict=True):
        if not key.strip() or not value.strip():
            raise InputError(f"{flag} takes values such as {example}, not {quote(text)}")
    return [(key.strip(), value.strip()) for key, _, value in split]


def amounts(flag: str, texts: list[str], example: str) -> dict[str, Number]:
    listed = pairs(flag, [part for text in texts for part in text.split(",")], example)
    return {name: checked(f"{flag} {name}", non_negative, amount) for name, amount in listed}


def share(flag: str, text: str) -> Number:
    """As 0.01 or 1%."""
    return ratio(checked(flag, non_negative, text.removesuffix("%")), 100 if text.endswith("%") else 1)


def time_limit(text: str) -> float | None:
    if text.lower() in ("none", "inf"):
        return None
    try:
        seconds, _ = duration(text.strip() or "nothing", Options(), Calendar(1))
    except InputError:
        raise InputError(f"--time-limit must be a duration such as 30 or 5m, or none, not {quote(text)}") from None
    return float(min(seconds, 10**9))


def search_settings(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `solve`."""
    check_name(options.method)
    limit, gap = time_limit(options.time_limit), None if options.gap is None else share("--gap", options.gap)
    return {
        "method": options.method,
        "time_limit": limit,
        "gap": gap,
        "threads": count("--threads", options.threads, 1),
    }
