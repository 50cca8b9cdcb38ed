"""From the columns of a table to jobs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, NamedTuple

from fptsched.model.columns import JobColumns, Quotients
from fptsched.model.errors import InputError, listing, quote
from fptsched.model.fields import checked, spans
from fptsched.model.jobs import Job, timed_job
from fptsched.model.numbers import Number
from fptsched.model.problems import BOTTLENECKS, PROBLEMS
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.units import UNITS
from fptsched.reading.columns import assignment, links, modes, weights
from fptsched.reading.columns.carried import NAMING, Carried, Spelling
from fptsched.reading.columns.columns import MOMENTS, Columns
from fptsched.reading.columns.moments import read_moments
from fptsched.reading.columns.totals import drop_other_rows
from fptsched.reading.columns.windows import read_windows
from fptsched.reading.layout.finding import Grid, missing_column
from fptsched.reading.layout.naming import CHOSEN, COST, LAST_RESORT, NEED, ON, Naming, Vocabulary
from fptsched.reading.layout.words import JOB_WORDS, PIECE_COUNTS
from fptsched.reading.options import Account, Options, option
from fptsched.reading.origin import Origin

_RULES: tuple[str, ...] = ("release", "due", "deadline", "after", "apart", "group", "machine", "setup", "penalty")
_RULES += ("start", "windows", "early_weight")
_COSTED = ("costs", "now", "move_cost", "penalty")


class Question(NamedTuple):
    """What the jobs are read for. `machines` are the names of the kinds; with `own_machines` the table names them."""

    kind: str
    objective: str | None = None
    machines: Sequence[str] = ()
    resources: Sequence[str] = ()
    own_machines: bool = False
    supplies: Sequence[str] = ()
    even: Mapping[str, Number] | None = None  # the weight of each column that is to be evened out
    maximize: bool = False
    timeless: bool = False  # for a packing by resources alone

    @property
    def is_costed(self) -> bool:
        return self.kind == "balancing" and self.objective in ("cost", "moves")

    @property
    def needs_times(self) -> bool:
        return not (self.timeless or self.is_costed or (self.kind == "balancing" and self.objective == "spread"))

    @property
    def on_loads(self) -> bool:
        return self.kind in ("balancing", "packing")

    def vocabulary(self, chosen: dict[str, str], ignored: Sequence[str]) -> Vocabulary:
        barred = {"needs", "uses", "links", "modes"}  # they have no column of their own name
        barred |= {"weight", "cost", "early_weight"} if self.objective in BOTTLENECKS else set()
        barred |= set(_COSTED) if self.on_loads and not self.is_costed else set()
        barred |= {"time", "setup"} if self.timeless else set()
        wanted = [name for name in PROBLEMS[self.kind].job_fields if name not in barred]
        wanted += ["setup" if self.on_loads else "mode"]
        wanted += ["machine"] * bool(self.machines or self.own_machines)
        rates = self.kind == "selection" or self.objective == "tardiness"
        amounts, on_request = list(dict.fromkeys([*self.resources, *self.supplies])), ["group"] * (not self.on_loads)
        vocabulary = Vocabulary(
            JOB_WORDS, wanted, chosen, ignored, self.machines, amounts, self.on_loads, rates, on_request=on_request
        )
        vocabulary.costly, vocabulary.open_ended = self.is_costed, not self.needs_times
        return vocabulary


@dataclass
class Table:
    """Jobs as read, with the set-up of each family and the machines, where the table gives those."""

    jobs: Sequence[Job]
    origin: Origin
    setups: dict[str, Number] = field(default_factory=dict)
    machines: list[str] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)  # of the column of each field
    fixed_days: frozenset[str] = frozenset()  # the jobs whose fixed start is a date without a time
    even: dict[str, Number] = field(default_factory=dict)  # the weight of each need that is to be evened out


def _name_columns(grid: Grid, vocabulary: Vocabulary, question: Question) -> Naming:
    naming = vocabulary.locate(grid.header, grid.columns)
    places, unused = naming.columns, naming.unused
    spare = [at for at in unused if at not in naming.unwanted] if "name" not in places else []
    for at in spare:  # the first column, or one in which no text repeats
        cells = grid.columns[at]
        if all(type(cell) is str and not cell.replace(".", "").isdigit() for cell in cells):
            if at == min([*unused, *places.values()]) or (
                len(set(cells)) == len(cells) > 1 and not looks_numeric(cells[0])
            ):
                unused.remove(places.setdefault("name", at))
                break
    if "name" not in places and 0 in unused and 0 not in naming.unwanted and question.is_costed:
        unused.remove(places.setdefault("name", 0))  # rows of costs may go by numbers
    if {"count", "time"} <= places.keys() and naming.ranks["count"] != CHOSEN:
        if {"total", "gesamt"} & set(heading(grid.header[places["time"]]).words):  # it is the time of all copies
            unused.append(places.pop("count"))
    if (
        "machine" in places
        and not question.own_machines
        and not links.names_a_kind(grid.columns[places["machine"]], question.machines)
    ):
        naming.unwanted[places["machine"]] = "machine"
        unused.append(places.pop("machine"))
    if "mode" in places and not (
        "name" in places and modes.tells_rows_apart(grid.columns[places["name"]], grid.columns[places["mode"]])
    ):
        if naming.ranks["mode"] == CHOSEN:
            raise InputError("--column mode needs rows that share a name, each with another mode")
        unused.append(places.pop("mode"))
    numeric = [
        grid.header[at]
        for at in unused
        if any(looks_numeric(cell) and not is_absent(cell) for cell in grid.columns[at][:20])
    ]
    if question.is_costed:
        assignment.refuse_stray_costs(
            [grid.header[at] for at in unused if at not in naming.unwanted], question.machines
        )
    kinds = [name[1:] for name in places if name[0] == ON]
    for name in (
        ["time"] * (not kinds and question.needs_times)
        + ["now"] * (question.objective == "moves")
        + ["profit"] * (question.kind == "selection")
        + ["machine"] * question.own_machines
    ):
        if name not in places:
            candidates = [grid.header[at] for at in unused] if name in ("machine", "now") else numeric
            raise InputError(missing_column(name, grid.header, candidates, vocabulary))
    if kinds and "time" not in places and (missing := [name for name in question.machines if name not in kinds]):
        remedy = (
            f"name it with {option('--column', f'{missing[0]}={heading(numeric[0]).text}')}" if numeric else "add one"
        )
        raise InputError(f"no column holds the times on {listing(missing)}; {remedy}")
    return naming


def _join_units(grid: Grid, naming: Naming, account: Account) -> None:
    """A column of units of time, right after bare times, is theirs."""
    place = naming.columns.get("time", -2)
    if place + 1 not in naming.unused or place + 1 in naming.unwanted or heading(grid.header[place]).measure:
        return
    times, units = grid.columns[place : place + 2]
    pairs = ((as_text(time), as_text(unit).lower()) for time, unit in zip(times, units, strict=True))
    if all(unit in UNITS and unit != "m" and time[-1:].isdigit() and ":" not in time for time, unit in pairs if time):
        grid.rewrite(
            place,
            [time if is_absent(time) else f"{as_text(time)} {unit}" for time, unit in zip(times, units, strict=True)],
        )
        naming.unused.remove(place + 1)
        account.notes.append(f"each time is in the unit of {quote(heading(grid.header[place + 1]).text)}")


def _check_counts(columns: Columns) -> None:
    """Leave out rows of no copies, and say where a quantity may not mean copies."""
    account, title, counts = columns.account, columns.title("count"), columns.numbers("count")
    if 0 in counts:
        account.left_out.append(f"{counts.count(0):,} rows with a count of 0 are left out")
        columns.keep([row for row, count in enumerate(counts) if count != 0])
    time = columns.title(columns.timed[0]) if columns.timed else None
    if time and title.key in PIECE_COUNTS and columns.calendar.measure is None and not time.per_piece:
        if any(isinstance(count, Number) and count > 1 for count in counts):
            account.warnings.append(
                f"each piece of {quote(title.text)} takes the whole of {quote(time.text)}; if that is the time of "
                f"the whole row, use {option('--ignore-column', title.text)}"
            )


def _times(columns: Columns, question: Question, values: dict[str, list[Any]], table: Table) -> list[Any]:
    """Each row's time, by kind where the table has a column for each, or one that names the kinds."""
    times = values.pop("time", None) or [None if columns.timed else int(not question.timeless)] * len(
        columns.grid.numbers
    )
    if kinds := [name[1:] for name in columns.timed if name != "time"]:
        others = [name for name in question.machines if name not in kinds]
        times = [
            time
            if time is not None and own.count(None) == len(own) and not others
            else dict.fromkeys(others, time) | dict(zip(kinds, own, strict=True))
            for time, *own in zip(times, *(values.pop(ON + name) for name in kinds), strict=True)
        ]
    if "machine" in columns.places:
        allowed, table.machines = links.kinds(columns, None if question.own_machines else question.machines)
        times = [
            time if not own or time is None else {kind: time.get(kind) if type(time) is dict else time for kind in own}
            for time, own in zip(times, allowed, strict=True)
        ]
    return times


