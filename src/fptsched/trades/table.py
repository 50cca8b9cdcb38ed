"""One table of a trade's files, with the field of each column."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fptsched.model.errors import InputError, listing, quote
from fptsched.reading.cells.headings import heading
from fptsched.reading.columns.columns import Columns
from fptsched.reading.columns.totals import drop_other_rows
from fptsched.reading.layout.finding import Grid
from fptsched.reading.layout.naming import LAST_RESORT
from fptsched.reading.options import Account, Options
from fptsched.trades.headings import FURTHER, RoleWords


def where_of(account: Account) -> str:
    return f"{account.name}" + ("" if account.sheet is None else f", sheet {quote(account.sheet)}")


class Table(Columns):
    """Read a field with `texts`, `numbers`, `durations` or `each`. Their errors name the file, row and column.

    `"due" in table` says whether a column has that field. A column counts as used once it has a field: `take` gives it
    one that its heading did not, and `release` gives one up that will not be honoured. `account.notes` and
    `account.warnings` reach the user, and `remarks[field]` says how a field was read, such as "in mm".
    """

    def __init__(self, grid: Grid, words: RoleWords, options: Options, account: Account, title: str = "") -> None:
        self.role, self.words = words.role, words
        self.title_of_sheet = title  # or of its file
        self.naming = words.locate(grid.header, grid.columns)
        self.given: Mapping[str, Any] = {}  # the trade's own options, for `Role.fit`
        self.saved_as = self.role.name.capitalize()  # the name of its sheet in a plan's workbook
        self.remarks: dict[str, str] = {}
        self.caveats: list[str] = []  # what had to be assumed, for a trade to put in its verdict
        self.decimals: dict[int, str] = {}  # by place: the decimal mark that a trade has settled on
        self.doubts: dict[int, tuple[str, str]] = {}  # by place: what rule an unused column seems, if any; its remedy
        super().__init__(grid, self.naming, options, account)

    def __contains__(self, field: str) -> bool:
        return field in self.places

    def __len__(self) -> int:
        return len(self.grid.numbers)

    @property
    def where(self) -> str:
        return where_of(self.account)

    def heading_at(self, place: int) -> str:
        return heading(self.grid.header[place]).text or f"column {place + 1}"

    def all_of(self, field: str) -> list[str]:
        """The names under which the columns of a field that takes "all" its rivals are read: link, link#2, ..."""
        return [name for name in self.places if name.partition(FURTHER)[0] == field]

    def spare(self) -> list[int]:
        """The places of the columns that have no field, but for those that the user wants ignored."""
        return [at for at in self.unused() if not self.is_ignored(at)]

    def unused(self) -> list[int]:
        taken = set(self.places.values())
        return sorted(at for at in set(self.naming.unused) if at not in taken)

    def is_ignored(self, place: int) -> bool:
        return any(not match.field for match in self.words.matches(self.grid.header[place]))

    def tried(self, field: str, read: Callable[[Any], Any]) -> list[Any]:
        """As `each`, but a faulty cell gives its error, which `checked` raises."""
        return self._tried(field, read)

    def take(self, field: str, place: int) -> None:
        if field in self.places:
            self.release(field)
        self.places[field] = place

    def release(self, field: str) -> None:
        self.naming.unused.append(self.places.pop(field))

    def fault(self, name: str, row: int, error: object) -> InputError:
        """`error` follows the field's name, as "must be a number" does. `row` counts the table's rows from 0."""
        column = f", column {quote(self.heading_at(self.places[name]))}" if name in self.places else ""
        label = name.partition(FURTHER)[0].replace("_", " ")
        return InputError(f"{self.where}: row {self.grid.numbers[row]}{column}: {label} {error}")

    def error(self, message: str) -> InputError:
        """For a fault of the table as a whole."""
        return InputError(f"{self.where}: {message}")

    def drop_totals(self, amounts: Sequence[Any]) -> None:
        """Leave out totals and footers. `amounts` has each row's time or length: a number, None or an InputError."""
        try:
            drop_other_rows(self, list(amounts))
        except InputError as error:
            raise error if str(error).startswith(self.where) else self.error(str(error)) from None

    def meanings(self) -> list[tuple[str, str | None]]:
        """Each column's heading, and the field that it was taken for."""
        fields = {at: name.partition(FURTHER)[0] for name, at in self.places.items()}
        return [(self.heading_at(at), fields.get(at)) for at in range(len(self.grid.header))]

    def _described(self, name: str) -> str:
        text = f"{name.partition(FURTHER)[0].replace('_', ' ')} from {quote(self.heading_at(self.places[name]))}"
        return f"{text} {self.remarks.get(name, '')}".rstrip()

    def close(self) -> None:
        """Once the trade has read it: check what it has not, and say how it was read."""
        for name in self.places:
            self.check_formulas(name)
        for number in sorted(self.grid.overlong.intersection(self.grid.numbers))[:1]:
            raise self.error(
                f"row {number}: has more cells than the header; put quotes around a value that holds the delimiter"
            )
        account = self.account
        account.rows = f"{len(self):,} row{'s' * (len(self) != 1)} of {self.role.name}"
        account.used = [self._described(name) for name in sorted(self.places, key=self.places.__getitem__)]
        guessed = [name for name in self.places if self.naming.ranks.get(name) == LAST_RESORT]
        if titles := [self.heading_at(self.places[name]) for name in guessed]:
            account.notes.append(f"only a word of {listing(titles)} is known; to leave one out, use --ignore-column")
