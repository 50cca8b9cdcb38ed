"""From the tables of a request to the fields of its problem, with a warning for what will have no effect."""

import re
from collections.abc import Iterator
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.jobs import modes_of
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.signs import Look
from fptsched.reading.columns.unused import Unused, not_used_lines, titles_of
from fptsched.reading.inputs import Inputs
from fptsched.reading.layout.words import LENGTH_WORDS
from fptsched.reading.options import option
from fptsched.reading.request import is_table
from fptsched.reading.sizes import size


def _unneeded_resources(inputs: Inputs) -> Iterator[str]:
    flag = "--capacity" if inputs.request.kind in ("balancing", "packing") else "--resources"
    for name in inputs.request.resources:
        if not any(name in mode.needs for job in inputs.table.jobs for mode in modes_of(job)):
            yield f"no job needs {quote(name)} of {flag}; a column of that name holds the needs"
    for name in inputs.request.supplies:
        if not any(name in mode.uses for job in inputs.table.jobs for mode in modes_of(job)):
            yield f"no job uses {quote(name)} of --supplies; a column of that name holds the amounts"


def _due_heading(inputs: Inputs) -> str | None:
    """Of the column of due dates, if any job has one."""
    title = inputs.table.headings.get("due")
    return title if title and len(inputs.table.origin.undated) < len(inputs.table.jobs) else None


def _idle_in_sequencing(inputs: Inputs) -> Iterator[str]:
    request, table = inputs.request, inputs.table
    if request.max_rejected and all(job.penalty is None for job in table.jobs):
        yield "no job has a penalty, so none can be rejected; a column 'penalty' holds the prices"
    if request.objective not in ("tardiness", "late", "max-tardiness"):
        if (due := _due_heading(inputs)) and "early_weight" not in table.headings:
            yield f"the due dates in {quote(due)} have no effect; they count with --objective tardiness"
    elif "due" not in table.headings:
        deadline = table.headings.get("deadline")
        remedy = f"; {option('--column', f'due={deadline}')} makes the deadlines due dates" if deadline else ""
        yield f"no job has a due date, so all are due at 0{remedy}"


def _idle_in_selection(inputs: Inputs) -> Iterator[str]:
    if (due := _due_heading(inputs)) and not any(job.weight for job in inputs.table.jobs):
        yield (
            f"lateness costs nothing without a column 'weight', so {quote(due)} has no effect; "
            f"{option('--column', f'deadline={due}')} makes its dates binding"
        )


def _warnings(inputs: Inputs) -> Iterator[str]:
    yield from _unneeded_resources(inputs)
    if inputs.request.kind == "sequencing":
        yield from _idle_in_sequencing(inputs)
    elif inputs.request.kind == "selection":
        yield from _idle_in_selection(inputs)


def fields_of(inputs: Inputs) -> dict[str, Any]:
    """Those that reading settles, as keywords of the problem. The table's origin learns how it was read."""
    request, origin = inputs.request, inputs.table.origin
    fields = {"jobs": inputs.table.jobs, "machines": inputs.machines, "setups": inputs.setups}
    if request.kind == "packing":
        in_m = isinstance(request.deadline, str) and re.fullmatch(r"[\d.,]+ ?m", request.deadline.strip())
        for name in ("kerf", "deadline") if in_m else ("deadline", "kerf"):  # a kerf in mm makes 6m metres
            fields[name] = size(f"--{name}", getattr(request, name), inputs.options, origin, inputs.account)
        if in_m and not origin.calendar.measure and heading(inputs.table.headings.get("time")).key in LENGTH_WORDS:
            inputs.account.doubts.append(f"{quote(request.deadline)} is taken for minutes, and not metres.")
    elif request.kind == "balancing":
        fields["deadline"] = size("--deadline", request.deadline, inputs.options, origin, inputs.account)
        fields |= {"even": inputs.table.even} if is_table(request.jobs) else {}
    else:
        from fptsched.reading.calendars import calendar_fields

        fields |= calendar_fields(inputs)
    if inputs.account.name is not None:
        inputs.account.warnings += _warnings(inputs)
    origin.reading = [own.about(line) for own in inputs.accounts for line in [*own.summary(), *own.warnings]]
    origin.warnings = [own.about(line) for own in inputs.accounts for line in own.warnings]
    if any(own.name is not None for own in inputs.accounts):
        origin.not_used = titles_of(unused := unused_of(inputs))
        origin.doubts = [*not_used_lines(unused), *(line for own in inputs.accounts for line in own.doubts)]
    return fields


def unused_of(inputs: Inputs) -> list[Unused]:
    """With what a column looks like, where its cells leave little doubt."""
    found = []
    for title, signs in (pair for account in inputs.accounts for pair in account.not_used.items()):
        telling = (sign.look for sign in signs or () if sign.sure or sign.look in (Look.STEPS, Look.ROWS))
        found.append(Unused(title, next((look.value for look in telling), "")))
    return found


def unhonoured(inputs: Inputs) -> dict[str, str]:
    """The field of each column of rules that this problem cannot honour, by its heading."""
    return {title: name for account in inputs.accounts for title, name in account.unhonoured.items()}
