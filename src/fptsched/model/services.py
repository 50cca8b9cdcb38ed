"""What the model's conveniences, such as `to_json`, need from the layers above it. `fptsched.wiring` provides it."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from typing import Any, Protocol

FROM_TABLE, UNLIMITED = "from-table", "unlimited"  # as `machines`


def is_day(entry: object) -> bool:
    """Whether an entry of `off` is a day or a range of days, and no pair of times."""
    return isinstance(entry, str | date)


def is_table(given: object) -> bool:
    return isinstance(given, PathLike) or hasattr(given, "columns")


def needs_reading(keywords: Mapping[str, Any]) -> bool:
    """Whether a problem's keywords hold a file, a frame, a word for its machines, or a day off."""
    machines, off = keywords["machines"], keywords.get("off")
    tables = (keywords["jobs"], machines, keywords["setups"])
    return (
        any(map(is_table, tables))
        or (isinstance(machines, str) and machines in (FROM_TABLE, UNLIMITED))
        or any(map(is_day, off if isinstance(off, list | tuple | set) else [off]))
    )


class Services(Protocol):
    def problem_to_json(self, problem: Any) -> str: ...

    def result_to_json(self, result: Any) -> str: ...

    def read_keywords(self, problem: Any, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """The fields that reading settles, for a problem that has none yet."""

    def result_frame(self, problem: Any, result: Any) -> Any: ...

    def result_text(self, problem: Any, result: Any) -> str: ...

    def save_result(self, problem: Any, result: Any, path: str) -> None: ...

    def write_text(self, path: str, text: str) -> None: ...

    def notebook_page(self, problem: Any, result: Any) -> str: ...


provided: Services
