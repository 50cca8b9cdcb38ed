"""A result as one self-contained page: the answer, the display, and how the files were read."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.report import assets, terminal, what_if
from fptsched.report.display import Display
from fptsched.report.templating import filled, source
from fptsched.report.timeline import Timeline
from fptsched.report.views import display_of

_LONGEST_TITLE = 60  # letters
_MOST_WARNINGS = 3
_STATUS = {
    "optimal": "Proved optimal",
    "within_gap": "Within the gap",
    "feasible": "Best found",
    "infeasible": "Infeasible",
    "unknown": "No schedule found",
}


class Words(NamedTuple):
    """`verdict` says what is proved, and then what was not honoured. `plain` is for a reader that runs no scripts."""

    headline: str
    verdict: Sequence[str]
    reading: Sequence[str]
    warnings: Sequence[str]  # those lines of the `reading` that must not be missed
    plain: Sequence[str]


def _title_and_rest(headline: str) -> tuple[str, str]:
    """The title is the first sentence, or the first part of a long one."""
    title, _, rest = headline.partition(". ")
    for mark in (": ", ", "):
        if len(title) > _LONGEST_TITLE and mark in title:
            title, _, rest = headline.partition(mark)
    return title + "." * bool(rest), rest[:1].upper() + rest[1:]


def _first_warnings(warnings: Sequence[str]) -> list[str]:
    shown, more = [f"Warning: {line}" for line in warnings[:_MOST_WARNINGS]], len(warnings) - _MOST_WARNINGS
    return shown + [f"The foot of this page has {more:,} more."] * (more > 0)


def assembled(words: Words, result: Result, display: Display) -> str:
    display = {**display, "sections": [*what_if.sections_of(result), *display["sections"]]}
    data = json.dumps(display, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    title, rest = _title_and_rest(words.headline)
    return filled(
        "page.html",
        title=title,
        rest=rest,
        doubts=[*words.verdict[1:], *_first_warnings(words.warnings)],
        words=words,
        result=result,
        status=_STATUS[result.status],
        has_chart=display["chart"] is not None,
        display=Markup(data),
        style=Markup(assets.style() + source("page.css")),
        script=Markup(assets.script() + source("page.js")),
    )


def render(timeline: Timeline) -> str:
    value = timeline.result.value
    words = Words(
        "No schedule" if value is None else f"{timeline.goal.capitalize()}: {timeline.amount(value)}",
        [f"{timeline.verdict()} {timeline.reason}", *timeline.origin.doubts],
        timeline.origin.reading,
        timeline.origin.warnings,
        terminal.render(timeline, "#").splitlines(),
    )
    return assembled(words, timeline.result, display_of(timeline))


def notebook_frame(problem: Problem, result: Result) -> str:
    rows = len(result.machines or result.schedule or ()) + len(result.rejected or ())
    return filled("notebook.html", height=min(760, 480 + 40 * rows), page=render(Timeline(problem, result)))
