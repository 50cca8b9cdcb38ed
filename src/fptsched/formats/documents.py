"""Problem and result files."""

from collections.abc import Callable, Collection
from dataclasses import asdict, fields
from functools import partial
from typing import Any

from fptsched.formats.jsontext import check_job_count, dumps_document, loads
from fptsched.model.advice import Condition, Conflict, Gain, Mend
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import checked, label, spans, switch
from fptsched.model.jobs import CHECKS, Machine
from fptsched.model.numbers import Number, exact, parse
from fptsched.model.problems import PROBLEMS, Problem, stated
from fptsched.model.results import STATUSES, MachineLoad, Proof, Result, Run

FORMAT = 1
RESULT_DIGITS = 100_000  # a value is a sum of products of inputs, so it may be longer than any of them


def _machines(machines: tuple[Machine, ...]) -> int | list[dict[str, Any]]:
    if machines[0].deadline is not None:
        return [machine.given() for machine in machines]
    if machines == (Machine("machine", machines[0].count),):
        return machines[0].count
    return [{"name": m.name, "count": m.count, "speed": m.speed, "ready": m.ready} | m.given() for m in machines]


def problem_document(problem: Problem) -> dict[str, Any]:
    document: dict[str, Any] = {"format": FORMAT, "problem": problem.kind}
    for field, value in stated(problem).items():
        document[field] = _machines(value) if field == "machines" else value
    for job in problem.jobs:
        if callable(job.cost) or callable(job.profit):
            raise InputError(
                f"job {quote(job.name)} has a Python function, so this problem cannot be saved; "
                "give the function as steps instead"
            )
    document["jobs"] = [vars(job) for job in problem.jobs]
    return document


def problem_to_json(problem: Problem) -> str:
    return dumps_document(problem_document(problem))


