"""All that the user has given and decided. A desk never changes, so an earlier one is an undo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fptsched.app.settings import check_setting, settings_of

IGNORED = ""  # as the meaning of a column
ABSENCES = "/Away"  # the table that the app adds to a project. That of a file is named FILE/TITLE


class Cell(NamedTuple):
    """`row` is its number in the file. `column` is a place from 0, or the heading of a column that the app adds."""

    table: str
    row: int
    column: int | str


@dataclass(frozen=True)
class Desk:
    """The `files` are in `folder`, and are never written to: `cells` and `removed` rows are laid over them.

    Until the desk `is_settled`, the files have yet to say what they are; unless it `is_chosen`, the verb too.
    A setting without values was cleared, and overrules what a workbook has kept.
    `meanings` has what --column would call a table's column, by its heading. `roles` are the tables' own.
    """

    folder: str
    files: Sequence[str]
    verb: str | None = None
    is_chosen: bool = False
    is_settled: bool = False
    settings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    meanings: Mapping[tuple[str, str], str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[Cell, str] = field(default_factory=dict)
    removed: frozenset[tuple[str, int]] = frozenset()

    def with_setting(self, name: str, values: Sequence[str]) -> "Desk":
        check_setting(self.verb or "", name, values, self.files)
        return replace(self, settings={**self.settings, name: list(values)})

    def with_cells(self, cells: Mapping[Cell, str]) -> "Desk":
        return replace(self, cells={**self.cells, **cells})

    def with_verb(self, verb: str) -> "Desk":
        """Columns and settings mean other things to another verb."""
        if verb == self.verb:
            return self
        kept = {name: own for name, own in self.settings.items() if name in ("start", "time_limit")}
        settings = {name: own for name, own in kept.items() if name in settings_of(verb)}
        cells = {cell: text for cell, text in self.cells.items() if cell.table != ABSENCES}
        return replace(self, verb=verb, settings=settings, meanings={}, roles={}, cells=cells)

    def with_files(self, folder: str, files: Sequence[str], gone: Sequence[str]) -> "Desk":
        """What was decided about the files that are `gone`, or are replaced, goes with them."""

        def stays(table: str) -> bool:
            return table.partition("/")[0] not in gone

        return replace(
            self,
            folder=folder,
            files=files,
            is_settled=False,
            settings={name: own for name, own in self.settings.items() if not set(own) & (set(gone) - set(files))},
            meanings={key: own for key, own in self.meanings.items() if stays(key[0])},
            roles={table: role for table, role in self.roles.items() if stays(table)},
            cells={cell: text for cell, text in self.cells.items() if stays(cell.table)},
            removed=frozenset(row for row in self.removed if stays(row[0])),
        )

    def setting_words(self, leaving_out: Sequence[str] = ()) -> list[str]:
        """As on the command line."""
        words = []
        for name, values in self.settings.items():
            check_setting(self.verb or "", name, values, self.files)
            setting = settings_of(self.verb or "")[name]
            for value in values if name not in leaving_out else ():
                words += [setting.flag] if setting.kind == "switch" else _option(setting.flag, value)
        return words

    def column_words(self) -> list[str]:
        return [
            word
            for (_, title), meaning in self.meanings.items()
            for word in (_option("--column", f"{meaning}={title}") if meaning else _option("--ignore-column", title))
        ]


def _option(flag: str, value: str) -> list[str]:
    """A value is never taken for another option."""
    return [f"{flag}={value}"] if value.startswith("-") else [flag, value]
