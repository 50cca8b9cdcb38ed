"""A result as one self-contained page."""

from html import escape
from importlib.resources import files
from itertools import chain, islice
from typing import Any

from fptsched.model.numbers import brief
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.report.chart import MOST_BARS, Chart, text
from fptsched.report.timeline import Timeline

_STATUS = {
    "optimal": "Proved optimal",
    "within_gap": "Within the gap",
    "feasible": "Best found",
    "infeasible": "Infeasible",
    "unknown": "No schedule found",
}
_MOST_LISTED = 2_000
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"


def _asset(name: str) -> str:
    return files("fptsched.report").joinpath(name).read_text("utf-8")


def _chart(timeline: Timeline) -> str:
    if timeline.result.value is None:
        return ""
    chart = Chart(timeline)
    views = chart.views()
    drawing = "".join(f'<div class="view"{" hidden" * (at > 0)}>{view}</div>' for at, view in enumerate(views.values()))
    choices = "".join(f"<option>{title}</option>" for title in views)
    switch = f'<select id="view" aria-label="View">{choices}</select>' * (len(views) > 1)
    omitted = (
        f"<p>{chart.omitted:,} jobs are not drawn one by one. The CSV or xlsx output lists all.</p>"
        if chart.omitted
        else ""
    )
    return f"""<section><div class="tools">
<input id="search" type="search" placeholder="Search jobs by name" aria-label="Search jobs by name">
<label>Zoom <input id="zoom" type="range" min="0" max="8" value="0"></label>{switch}</div>
<div id="found" aria-live="polite"></div>
<div class="scroll"><div id="chart" role="img" aria-label="Gantt chart">{drawing}</div></div>
{omitted}</section>"""


def _table(timeline: Timeline) -> str:
    """A cell that is a number carries it, to be sorted by."""
    tracks = ((track.label, run) for track in timeline.tracks() for run in timeline.runs(track))
    entries = chain(tracks, ((timeline.machine_of(run), run) for run in timeline.result.schedule or ()))
    shown, jobs, rows = list(islice(entries, _MOST_LISTED + 1)), timeline.jobs, []
    for machine, run in shown[:_MOST_LISTED]:
        due, late = timeline.due(jobs[run.job]), timeline.lateness(run)
        numbers: list[tuple[Any, Any]] = [(run.start, timeline.moment), (run.end, timeline.moment)]
        numbers += [(due, timeline.moment), (late or None, timeline.duration)] * timeline.has_dues
        cells = [f"<td>{text(run.job)}{f' ×{run.count:,}' * (run.count > 1)}", f"<td>{text(machine)}"]
        cells += [
            f'<td data-sort="{float(min(n or 0, 1e300)):.17g}">{"" if n is None else spelt(n)}' for n, spelt in numbers
        ]
        rows.append(f'<tr class="{"late" * bool(late)}">{"".join(cells)}')
    titles = ["Job", timeline.noun.capitalize(), "Start", "End", *["Due", "Late by"] * timeline.has_dues]
    head = "".join(f'<th scope="col"><button>{title}</button>' for title in titles)
    more = f"<p>These are the first {_MOST_LISTED:,}. The CSV or xlsx output lists all.</p>" * (
        len(shown) > _MOST_LISTED
    )
    table = f'<div class="sheet"><table id="table"><thead><tr>{head}<tbody>{"".join(rows)}</table></div>'
    return f"<section><h2>Schedule</h2>{table}{more}</section>" if rows else ""


def _rejected(timeline: Timeline) -> str:
    rejected = timeline.result.rejected
    if not rejected:
        return ""
    title, column = (
        ("Left out", "Profit at best") if timeline.problem.kind == "selection" else ("Rejected", "Penalty each")
    )
    rows = [
        f'<li data-job="{text(name)}" data-facts="{title.lower()}">'
        f"<span>{text(name)}{f' ×{copies:,}' * (copies > 1)}</span>"
        f"<b>{'' if (price := timeline.price(name)) is None else brief(price)}</b></li>"
        for name, copies in islice(rejected.items(), MOST_BARS)
    ]
    lists = "".join(
        f'<ul class="{"later" * (at > 0)}">{"".join(rows[at : at + 50])}</ul>' for at in range(0, len(rows), 50)
    )
    more = f"<p>And {len(rejected) - len(rows):,} more.</p>" if len(rejected) > len(rows) else ""
    heading = f"<h2><span>{title}: {sum(rejected.values()):,}</span><small>{column}</small></h2>"
    return f'<section id="rejected">{heading}{lists}{more}</section>'


def render(timeline: Timeline) -> str:
    result = timeline.result
    headline = (
        "No schedule" if result.value is None else f"{timeline.goal.capitalize()}: {timeline.amount(result.value)}"
    )
    facts = [f"Bound {timeline.amount(result.bound)}"] if result.bound is not None else []
    facts += filter(
        None,
        [
            timeline.cost_split(),
            f"{sum(job.count for job in timeline.problem.jobs):,} jobs",
            f"{result.method}, {result.seconds:.2f} s",
        ],
    )
    reading = "".join(f'<p class="facts">{text(line)}</p>' for line in timeline.origin.reading)
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,"><title>{text(headline)} - fptsched</title>
<style>{_asset("page.css")}</style></head>
<body><header><p class="status {text(result.status)}">{_STATUS[result.status]}</p><h1>{text(headline)}</h1>
<p>{text(timeline.verdict())} {text(timeline.reason)}</p>
<p class="facts">{text(" · ".join(facts))}</p>{reading}</header>
{_chart(timeline)}{_rejected(timeline)}{_table(timeline)}
<div id="tip" hidden></div><script>{_asset("page.js")}</script></body></html>
"""


def notebook_frame(problem: Problem, result: Result) -> str:
    """The page in a sandboxed frame, so that its styles and the notebook's leave each other alone."""
    rows = len(result.machines or result.schedule or ()) + len(result.rejected or ())
    style = f"width:100%;height:{min(760, 400 + 32 * rows)}px;border:0"
    page = escape(render(Timeline(problem, result)))
    return f'<iframe sandbox="allow-scripts" title="Schedule" style="{style}" srcdoc="{page}"></iframe>'
