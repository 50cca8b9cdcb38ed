"""A trade's problem with its result: shown, and saved."""

import os
from dataclasses import replace
from functools import cached_property
from typing import Any

from fptsched.formats import atomic
from fptsched.formats.tables.frames import frame_from_rows
from fptsched.formats.tables.writing import Sheet, write_csv, write_workbook
from fptsched.model.collect import bulk
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.reading.columns.unused import titles_of
from fptsched.report import what_if
from fptsched.report.display import Display, empty
from fptsched.report.labels import harmless
from fptsched.report.saving import check_extension
from fptsched.report.terminal import what_if_lines
from fptsched.report.timeline import Timeline, how_it_ended
from fptsched.solvers.cp_sat.method import NOT_INSTALLED
from fptsched.trades.answers import Answer
from fptsched.trades.reading import Reading
from fptsched.trades.workbook import sheets_of


class Plan:
    """What `shop`, `project` and `cut` return. `summary` has the trade's own figures, and is empty without a plan."""

    def __init__(self, reading: Reading, result: Result) -> None:
        self._reading = reading
        self._answer: Answer | None = None if result.value is None else reading.brief.answer(result)
        self.problem: Problem = reading.brief.problem
        self.summary: dict[str, Any] = {} if self._answer is None else self._answer.summary()
        self.not_used = titles_of(reading.unused)
        self.result = replace(result, summary=self.summary, not_used=self.not_used)

    @property
    def headline(self) -> str:
        """The answer, in a sentence or two."""
        if self._answer is not None:
            return self._answer.headline()
        return "No plan exists." if self.result.status == "infeasible" else "No plan was found."

    @property
    def verdict(self) -> list[str]:
        """What is proved, in one sentence; and then what was not used."""
        return [self._proved(), *self._reading.not_used()]

    def _proved(self) -> str:
        result, brief = self.result, self._reading.brief
        if result.status == "infeasible":
            return brief.why_not(result)
        if result.status == "optimal":
            proved = brief.best
        elif result.value is None or result.bound is None:
            proved = f"{how_it_ended(result)} before it found one."
        else:
            proved = f"{how_it_ended(result)}: a better plan may exist, but {brief.bound(result.bound)}."
        return proved + f" {NOT_INSTALLED}" * (NOT_INSTALLED in (result.reason or ""))

    def text(self, width: int = 120) -> str:
        """What the command prints."""
        details = [] if self._answer is None else ["", *self._answer.lines(max(40, width))]
        return "".join(
            f"{harmless(line)}\n" for line in [self.headline, *self.verdict, *details, *what_if_lines(self.result)]
        )

    def __str__(self) -> str:
        return self.text().rstrip()

    def __repr__(self) -> str:
        return f"Plan({self.result.status}, {self.summary})"

    @cached_property
    def _sheets(self) -> list[Sheet]:
        sheets = [] if self._answer is None else self._answer.sheets()
        return [sheet._replace(rows=list(sheet.rows)) for sheet in sheets]

    def _what_if(self) -> list[Sheet]:
        if self.result.what_if is None:
            return []
        rows = [*what_if.rows_of(self.result), [], [what_if.note_of(self.result)]]
        return [Sheet("What if", what_if.HEADER, rows, what_if.TITLE, widths=[50, 40, 24, 12])]

    def _rows(self) -> tuple[Any, Any]:
        return (self._sheets[0].header, self._sheets[0].rows) if self._sheets else (["no plan"], [])

    def to_frame(self) -> Any:
        """The plan's rows, as a pandas frame, or a Polars frame if pandas is not installed."""
        return frame_from_rows(*self._rows())

    def display(self) -> Display:
        """What the page and the app draw, as plain data."""
        if self._answer is None:
            return empty()
        with bulk(100 * len(self.problem.jobs)):
            return self._answer.display(Timeline(self.problem, self.result))

    def _page(self) -> str:
        from fptsched.report.page import Words, assembled

        reading = [*self._reading.warnings(), *self._reading.notes()]
        plain = [] if self._answer is None else list(self._answer.lines(120))
        words = Words(self.headline, self.verdict, reading, self._reading.warnings(), plain)
        return assembled(words, self.result, self.display())

    def _repr_html_(self) -> str:
        from fptsched.report.templating import filled

        return filled("notebook.html", height=760, page=self._page())

    def save(self, path: str | os.PathLike[str]) -> list[str]:
        """Write .json, .csv, .xlsx or .html, by the extension. Returns notes on what the file could not hold."""
        path, asked = os.fspath(path), self._reading.asked
        extension = check_extension(path, asked.trade.extensions)
        atomic.check_writable(path, asked.input_paths())
        if extension == ".xlsx":
            with bulk(100 * len(self.problem.jobs)):
                return write_workbook(
                    path, sheets_of(self._reading, self.headline, self.verdict, self._sheets, self._what_if())
                )
        if extension == ".json":
            atomic.write_text(path, self.result.to_json())
        elif extension == ".html":
            atomic.write_text(path, self._page())
        elif extension == ".csv":
            write_csv(path, *self._rows())
        elif self._answer is not None:
            self._answer.write(path)
        else:
            return ["there is no plan, so it was not written"]
        return []
