"""From the options of each of the four verbs to its problem."""

import os
import re
from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from fptsched.cli import values
from fptsched.cli.belonging import advice_on_refusal
from fptsched.cli.console import say
from fptsched.cli.doubts import Doubts
from fptsched.cli.remedies import caveat
from fptsched.formats.sources import about
from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked
from fptsched.model.jobs import Machine
from fptsched.model.numbers import non_negative
from fptsched.model.problems import PROBLEMS, Problem
from fptsched.model.services import FROM_TABLE, UNLIMITED
from fptsched.reading.inputs import Inputs
from fptsched.reading.origin import attach
from fptsched.reading.problems import fields_of
from fptsched.reading.request import File, Request

Opener = Callable[[Request], Inputs]


def _machines_file(options: Namespace) -> str | None:
    """The value of --machines, if it is a file."""
    given = (options.machines or "").strip()
    if not given or re.fullmatch(r"[-+]?[\d.]+(e\d+)?", given, re.I) or given in (FROM_TABLE, UNLIMITED):
        return None
    return given if os.path.exists(given) or "=" not in given else None


def input_files(options: Namespace) -> list[str]:
    named = (options.jobs, _machines_file(options), options.setups, getattr(options, "only", None))
    return [path for path in (*named, *getattr(options, "more", ())) if path]


def _machines(options: Namespace) -> Any:
    given = (options.machines or "").strip()
    if (path := _machines_file(options)) is not None:
        if path != "-" and not os.path.exists(path):
            raise InputError(
                f"--machines {quote(path)} is not a number, a list such as a100=4,t4=8, or a file that exists"
            )
        return File(path)
    if given in ("", FROM_TABLE, UNLIMITED):
        return given or None
    if "=" not in given:
        return values.count("--machines", given, 1)
    return [Machine(*pair) for pair in values.pairs("--machines", given.split(","), "a100=4,t4=8")]


def _load_rules(options: Namespace) -> dict[str, Any]:
    if options.verb == "pack" and (options.deadline is None) == (options.machines is None):
        raise InputError("give --deadline or --machines, and not both; see `fptsched pack --help`")
    if options.verb == "pack" and options.machines is not None and _machines_file(options) is None:
        raise InputError("--machines must be a table of the kinds of stock, with their lengths or deadlines")
    return {
        "max_jobs_per_machine": values.count("--max-jobs-per-machine", options.max_jobs_per_machine),
        "capacity": values.amounts("--capacity", options.capacity, "memory=8192,cores=28"),
        "in_order": options.in_order,
    }


def _assignment_rules(options: Namespace) -> dict[str, Any]:
    """The objective follows from an option that only one of them has, unless it is given."""
    implied = {"spread": "even", "cost": "maximize", "moves": "within"}
    asked = {objective: f"--{name}" for objective, name in implied.items() if getattr(options, name)}
    objective = options.objective or next(iter(asked), "makespan")
    for other in asked.keys() - {objective}:
        raise InputError(f"{asked[other]} is for --objective {other}, not {objective}")
    if options.within and options.deadline:
        raise InputError("give --deadline or --within, and not both")
    listed = [own if "=" in own else f"{own}=1" for text in options.even for own in text.split(",")]
    return {
        "objective": objective,
        "even": values.amounts("--even", listed, "skill,role=10"),
        "min_jobs_per_machine": values.count("--min-jobs-per-machine", options.min_jobs_per_machine),
    }


def _timed_rules(options: Namespace) -> dict[str, Any]:
    rules = {
        "max_scheduled": values.count("--max-scheduled", options.max_scheduled),
        "resources": values.amounts("--resources", options.resources, "crew=3"),
        "supplies": values.amounts("--supplies", options.supplies, "steel=40"),
        "preemptive": options.preemptive,
        "early_setups": options.early_setups,
    }
    if options.verb == "sequence":
        rules |= {"objective": options.objective, "max_rejected": values.count("--max-rejected", options.max_rejected)}
        rules["setup_weight"] = checked("--setup-weight", non_negative, options.setup_weight)
    return rules


def _request(options: Namespace, rules: dict[str, Any]) -> Request:
    """Most options go to the field of their name as they are."""
    if input_files(options).count("-") > 1:
        raise InputError("standard input can hold the jobs or one other table, not both")
    given = {own.name: value for own in fields(Request) if (value := getattr(options, own.name, None)) is not None}
    given |= {
        "jobs": File(options.jobs),
        "machines": _machines(options),
        "setups": None if options.setups is None else File(options.setups),
        "resources": [*rules.get("capacity", ()), *rules.get("resources", ())],
        "supplies": list(rules.get("supplies", ())),
        "max_rejected": rules.get("max_rejected"),
        "objective": rules.get("objective"),
        "even": rules.get("even", {}),
        "column": dict(values.pairs("--column", options.column, "time=Dauer")),
    }
    return Request(values.KINDS[options.verb], **given)


def _read(options: Namespace, opener: Opener = Inputs) -> tuple[Inputs, Problem]:
    rules = _load_rules(options) if options.verb in ("balance", "pack") else _timed_rules(options)
    rules |= _assignment_rules(options) if options.verb == "balance" else {}
    inputs = opener(_request(options, rules))
    rules |= fields_of(inputs)
    if options.verb == "balance" and rules["objective"] == "moves":
        rules["objective"] = "cost"
        if options.within or (options.deadline is None and any(kind.deadline is None for kind in rules["machines"])):
            inputs.table.origin.within = values.share("--within", options.within or "0")
    with about(options.jobs):
        return inputs, PROBLEMS[inputs.request.kind](**rules)


def _attach_doubts(options: Namespace, inputs: Inputs, problem: Problem) -> None:
    inputs.table.origin.caveat = caveat(options, inputs)
    inputs.table.origin.doubts = Doubts(options, inputs, input_files(options), lambda own: _read(own)[0]).lines()
    attach(problem, inputs.table.origin)


def told_problem(options: Namespace, opener: Opener) -> tuple[Inputs, Problem]:
    """As `problem_of`, but it prints nothing, and `opener` reads the tables."""
    inputs, problem = _read(options, opener)
    _attach_doubts(options, inputs, problem)
    return inputs, problem


def problem_of(options: Namespace) -> Problem:
    """Read the tables, make the problem, and say how they were read."""
    try:
        inputs, problem = _read(options)
    except InputError as error:
        advice = advice_on_refusal(options, input_files(options))
        raise (InputError(f"{error}; {advice}") if advice else error) from None
    for account in inputs.accounts:
        for line in [*account.summary(), *account.notes]:
            say(f"note: {account.about(line)}")
        for line in account.warnings:
            say(f"warning: {account.about(line)}")
    _attach_doubts(options, inputs, problem)
    return problem