def _read_fields(
    columns: Columns, question: Question, names: list[str], unused: list[int], table: Table
) -> dict[str, list[Any]]:
    places, even = columns.places, question.even or {}
    values = {name: columns.durations(name) for name in [*columns.timed, *places.keys() & {"setup"}]}
    values |= read_moments(columns, [name for name in MOMENTS if name in places])
    values |= weights.read_money(columns)
    for name in list(places):
        if name in ("count", "cost", "move_cost"):
            values[name] = columns.numbers(name)
        elif name in ("group", "family"):
            values[name] = links.labels(columns, name)
        elif name == "apart":
            values[name] = links.kept_apart(columns, names, unused)
        elif name == "now":
            values[name] = assignment.read_now(columns, question.machines)
        elif name == "costs":
            values[name] = [None if is_absent(cell) else cell for cell in columns.cells(name)]
        elif name == "windows":
            values[name] = read_windows(columns)
        elif name == "pausable":
            values[name] = columns.each(name, links.yes_or_no)
    amounts = {name[1:]: columns.numbers(name) for name in places if name[0] == NEED and name[1:] not in even}
    evened, table.even = assignment.read_even(columns, even)
    amounts |= evened
    for name, known in (("needs", {*question.resources, *evened}), ("uses", question.supplies)):
        if own := {title: cells for title, cells in amounts.items() if title in known}:
            rows = zip(*own.values(), strict=True)
            values[name] = [{title: n for title, n in zip(own, row, strict=True) if n} for row in rows]
    return values


