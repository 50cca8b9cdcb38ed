"""The verbs and their options."""

import argparse
from collections.abc import Sequence
from difflib import get_close_matches
from textwrap import fill
from typing import Any, NoReturn

from fptsched import __version__
from fptsched.formats.standard.names import FORMATS
from fptsched.model.errors import InputError
from fptsched.model.problems import BALANCING_OBJECTIVES, OBJECTIVES
from fptsched.solving.methods import METHODS
from fptsched.trades import TRADES

_QUESTIONS = ("balance", "pack", "sequence", "select")
_VERBS = ("app", *TRADES, *_QUESTIONS, "solve", "verify", "explain", "generate", "batch", "compile")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings)

        self._given: list[str] = []

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self._given = list(args or ())
        options, strangers = super().parse_known_args(args, namespace)
        if hasattr(options, "files") and not any(word.startswith("-") for word in strangers):
            options.files, strangers = [*options.files, *strangers], []  # a trade's files may follow its options
        if strangers and not self._subparsers:
            self.error(f"unrecognized arguments: {' '.join(strangers)}")
        return options, strangers

    def error(self, message: str) -> NoReturn:
        flags = [word.partition("=")[0] for word in self._given if word.startswith("--") and not self._subparsers]
        for flag in (flag for flag in flags if flag not in self._option_string_actions):
            known = [own for own in self._option_string_actions if own.startswith(flag)]
            if close := get_close_matches(flag, self._option_string_actions, 1, 0.7) or known:
                raise InputError(f"unrecognized arguments: {flag}; did you mean {close[0]}?")
        if message.startswith("argument VERB: invalid") and (close := get_close_matches(self._given[0], _VERBS, 1)):
            raise InputError(f"unknown verb {self._given[0]!r}; did you mean {close[0]}?")
        raise InputError(f"{message}; see `{self.prog} --help`")


def _search_options(verb: argparse.ArgumentParser) -> None:
    group = verb.add_argument_group("search")
    group.add_argument("--method", default="auto", help=", ".join(["auto", *dict.fromkeys(m.name for m in METHODS)]))
    group.add_argument("--time-limit", default="60", metavar="SECONDS", help="60 by default; also 5m, or none")
    group.add_argument("--gap", help="stop once value and bound are this close, as 0.01 or 1%%")
    group.add_argument("--threads", metavar="N", help="the answer is the same on any number")


def _format_option(verb: argparse.ArgumentParser) -> None:
    verb.add_argument("--format", choices=FORMATS, metavar="NAME", help=f"where there is doubt: {', '.join(FORMATS)}")


def _output_options(verb: argparse.ArgumentParser) -> None:
    group = verb.add_argument_group("output")
    group.add_argument(
        "-o", "--output", action="append", default=[], metavar="FILE", help=".json, .csv, .xlsx or .html; repeatable"
    )
    group.add_argument("--json", action="store_true", help="print the result alone, as JSON")
    group.add_argument("--save-problem", metavar="FILE", help="write the problem as JSON")
    group.add_argument(
        "--what-if", action="store_true", help="then say what would help most, in half of the time limit"
    )
    group.add_argument("--proof", metavar="FILE", help="write a proof of the bound, which `verify --proof` replays")
    group.add_argument("--explain", action="store_true", help="first say what makes the problem easy or hard")


def _reading_options(verb: argparse.ArgumentParser, field: str) -> Any:
    group = verb.add_argument_group("reading")
    group.add_argument(
        "--column", action="append", default=[], metavar=f"{field}=HEADING", help="say what a column is; repeatable"
    )
    group.add_argument("--ignore-column", action="append", default=[], metavar="HEADING", help="repeatable")
    group.add_argument("--strict", action="store_true", help="refuse to leave a column unused that looks like a rule")
    group.add_argument("--sheet", help="the name or number of a workbook's sheet")
    group.add_argument("--visible-only", action="store_true", help="leave out a workbook's hidden rows and columns")
    group.add_argument("--keep-totals", action="store_true", help="take every row for a job, whatever it adds up to")
    group.add_argument(
        "--decimal", choices=["point", "comma", ".", ","], metavar="point|comma", help="the decimal mark"
    )
    group.add_argument("--delimiter", help="one character, or tab")
    group.add_argument("--encoding", help="such as cp1250")
    return group


def _date_options(group: Any) -> None:
    group.add_argument("--unit", help="of durations without one: ms, s, min, h, d or w")
    group.add_argument("--start", metavar="DATE", help="the moment that is time 0; also today, tomorrow or now")
    group.add_argument("--due-at", metavar="HH:MM", help="of due dates without a time; the end of the day by default")
    group.add_argument("--priority", choices=["weight", "rank"], help="rank makes 1 the most urgent")
    group.add_argument("--date-order", choices=["dmy", "mdy"], help="for dates such as 03/04/2027")


