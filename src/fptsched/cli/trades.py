"""The verbs of the trades."""

from argparse import Namespace

from fptsched.cli.asking import asked_of
from fptsched.cli.console import SUCCESS, say, show, width
from fptsched.cli.solving import exit_code, prepare, search, write_outputs
from fptsched.formats import atomic
from fptsched.formats.tables.writing import write_workbook
from fptsched.model.errors import InputError
from fptsched.trades.plan import Plan
from fptsched.trades.reading import read
from fptsched.trades.trade import Trade, trade_named


def _write_template(trade: Trade, options: Namespace) -> int:
    path = options.template
    if options.files or options.output or not path.lower().endswith(".xlsx"):
        raise InputError("--template takes the name of a new .xlsx file, and no other files")
    atomic.check_new(path)
    write_workbook(path, trade.template())
    say(f"note: wrote {path}; fill it in, and give it to `fptsched {trade.name}`")
    return SUCCESS


def plan_files(options: Namespace) -> int:
    trade = trade_named(options.verb)
    if options.template is not None:
        return _write_template(trade, options)
    asked = asked_of(options)
    settings = prepare(options, asked.input_paths(), trade.extensions)
    reading = read(asked)
    for kind, lines in (("note", reading.notes()), ("warning", reading.warnings())):
        for line in lines:
            say(f"{kind}: {line}")
    brief = reading.brief
    solver = brief.solve_and_vary if options.what_if else brief.solve
    plan = Plan(reading, search(options, settings, brief.problem, solver, brief.figure))
    code = write_outputs(options, plan.problem, plan.save) or exit_code(plan.result)
    if options.json:
        for line in reading.not_used():
            say(f"note: {line}")
    show(plan.result.to_json() if options.json else plan.text(width()))
    return code
