"""Reading for the problems' constructors: their keywords become a request, and its messages speak of keywords."""

import json
import logging
import os
import re
import shlex
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from fptsched.model import records
from fptsched.model.errors import InputError, listing, quote
from fptsched.model.fields import amounts, checked, label, names, switch
from fptsched.model.problems import READING_KEYWORDS, Problem
from fptsched.reading.inputs import Inputs
from fptsched.reading.origin import attach
from fptsched.reading.problems import fields_of, unhonoured
from fptsched.reading.request import File, Request

_SWITCHES = ("visible_only", "keep_totals", "maximize")
_KEYWORDS = {
    *READING_KEYWORDS,
    *"machines setups hours off objective deadline kerf capacity resources by only".split(),
    *("supplies", "even", "maximize"),
}
_PASTED = r"""(?:'[^']*'|"'"|[\w@%+=:./-])+"""  # a value as `option` quotes it
_PLAIN = r"today|h|min|point|comma|dmy|mdy|rank|tardiness|cost|from-table|file|,|\d[\w:+-]*"
_OPTION = re.compile(
    rf"(?<![\w'-])--(?:(column)[ =]((?=\S*=|'){_PASTED})|(ignore-column|sheet)[ =]({_PASTED})"
    rf"|([a-z][a-z-]+)(?: ({_PLAIN})(?!\w))?)"
)


def _as_keyword(found: re.Match[str], further: Collection[str]) -> str:
    flag, *rest = filter(None, found.groups())
    keyword = flag.replace("-", "_")
    if keyword not in _KEYWORDS and keyword not in further:
        return found[0]
    if not rest:
        return keyword + "=True" * (keyword in _SWITCHES)
    value: Any = shlex.split(rest[0])[0]
    if keyword == "column":
        value = dict([value.partition("=")[::2]])
    return f"{keyword}={json.dumps([value] if keyword == 'ignore_column' else value, ensure_ascii=False)}"


def in_keywords(message: str, further: Collection[str] = ()) -> str:
    """--unit h as unit="h". `further` are keywords beyond those of the problems."""
    return _OPTION.sub(lambda found: _as_keyword(found, further), message)


def _columns(given: Any) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(f"must be {{field: heading}}, not {quote(given)}")
    return {label(name): label(title) for name, title in given.items()}


def _days(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]


def _path(given: Any) -> str:
    """A library reads no standard input."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"must be a path, not {quote(given)}")
    return "./-" if (path := os.fsdecode(given)) == "-" else path


def _source(given: Any) -> Any:
    return File(_path(given)) if isinstance(given, os.PathLike) else given


_CHECKS: dict[str, Any] = {
    **dict.fromkeys(READING_KEYWORDS, label),
    **dict.fromkeys(_SWITCHES, switch),
    **dict.fromkeys(["hours", "ignore_column"], names),
    **dict.fromkeys(["jobs", "machines", "setups"], _source),
    **dict.fromkeys(["start", "due_at", "objective", "max_rejected", "deadline", "kerf"], lambda given: given),
    "column": _columns,
    "even": amounts,
    "off": _days,
    "by": label,
    "only": _path,
}


def _request(kind: str, keywords: Mapping[str, Any]) -> Request:
    given = {name: value for name, value in keywords.items() if value is not None}
    resources = [
        name for own in ("capacity", "resources") for name in checked(own, records.resources, given.get(own, {}))
    ]
    own = {name: checked(name, _CHECKS[name], value) for name, value in given.items() if name in _CHECKS}
    return Request(
        kind, resources=resources, supplies=list(checked("supplies", amounts, given.get("supplies", {}))), **own
    )


def read_keywords(problem: Problem, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that reading settles. The problem gets its origin, and the `fptsched` logger the notes."""
    try:
        inputs = Inputs(_request(problem.kind, keywords))
        fields = fields_of(inputs)
    except InputError as error:
        raise InputError(in_keywords(str(error))) from None
    origin = inputs.table.origin
    origin.reading = list(map(in_keywords, origin.reading))
    if titles := list(unhonoured(inputs)):
        origin.caveat = f"Not honoured by a {type(problem).__name__}: {listing(titles)}."
    attach(problem, origin)
    for account in inputs.accounts:
        for line in [*account.summary(), *account.notes, *account.warnings]:
            logging.getLogger("fptsched").info("%s", account.about(in_keywords(line)))
    return fields