def _add_costs(columns: Columns, question: Question, values: dict[str, list[Any]], times: list[Any]) -> None:
    kinds = {name[1:] for name in columns.places if name[0] == COST}
    if kinds:
        values["costs"] = assignment.read_costs(columns, question.machines, question.maximize)
        assignment.keep_off(columns, times, values["costs"], question.machines)
        if free := [name for name in question.machines if name not in kinds]:
            columns.account.warnings.append(f"no column holds the costs on {listing(free)}, which are taken as 0")
    elif question.maximize or not values.keys() & set(_COSTED):
        raise InputError(
            "no column holds costs; head one with the name of each kind of machine, or use --machines from-table"
        )


def _longest(time: Any) -> Number:
    return max(filter(None, time.values()), default=0) if type(time) is dict else time or 0


def _without_due_dates(question: Question, values: dict[str, list[Any]], times: list[Any], rows: list[int]) -> None:
    """A problem has no job without a due date. Its lateness costs nothing instead, or it is due beyond all reach."""
    if question.objective == "max-tardiness":
        ways = [[mode["time"] for mode in own or ()] for own in values.get("modes", [None] * len(times))]
        longest = (max(map(_longest, [time, *own])) for time, own in zip(times, ways, strict=True))
        work = sum(
            time * (count or 1) for time, count in zip(longest, values.get("count", [1] * len(times)), strict=True)
        )
        moments = [abs(moment) for name in MOMENTS for moment in values.get(name, ()) if moment]
        moments += [end for job in values.get("windows", ()) for _, end in checked("windows", spans, job or ())]
        work += sum(abs(link["lag"]) for job in values.get("links", ()) for link in job or ())
        name, value = "due", 10 ** (len(str(int(work + max(moments, default=0)))) + 4)
    elif question.kind == "selection" or question.objective in ("tardiness", "late"):
        name, value = "weight", 0
    else:
        return
    for row in rows:
        values.setdefault(name, [None] * len(times))[row] = value


