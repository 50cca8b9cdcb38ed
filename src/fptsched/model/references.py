"""The checks of a problem as a whole: that its jobs and machines have only its fields, and that every name is known."""

from collections.abc import Collection, Iterable
from typing import Any

from fptsched.model.columns import JobList
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import START, Times, is_square
from fptsched.model.jobs import Job, Machine, modes_of
from fptsched.model.limits import check_shifts_before
from fptsched.model.periods import combined, common_period
from fptsched.model.records import as_resource


def _known(owner: str, field: str, what: str, used: Iterable[str], known: Collection[str]) -> None:
    for name in used:
        if name not in known:
            raise InputError(f"{owner}{field} {unknown(what, name, known)}")


def _check_machine(problem: Any, machine: Machine) -> None:
    for field in machine.given():
        if field not in problem.machine_fields:
            raise InputError(f"machine {quote(machine.name)}: a {problem.kind} problem has no field {field!r}")
    if problem.kind == "packing" and machine.deadline is None:
        raise InputError(f"machine {quote(machine.name)}: deadline is missing")


def _check_job(problem: Any, job: Job, kinds: dict[str, Any], names: dict[str, Any], resources: dict[str, Any]) -> None:
    owner = f"job {quote(job.name)}: "
    for field in vars(job):
        if field not in problem.job_fields:
            raise InputError(f"{owner}a {problem.kind} problem has no field {field!r}")
    _known(owner, "after names an", "job", job.after, names)
    _known(owner, "apart names an", "job", job.apart, names)
    if not job.costs.keys() <= kinds.keys():
        _known(owner, "costs name an", "machine", job.costs, kinds)
    _known(owner, "now names an", "machine", [] if job.now is None else [job.now], kinds)
    _known(owner, "links name an", "job", [link.to for link in job.links], names)
    for other in (own for link in job.links for own in (job, names[link.to]) if own.count > 1):
        raise InputError(f"{owner}links are between single jobs, but {quote(other.name)} has a count of {other.count}")
    for mode in modes_of(job):
        if type(mode.time) is Times:
            if not kinds:
                raise InputError(f"{owner}time must be one number in a {problem.kind} problem without machines")
            _known(owner, "time is given for an", "machine", mode.time, kinds)
        for name in (name for name in mode.needs if name not in resources):
            field = "resources" if hasattr(problem, "resources") else "capacity"
            raise InputError(f"{owner}needs, but {field} lacks, the {unknown('resource', name, resources)}")
        for name in (name for name in mode.uses if name not in problem.supplies):
            raise InputError(f"{owner}uses, but supplies lacks, the {unknown('supply', name, problem.supplies)}")


def _check_shifts(problem: Any, machines: tuple[Machine, ...]) -> None:
    owners = [problem, *machines, *map(as_resource, problem.resources.values())]
    if not (shifts := {owner.shifts for owner in owners if owner.shifts}):
        return
    common_period(shifts)
    last = max((end for owner in owners for _, end in owner.off), default=0)
    check_shifts_before(sum(len(own.open) * (last // own.every) for own in shifts))
    for machine in machines:
        if (both := combined(problem.shifts, machine.shifts)) is not None and not both.open:
            raise InputError(f"machine {quote(machine.name)}: its shifts are never open while the problem's are")


def _check_setups(problem: Any, machines: tuple[Machine, ...]) -> None:
    tables = [("", problem.setups), *((f"machine {quote(m.name)}: ", m.setups) for m in machines)]
    families = dict.fromkeys(job.family or job.name for job in problem.jobs) if any(t for _, t in tables) else {}
    families |= dict.fromkeys(machine.family for machine in machines if machine.family)
    for owner, table in tables:
        if table and is_square(table):
            if not hasattr(problem, "early_setups"):
                raise InputError(
                    f"{owner}setups must be {{family: time}} in a {problem.kind} problem, whose jobs have no order"
                )
            named = {*table} - {START}
            _known(owner, "setups name an", "family", sorted(named.union(*table.values())), families)
        elif table:
            _known(owner, "setups name an", "family", table, families)


def _check_no_cycle(jobs: tuple[Job, ...]) -> None:
    before = {job.name: job.after for job in jobs if job.after}
    done: set[str] = set()
    for root in before:
        path = {} if root in done else {root: iter(before[root])}  # in order of discovery
        while path:
            name = next(path[last := next(reversed(path))], None)
            if name is None:
                done.add(last)
                path.popitem()
            elif name in path:
                cycle = [*[*path][[*path].index(name) :], name]
                shown = cycle if len(cycle) <= 30 else [*cycle[:15], "...", *cycle[-14:]]
                raise InputError(f"after has a cycle: {' after '.join(map(quote, shown))}")
            elif name in before and name not in done:
                path[name] = iter(before[name])


def check(problem: Any, jobs: JobList) -> None:
    machines, used = problem.machines or (), jobs.fields
    for machine in machines:
        _check_machine(problem, machine)
    kinds = dict.fromkeys(sorted(machine.name for machine in machines))
    names = {job.name: job for job in problem.jobs} if used & {"after", "apart", "links"} else {}
    resources = dict(problem.resources if hasattr(problem, "resources") else problem.capacity)
    for machine in machines:
        resources |= machine.capacity
    resources |= getattr(problem, "even", {})
    plain = used <= set(problem.job_fields) - {"after", "apart", "needs", "links", "modes", "uses", "costs", "now"}
    for job in () if plain and not jobs.vary else jobs:
        if not plain or type(job.time) is Times:
            _check_job(problem, job, kinds, names, resources)
    _check_setups(problem, machines)
    if hasattr(problem, "shifts"):
        _check_shifts(problem, machines)
    if "after" in used:
        _check_no_cycle(problem.jobs)