def _table_options(verb: argparse.ArgumentParser) -> None:
    verb.add_argument("jobs", metavar="JOBS", help="a CSV, TSV or xlsx table, a list or JSON; - for standard input")
    _date_options(group := _reading_options(verb, "FIELD"))
    group.add_argument("--machines-sheet", metavar="SHEET", help="of the workbook of --machines")
    group.add_argument("--setups-sheet", metavar="SHEET", help="of the workbook of --setups")


def _trade_options(verb: argparse.ArgumentParser, name: str) -> None:
    from fptsched.trades.trade import trade_named

    trade = trade_named(name)
    verb.add_argument("files", nargs="*", metavar="FILE", help="one workbook, or several tables in any order")
    verb.add_argument("--template", metavar="FILE.xlsx", help="write a workbook to fill in")
    for own in trade.flags:
        action = {"list": "append", "on": "store_true", "off": "store_false"}.get(own.kind, "store")
        shown: dict[str, Any] = {"metavar": own.metavar} if own.metavar else {}
        verb.add_argument(*filter(None, [own.short, own.flag]), dest=own.keyword, action=action, help=own.help, **shown)
    group = _reading_options(verb, "[TABLE.]FIELD")
    if trade.dated:
        _date_options(group)
    _search_options(verb)
    _output_options(verb)
    tables = (f"  {role.name}: {', '.join(role.fields)}" for role in trade.roles)
    verb.epilog = "\n".join(["tables and their fields:", *(fill(own, 100, subsequent_indent="    ") for own in tables)])


def _load_options(verb: argparse.ArgumentParser) -> None:
    tests = verb.add_argument_group("test suites")
    verb.add_argument("more", nargs="*", metavar="REPORT", help="JOBS may also be test reports, or a folder of them")
    tests.add_argument("--by", choices=["file"], help="merge tests into their files")
    tests.add_argument("--only", metavar="FILE", help="the tests that exist now, one a line; - for standard input")
    verb.add_argument("--max-jobs-per-machine", metavar="N")
    verb.add_argument(
        "--capacity", action="append", default=[], metavar="NAME=N,...", help="of each machine, such as memory=8192"
    )
    verb.add_argument("--setups", metavar="FILE", help="family and time; a machine pays each of its families once")
    verb.add_argument("--in-order", action="store_true", help="each machine takes a run of consecutive rows")


def _assignment_options(verb: argparse.ArgumentParser) -> None:
    group = verb.add_argument_group("assignment")
    group.add_argument("--objective", choices=[*BALANCING_OBJECTIVES, "moves"], help="what is made least")
    group.add_argument("--deadline", help="by which every machine finishes")
    group.add_argument("--min-jobs-per-machine", metavar="N")
    group.add_argument("--even", action="append", default=[], metavar="COLUMN[=WEIGHT],...", help="for spread")
    group.add_argument("--maximize", action="store_true", help="for cost: the kinds' columns hold scores")
    group.add_argument("--within", metavar="5%", help="for moves: the deadline is so much above the least makespan")


def _shop_options(verb: argparse.ArgumentParser) -> None:
    verb.add_argument("-m", "--machines", help="a number, kinds such as saw=1,mill=2, a table, from-table or unlimited")
    verb.add_argument("--max-scheduled", metavar="S")
    verb.add_argument("--preemptive", action="store_true", help="a job may be interrupted and resumed")
    verb.add_argument("--setups", metavar="FILE", help="family and time; from, to and time; or a square table")
    verb.add_argument("--no-early-setups", dest="early_setups", action="store_false", help="a set-up waits for its job")
    verb.add_argument("--resources", action="append", default=[], metavar="NAME=N,...", help="shared, such as crew=3")
    verb.add_argument("--supplies", action="append", default=[], metavar="NAME=N,...", help="used up, such as steel=40")
    verb.add_argument("--hours", action="append", help="such as 'Mon-Fri 08:00-12:00,13:00-17:00'")
    verb.add_argument("--off", action="append", default=[], metavar="DAY", help="or FROM..TO; repeatable")


def _family_options(verb: argparse.ArgumentParser) -> None:
    from fptsched.generate.families import FAMILIES, defaults

    lines = ["families, with their options and defaults:"]
    for name, maker in FAMILIES.items():
        lines += [
            f"  {name}: {maker.__doc__}",
            "      " + " ".join(f"--{key} {value}" for key, value in defaults(name).items()),
        ]
    verb.epilog = "\n".join(lines)
    for option in sorted({option for name in FAMILIES for option in defaults(name)}):
        verb.add_argument(f"--{option}", dest=f"family:{option}", nargs="?", const="1", help=argparse.SUPPRESS)


def parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    top = _Parser(prog="fptsched", description="The proved best schedule, or the best found and a true bound.")
    top.add_argument("--version", action="version", version=f"fptsched {__version__}")
    verbs = top.add_subparsers(metavar="VERB", required=True)

    def add(name: str, handler: str, summary: str, *groups: Any) -> argparse.ArgumentParser:
        verb = verbs.add_parser(name, help=summary, description=summary)
        verb.set_defaults(handler=handler, verb=name, part=None, command=["fptsched", *arguments])
        for group in groups:
            group(verb)
        return verb

    app = add("app", "app:start", "plan in the browser: drop files, watch them solve, and change the plan")
    app.add_argument("files", nargs="*", metavar="FILE", help="to start with; they are never changed")
    app.add_argument("--port", metavar="N", help="on this computer; any free one by default")
    app.add_argument("--no-browser", dest="browser", action="store_false", help="only print the address")

    for name, summary in TRADES.items():
        verb = add(name, "trades:plan_files", summary)
        if name in arguments[:1]:
            _trade_options(verb, name)

    solving = (_table_options, _search_options, _output_options)
    on_loads, in_shops, table = (*solving, _load_options), (*solving, _shop_options), "solving:solve_table"
    balance = add(
        "balance",
        table,
        "spread jobs over machines to finish earliest, evenly or at least cost",
        *on_loads,
        _assignment_options,
    )
    balance.add_argument(
        "-m", "--machines", required=True, help="a number, kinds such as a100=4,t4=8, a table, or from-table"
    )
    balance.add_argument("--part", metavar="K", help="print the names on machine K alone; the same on any computer")
    pack = add("pack", table, "use the fewest machines, or the least stock, that hold the jobs", *on_loads)
    pack.add_argument("--deadline", help="a duration, a length, or a date with --start")
    pack.add_argument(
        "-m", "--machines", metavar="FILE", help="in place of --deadline: kinds with length, price and count"
    )
    pack.add_argument("--kerf", help="lost between two neighbours, such as 1/8 or 3mm")
    sequence = add("sequence", table, "give jobs a machine and a time, rejecting some, at least cost", *in_shops)
    sequence.add_argument("--objective", default="completion", metavar="|".join(OBJECTIVES))
    sequence.add_argument("--max-rejected", metavar="K")
    sequence.add_argument("--setup-weight", default="0", metavar="COST", help="of each unit of set-up time")
    add("select", table, "pick jobs, and give them a machine and a time, for most profit", *in_shops)

    solve = add("solve", "solving:solve_file", "solve a problem file", _search_options, _output_options)
    verify = add("verify", "tools:verify_files", "check a result against its problem")
    explain = add("explain", "tools:explain_file", "say what makes a problem easy or hard")
    explain.epilog = "For a table, put explain before the command that solves it: fptsched explain balance JOBS -m 4"
    for verb in (solve, verify, explain):
        verb.add_argument("problem", metavar="PROBLEM.json", help="or a standard benchmark file")
        _format_option(verb)
    verify.add_argument("result", metavar="RESULT.json")
    verify.add_argument("--proof", metavar="FILE", help="replay this proof of the bound or the infeasibility")
    verify.add_argument("--recheck", action="store_true", help="let a plain CP-SAT model look for something better")
    verify.add_argument("--time-limit", metavar="SECONDS", help="of --recheck: 60 by default; also 5m, or none")
    explain.add_argument("--json", action="store_true", help="print the explanation as JSON")

    generate = add("generate", "tools:generate_file", "write a seeded random problem")
    generate.add_argument("family", metavar="FAMILY")
    generate.add_argument("--seed", default="0", metavar="N")
    generate.add_argument("-o", "--output", metavar="FILE", help="standard output by default")
    if arguments[:1] == ["generate"]:
        _family_options(generate)

    batch = add("batch", "tools:batch", "solve many problems on a Dask cluster", _search_options)
    batch.add_argument(
        "paths", nargs="+", metavar="PATH", help="problem files, folders and JSON Lines suites, gzipped too"
    )
    batch.add_argument(
        "-o", "--output", required=True, metavar="RESULTS.jsonl", help="what it already holds is not solved again"
    )
    _format_option(batch)
    cluster = batch.add_mutually_exclusive_group()
    cluster.add_argument("--workers", metavar="N", help="start a local cluster; one worker a core by default")
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="join a running cluster")
    add("compile", "tools:compile_kernels", "say whether the solvers are compiled or interpreted")
    return top


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """`explain` may stand before a verb that reads a table. Without that verb, the options tell which is meant."""
    rest = list(arguments[1:]) if list(arguments[:1]) == ["explain"] else []
    flags = {word.partition("=")[0] for word in rest if word.startswith("-")} - {
        "--json",
        "--format",
        "--help",
        "-h",
        "-",
    }
    if rest and rest[0] not in _QUESTIONS and (flags or rest[0].lower().endswith((".csv", ".tsv", ".xlsx"))):
        on_machines = flags & {"-m", "--machines"} and "--objective" not in flags
        rest.insert(0, "pack" if "--deadline" in flags else "balance" if on_machines else "sequence")
    if not rest or rest[0] not in _QUESTIONS:
        return parser(arguments).parse_args(arguments)
    options = parser(rest).parse_args(rest)
    options.handler = "tools:explain_table"
    return options