def _make_jobs(
    numbers: Sequence[int], names: list[str], times: Sequence[Any], values: dict[str, list[Any]]
) -> Sequence[Job]:
    if isinstance(times, Quotients) and not values:
        return JobColumns(names, times)
    jobs: list[Job] = []
    try:
        if not values:
            jobs += map(timed_job, names, times)
        for name, time, *rest in zip(names, times, *values.values(), strict=True) if values else ():
            job = Job(name, time, **dict(zip(values, rest, strict=True)))
            if "profit" in values and job.profit is None:
                raise InputError(f"job {quote(name)}: profit is missing")
            jobs.append(job)
    except InputError as error:
        raise InputError(f"row {numbers[len(jobs)]}: {error}") from None
    return jobs


def _account_for(columns: Columns, naming: Naming, jobs: int, question: Question) -> None:
    grid, account = columns.grid, columns.account
    titles = columns.note_unused(naming, question.machines)
    account.rows = f"{jobs:,} job{'s' * (jobs != 1)}"
    fields = sorted(columns.places, key=columns.places.__getitem__)
    account.used = [columns.describe(name) for name in fields if name[0] != COST]
    if costed := [name[1:] for name in fields if name[0] == COST]:
        account.used.append(f"{'scores' if question.maximize else 'costs'} on {listing(costed)}")
    account.used += ["a time of 1 each"] * (not columns.timed and not question.timeless)
    for at, name in naming.unwanted.items():
        is_rule = name in _RULES or (question.kind == "balancing" and name in ("now", "move_cost"))
        if is_rule and not all(map(is_absent, grid.columns[at])):
            account.unhonoured[titles[at]] = name
        elif name == "lateness":
            account.warnings.append(
                f"{quote(titles[at])} is a price of lateness, and counts only in `sequence` with --objective tardiness"
            )
    if naming.ranks.get("time") == LAST_RESORT and columns.calendar.measure is None:
        text = columns.title("time").text
        account.warnings.append(
            f"no column is clearly the time, so {quote(text)} is taken; "
            f"{option('--column', f'time={text}')} confirms that"
        )
    for name in [name for name in columns.timed if columns.places[name] in grid.merged]:
        account.warnings.append(
            f"each row beside a merged cell of {quote(columns.title(name).text)} takes the whole of that time"
        )


def _doubts_in_a_shop(columns: Columns, naming: Naming) -> Iterator[str]:
    """A table with machines or set-ups may mean its rows as lots, and as the steps of orders."""
    places = columns.places
    if {"machine", "setup"}.isdisjoint([*places, *naming.unwanted.values()]):
        return
    if "name" in places and "after" not in places and len(set(names := columns.texts("name")) - {""}) < len(names):
        yield "Rows that share a name are separate jobs, and not steps that follow each other."
    if "count" in places and (title := columns.title("count")).key in PIECE_COUNTS:
        if any(count not in (None, 1) for count in columns.numbers("count")):
            yield f"Each piece of {quote(title.text)} is a job of its own, and not part of one lot."


