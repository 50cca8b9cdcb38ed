"""The two public exceptions, and the wording that their messages share."""

from collections.abc import Iterable, Sequence
from itertools import islice


class InputError(ValueError):
    """A problem, file or option that cannot be used. The message says where and why."""


class InvalidSchedule(Exception):
    """A result that does not hold for its problem. The message names the first fault."""


def quote(value: object) -> str:
    """A user's value as it appears in a message: short, and free of control characters."""
    try:
        text = repr(value)
    except ValueError:  # an integer with more digits than Python will print
        return "a very long number"
    return text if len(text) <= 120 else text[:117] + "..."


def listing(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(quote(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not in `known`, with the nearest one that is."""
    from difflib import get_close_matches

    choices = list(islice(known, 20_000))
    nearest = get_close_matches(str(name)[:100].lower(), choices, n=1)
    hint = (
        f"did you mean {quote(nearest[0])}?"
        if nearest
        else f"use one of {listing(choices, 30)}"
        if choices
        else "there are none"
    )
    return InputError(f"unknown {what} {quote(name)}; {hint}")
