"""The command that honours the columns which this verb cannot. It can be pasted into a shell as it is."""

import shlex
from argparse import Namespace

from fptsched.cli.values import KINDS
from fptsched.model.errors import listing
from fptsched.model.services import FROM_TABLE
from fptsched.reading.columns.moments import may_hold_dates
from fptsched.reading.inputs import Inputs
from fptsched.reading.jobs import Question
from fptsched.reading.machines import PREFIX, machine_vocabulary
from fptsched.reading.options import option
from fptsched.reading.problems import unhonoured

_SPELLING = ("sheet", "decimal", "date_order", "delimiter", "encoding", "start", "unit", "due_at", "priority")
_SWITCHES = ("visible_only", "keep_totals")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _reading_options(options: Namespace, inputs: Inputs, question: Question) -> list[str]:
    """Those that the user gave, without which the table might not be read at all."""
    words = [option(_flag(name), value) for name in _SPELLING if (value := getattr(options, name))]
    words += [_flag(name) for name in _SWITCHES if getattr(options, name)]
    words += [option("--ignore-column", title) for title in options.ignore_column]
    known = {*question.vocabulary({}, ()).wanted, *question.machines}
    if question.machines:
        known |= {PREFIX + name for name in machine_vocabulary(question.kind, {}, ()).wanted}
    return words + [
        option("--column", f"{name}={title}") for name, title in inputs.request.column.items() if name in known
    ]


def _command(
    options: Namespace, inputs: Inputs, verb: str, machines: str | None, objective: str | None = None
) -> list[str]:
    words = ["fptsched", verb, shlex.quote(options.jobs)]
    words += [option("--machines", machines)] if machines else []
    same = machines == options.machines
    words += [option("--machines-sheet", options.machines_sheet)] if same and options.machines_sheet else []
    words += _reading_options(options, inputs, Question(KINDS[verb], objective, inputs.kinds if same else ()))
    return words + ([option("--objective", objective)] if objective else [])


def _sequence(options: Namespace, inputs: Inputs, columns: dict[str, str]) -> list[str] | None:
    """None where the jobs have sizes and dates, but no times."""
    table, fields = inputs.table, set(columns.values())
    calendar, cells = table.origin.calendar, {column.title: column.cells for column in table.origin.carried}
    dated = {name for title, name in columns.items() if may_hold_dates(title, cells.get(title, ()))}
    dated |= fields & {"machine hours", "machine off"}
    if dated and calendar.measure:
        return None
    machines = FROM_TABLE if "machine" in fields else options.machines or ("2" if options.verb == "pack" else None)
    words = _command(
        options, inputs, "sequence", machines, "tardiness" if fields & {"due", "early_weight"} else "makespan"
    )
    words += [option(_flag(name), value) for name in ("setups", "setups_sheet") if (value := getattr(options, name))]
    if calendar.measure and "time" in table.headings and "time" not in inputs.request.column:
        words.append(option("--column", f"time={table.headings['time']}"))
    if dated and calendar.start is None and "release" not in dated:
        words.append("--start today")
    return words + ["--unit h"] * bool(dated and calendar.unit is None)


def _remedy(options: Namespace, inputs: Inputs, columns: dict[str, str]) -> str:
    """`columns` has the field of each such column, by its heading."""
    fields = set(columns.values())
    in_a_shop, them = options.verb in ("sequence", "select"), "it" if len(columns) == 1 else "them"
    if "machine" in fields and in_a_shop and not options.preemptive:
        return f"--machines {FROM_TABLE} makes one machine of each name in it"
    if fields == {"group"} and in_a_shop and not options.preemptive:
        return f"{option('--column', f'group={next(iter(columns))}')} keeps each group on one machine"
    if options.verb == "balance" and fields <= {"now", "move_cost", "penalty"} and fields & {"now", "move_cost"}:
        return f"this honours {them}: {' '.join(_command(options, inputs, 'balance', options.machines, 'moves'))}"
    if fields == {"machine deadline"}:
        words: list[str] | None = _command(options, inputs, "pack", options.machines)
    elif in_a_shop and not fields & {"penalty", "machine", "early_weight"}:
        words = _command(options, inputs, "balance", options.machines or "2")
    else:
        words = _sequence(options, inputs, columns)
    if words is None:
        return f"the verb `sequence` honours {them}, given a column of times"
    return f"this honours {them}: {' '.join(words)}"


def caveat(options: Namespace, inputs: Inputs) -> str:
    """For the verdict; empty if every column of rules was honoured."""
    if not (columns := unhonoured(inputs)):
        return ""
    subject = f"Column {listing(list(columns))} was" if len(columns) == 1 else f"Columns {listing(list(columns))} were"
    return f"{subject} not honoured; {_remedy(options, inputs, columns)}"