def _carried(columns: Columns, naming: Naming) -> list[Carried]:
    """Every column but that of the names."""
    grid, options = columns.grid, columns.options
    fields, found = {at: name for name, at in columns.places.items()}, []
    for at in sorted({*naming.unused, *fields} - {columns.places.get("name", -1)}):
        title, cells = heading(grid.header[at]), grid.given.get(at, grid.columns[at])
        spelling = Spelling(options.decimal, grid.usual, options.date_order or title.date_order)
        is_spelt = grid.source in ("text", "list") and fields.get(at, naming.unwanted.get(at)) not in NAMING
        found.append(Carried(title.text or f"column {at + 1}", cells, spelling if is_spelt else None, at in fields))
    return found


def _names(columns: Columns, rows: list[list[int]] | None) -> list[str]:
    """Of each row's job. `rows` has those of each job, if it can have several."""
    names = columns.texts("name") if "name" in columns.places else [""] * len(columns.grid.numbers)
    if rows is None:
        return links.distinct_names(names, columns.account)
    for name, own in zip(links.distinct_names([names[own[0]] for own in rows], columns.account), rows, strict=True):
        for row in own:
            names[row] = name
    return names


def _place_setups(
    columns: Columns, question: Question, values: dict[str, list[Any]], names: list[str]
) -> dict[str, Number]:
    """The time of each family; or none, if the times stay in `values` as the jobs' own."""
    times, families = values.pop("setup"), values.get("family") or [None] * len(names)
    if question.on_loads or (own := links.own_setups(times, families)) is None:
        return links.setups_by_family(columns, times, families, names)
    if any(families):
        columns.account.notes.append("a family has several set-up times, so a job pays its own after another family")
    values["setup"] = own
    return {}


def jobs_of(grid: Grid, vocabulary: Vocabulary, question: Question, options: Options, account: Account) -> Table:
    naming = _name_columns(grid, vocabulary, question)
    _join_units(grid, naming, account)
    columns = Columns(grid, naming, options, account)
    own_times = [columns.tried_durations(name) for name in columns.timed] or [assignment.first_amounts(columns)]
    firsts = (next((time for time in row if time is not None), None) for row in zip(*own_times, strict=True))
    drop_other_rows(columns, own_times[0] if len(own_times) == 1 else list(firsts))
    for name in columns.places:
        columns.check_formulas(name)
    if "count" in columns.places:
        _check_counts(columns)
    rows = modes.rows_of_jobs(columns) if "mode" in columns.places else None
    names, numbers = _names(columns, rows), grid.numbers
    table = Table([], Origin(columns.calendar), headings={name: columns.title(name).text for name in columns.places})
    values = _read_fields(columns, question, names, naming.unused, table)
    times = _times(columns, question, values, table)
    if question.is_costed:
        _add_costs(columns, question, values, times)
    table.origin.sign = -1 if question.maximize else 1
    if "after" in columns.places:
        values |= links.predecessors(columns, names, naming.unused, times)
    if "setup" in values:
        table.setups = _place_setups(columns, question, values, names)
    if "start" in columns.dated:
        table.fixed_days = frozenset(compress(names, map(dates.lacks_time, columns.cells("start"))))
    if rows is not None:
        values = modes.folded(columns, values | {"time": times}, rows)
        names, numbers, times = [names[own[0]] for own in rows], [numbers[own[0]] for own in rows], values.pop("time")
        table.origin.rows = dict(zip(names, rows, strict=True))
    if grid.source != "json" and (blank := [row for row, due in enumerate(values.get("due", ())) if due is None]):
        table.origin.undated = frozenset(names[row] for row in blank)
        account.notes.append(f"these have no due date: {listing([names[row] for row in blank])}")
        _without_due_dates(question, values, times, blank)
    table.jobs = _make_jobs(numbers, names, times, values)
    _account_for(columns, naming, len(names), question)
    if not question.on_loads and rows is None:
        account.doubts += _doubts_in_a_shop(columns, naming)
    table.origin.due_on_days = "due" in columns.dated and options.due_at is None
    table.origin.carried = _carried(columns, naming)
    return table
