"""Turn whatever a caller gives as jobs or machines into checked tuples."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked
from fptsched.model.jobs import CHECKS, Job, Machine, plain_job
from fptsched.model.limits import MAX_ROWS, check_rows


@contextmanager
def bulk(size: int) -> Iterator[None]:
    """Pause the cycle collector while many objects are made: its passes would take longer than the work."""
    pause = size > 20_000 and gc.isenabled()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            if not gc.get_freeze_count():  # this makes the new objects old at once, which spares a pass over them
                gc.freeze()
                gc.unfreeze()
            gc.enable()


def _keywords(fields: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(field): value for field, value in fields.items()}


def _job(item: Any, position: int) -> Job:
    if isinstance(item, Job):
        return item
    if type(item) is dict and (job := plain_job(item)) is not None:
        return job
    if type(item) is dict or isinstance(item, Mapping):
        return Job(**{"name": f"j{position}", **_keywords(item)})
    if isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[0], str):
        return Job(*item)
    return Job(f"j{position}", item)


def collect_jobs(source: Any) -> tuple[Job, ...]:
    """Jobs from numbers, pairs, dicts or `Job`s, a mapping from name to time, or an array."""
    if isinstance(source, str | bytes) or not isinstance(source, Iterable) or getattr(source, "ndim", 1) != 1:
        raise InputError(f"jobs must be a list, a mapping from name to time or a frame, not {quote(source)}")
    if isinstance(source, set | frozenset):
        source = sorted(source, key=repr)
    if hasattr(source, "__len__"):
        check_rows(len(source))
    index = getattr(source, "index", None)
    labelled_series = hasattr(index, "dtype") and all(isinstance(name, str) for name in source.keys())
    named = isinstance(source, Mapping) or labelled_series
    items = list(islice(source.items() if named else source, MAX_ROWS + 1))
    check_rows(len(items))
    with bulk(len(items)):
        jobs = [Job(*item) for item in items] if named else [_job(x, i) for i, x in enumerate(items, 1)]
    _check_unique("jobs", [job.name for job in jobs])
    return tuple(jobs)


def collect_machines(source: Any) -> tuple[Machine, ...]:
    """Kinds of machine from a number, a mapping from name to count, or `Machine`s, dicts or names."""
    if isinstance(source, Mapping):
        source = [Machine(name, count) for name, count in source.items()]
    if not isinstance(source, list | tuple):
        return (Machine("machine", checked("machines", CHECKS["count"], source)),)
    machines = tuple(
        item
        if isinstance(item, Machine)
        else Machine(**_keywords(item) if isinstance(item, Mapping) else {"name": item})
        for item in source
    )
    if not machines:
        raise InputError("machines must list at least one kind of machine")
    if any(isinstance(item, int) for item in source):
        raise InputError("machines must be one number, or a list of kinds with names")
    _check_unique("kinds of machine", [machine.name for machine in machines])
    return machines


def _check_unique(what: str, names: list[str]) -> None:
    if len(set(names)) < len(names):
        seen: set[str] = set()
        for name in names:
            if name in seen:
                raise InputError(f"two {what} have the name {quote(name)}")
            seen.add(name)
