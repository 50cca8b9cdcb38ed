"""What a trade builds its problem from."""

from copy import copy, deepcopy
from dataclasses import dataclass, field
from typing import Any

from fptsched.model.errors import quote
from fptsched.reading.layout.finding import Grid
from fptsched.reading.options import Account, Options
from fptsched.trades.table import Table


@dataclass
class Found:
    """A table before it is read. `title` is its sheet's or file's name, and `role` what a workbook of ours says."""

    grid: Grid
    account: Account
    title: str
    role: str | None = None

    def fresh(self) -> tuple[Grid, Account]:
        """Copies, for a reader that may change them."""
        grid = copy(self.grid)
        grid.header, grid.columns, grid.given = list(grid.header), list(grid.columns), dict(grid.given)
        return grid, deepcopy(self.account)


@dataclass
class Files:
    """`given` has the trade's own options by keyword, and `options` those of reading, with --start and --unit.

    `documents` are what `Trade.document` returned. `skipped` names the sheets, or anything else but a column, that
    was not used, for the verdict. `account` takes notes and warnings that are about no one table.
    """

    given: dict[str, Any]
    options: Options
    tables: list[Table] = field(default_factory=list)
    found: list[Found] = field(default_factory=list)  # each table as it was before it was read
    documents: list[Any] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    kept: set[str] = field(default_factory=set)  # the options that come from a workbook of ours
    account: Account = field(default_factory=Account)

    def all(self, role: str) -> list[Table]:
        return [table for table in self.tables if table.role.name == role]

    def get(self, role: str) -> Table | None:
        """Compare it with None: a table without rows is false."""
        return next(iter(self.all(role)), None)

    def __getitem__(self, role: str) -> Table:
        return self.all(role)[0]

    def drop(self, table: Table) -> None:
        """Leave out a sheet of a workbook, which the verdict then names."""
        at = self.tables.index(table)
        del self.tables[at], self.found[at]
        self.skipped.append(f"sheet {quote(table.account.sheet)}")

    @property
    def accounts(self) -> list[Account]:
        return [*(table.account for table in self.tables), self.account]