def _header(document: Any, what: str) -> tuple[str, dict[str, Any]]:
    """Check `format` and `problem`, and return the kind of problem with the other fields."""
    if not isinstance(document, dict):
        raise InputError(f"a {what} must be one JSON object")
    rest = dict(document)
    version = rest.pop("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise InputError(f"format {quote(version)} is not known to this fptsched, which reads format {FORMAT}")
    if "problem" not in rest:
        raise InputError(f"the field 'problem' is missing; it is one of {', '.join(PROBLEMS)}")
    kind = rest.pop("problem")
    if not isinstance(kind, str) or kind not in PROBLEMS:
        raise unknown("problem", kind, PROBLEMS)
    return kind, rest


def problem_from_document(document: Any) -> Problem:
    kind, rest = _header(document, "problem")
    if "status" in rest and "jobs" not in rest:
        raise InputError("this is a result, not a problem")
    known = [field.name for field in fields(PROBLEMS[kind])]
    for field in (field for field in rest if field not in known):
        raise unknown("field", field, known)
    # Words and days are for tables. A file holds what they stand for.
    if isinstance(rest.get("machines"), str):
        rest["machines"] = checked("machines", CHECKS["count"], rest["machines"])
    if rest.get("off") is not None:
        rest["off"] = checked("off", spans, rest["off"])
    return PROBLEMS[kind](**rest)


def parse_problem(json_text: str | bytes) -> Problem:
    """Read a problem file's text. Raises `InputError`, naming the job and field at fault."""
    if isinstance(json_text, str):
        check_job_count(json_text)
    return problem_from_document(loads(json_text))


def _conflict_document(conflict: Conflict) -> dict[str, Any]:
    def listed(conditions: list[Condition]) -> list[dict[str, str]]:
        return [{field: text for field, text in own._asdict().items() if text is not None} for own in conditions]

    mends = [{"conditions": listed(own.conditions), "by": own.by, "whole": own.whole} for own in conflict.mends]
    return {"conditions": listed(conflict.conditions), "minimal": conflict.minimal, "mends": mends}


def result_document(result: Result) -> dict[str, Any]:
    always = ("format", "problem", "status", "value", "bound", "proof", "method", "seconds")
    document = {field: getattr(result, field) for field in always}
    for field in ("reason", "gap", "stopped", "fingerprint"):
        if getattr(result, field):
            document[field] = getattr(result, field)
    for field in ("summary", "not_used"):
        if getattr(result, field) is not None:
            document[field] = getattr(result, field)
    if result.conflict is not None:
        document["conflict"] = _conflict_document(result.conflict)
    if result.what_if is not None:
        document["what_if"] = list(map(asdict, result.what_if))
    if result.machines is not None:
        document["machines"] = [
            {"name": load.name, "count": load.count, "finish": load.finish, "jobs": load.jobs}
            for load in result.machines
        ]
    if result.schedule is not None:
        document["schedule"] = [
            {"job": run.job, "start": run.start, "end": run.end}
            | ({} if run.count == 1 else {"count": run.count})
            | ({} if run.machine is None else {"machine": run.machine, "unit": run.unit})
            | ({} if run.setup is None else {"setup": run.setup})
            | ({} if run.mode is None else {"mode": run.mode})
            for run in result.schedule
        ]
    if result.rejected is not None:
        document["rejected"] = result.rejected
    return document


def result_to_json(result: Result) -> str:
    return dumps_document(result_document(result))


def _number(value: Any) -> Number:
    if isinstance(value, str):
        return parse(value, RESULT_DIGITS)
    return value if isinstance(value, Number) and not isinstance(value, bool) else exact(value)


def _mapping(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"must be a JSON object, not {quote(value)}")
    return value


def _copies(value: Any) -> dict[str, Any]:
    return {name: checked(f"of {quote(name)}", _number, copies) for name, copies in _mapping(value).items()}


def _text(value: Any) -> str:
    return "" if value == "" else label(value)


def _headings(value: Any) -> list[str]:
    if not isinstance(value, list):
        raise InputError(f"must be a list, not {quote(value)}")
    return [_text(title) for title in value]


def _seconds(value: Any) -> float:
    return float(max(0, min(_number(value), 10**15)))


def _read(entry: Any, checks: dict[str, Callable[[Any], Any]], required: Collection[str]) -> dict[str, Any]:
    given = {field: value for field, value in _mapping(entry).items() if value is not None}
    for field in given:
        if field not in checks:
            raise unknown("field", field, checks)
    for field in required:
        if field not in given:
            raise InputError(f"{field} is missing")
    return {field: checked(field, checks[field], value) for field, value in given.items()}


def _list_of(one: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    def read(value: Any) -> list[Any]:
        if not isinstance(value, list):
            raise InputError(f"must be a list, not {quote(value)}")
        return [checked(f"entry {position}:", one, entry) for position, entry in enumerate(value, 1)]

    return read


def _record(make: Callable[..., Any], *optional: str, **checks: Callable[[Any], Any]) -> Callable[[Any], Any]:
    required = [field for field in checks if field not in optional]
    return lambda entry: make(**_read(entry, checks, required))


def _entries(make: Callable[..., Any], **checks: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return _list_of(_record(partial(make, count=1), "count", "machine", "unit", "setup", "mode", **checks))


_conditions = _list_of(_record(Condition, "job", "name", rule=label, job=label, name=label))
_mends = _list_of(_record(Mend, conditions=_conditions, by=_number, whole=switch))
_GAIN_NUMBERS = dict.fromkeys(("value", "bound", "gain"), _number)
_gain = _record(
    Gain, *_GAIN_NUMBERS, change=_text, status=label, proved=switch, outcome=_text, saving=_text, **_GAIN_NUMBERS
)


def _proof(value: Any) -> Proof:
    """A proof, with the numbers that JSON carried as "10/3" restored. Text is kept under known keys."""

    def restore(inner: Any) -> Any:
        if isinstance(inner, dict):
            return {key: restore(item) for key, item in inner.items()}
        try:
            return _number(inner)
        except InputError:
            return inner  # `verify` names what is wrong with it

    return Proof(
        (key, inner if key in ("kind", "rule", "job", "jobs", "resource") else restore(inner))
        for key, inner in _mapping(value).items()
    )


_RESULT_FIELDS: dict[str, Callable[[Any], Any]] = {
    "status": label,
    "value": _number,
    "bound": _number,
    "proof": _proof,
    "method": _text,
    "seconds": _seconds,
    "reason": _text,
    "gap": _number,
    "stopped": _text,
    "fingerprint": _text,
    "summary": _mapping,
    "not_used": _headings,
    "conflict": _record(Conflict, conditions=_conditions, minimal=switch, mends=_mends),
    "what_if": _list_of(_gain),
    "machines": _entries(MachineLoad, name=label, count=_number, finish=_number, jobs=_copies),
    "schedule": _entries(
        Run,
        job=label,
        start=_number,
        end=_number,
        count=_number,
        machine=label,
        unit=_number,
        setup=_number,
        mode=_number,
    ),
    "rejected": _copies,
}


def result_from_document(document: Any) -> Result:
    kind, rest = _header(document, "result")
    if "jobs" in rest and "status" not in rest:
        raise InputError("this is a problem, not a result")
    values = _read(rest, _RESULT_FIELDS, ["status"])
    if values["status"] not in STATUSES:
        raise unknown("status", values["status"], STATUSES)
    return Result(kind, **values)


def parse_result(json_text: str | bytes) -> Result:
    """Read a result file's text. Only its shape is checked here; `verify` checks what it claims."""
    return result_from_document(loads(json_text, RESULT_DIGITS))
