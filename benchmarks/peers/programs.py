"""An integer linear program, for HiGHS and CP-SAT alike."""

from collections.abc import Callable, Iterable

Terms = Iterable[tuple[int, int]]


class Program:
    """Minimise over whole variables. A row is (terms, low, high), where None is no limit."""

    def __init__(self) -> None:
        self.variables: list[tuple[int, int, int]] = []  # low, high, cost
        self.rows: list[tuple[list[tuple[int, int]], int | None, int | None]] = []

    def variable(self, high: int = 1, cost: int = 0, low: int = 0) -> int:
        self.variables.append((low, high, cost))
        return len(self.variables) - 1

    def row(self, terms: Terms, low: int | None = None, high: int | None = None) -> None:
        self.rows.append((list(terms), low, high))


Solver = Callable[[Program], tuple[bool, list[int] | None]]  # whether it ran to its end, and the best point
