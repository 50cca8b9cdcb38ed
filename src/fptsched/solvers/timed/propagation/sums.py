"""A sum of costs in the engine's terms. This imports nothing heavy."""

from fptsched.solvers.timed.instance import Instance

Line = tuple[int, int, int, int]  # from one end to another, both included, the cost is base + slope * end


def lines_of(instance: Instance, job: int) -> list[Line]:
    """From its earliest end to its latest, with what it costs to be early."""
    (due, rate), since, lines = instance.ties.early.get(job, (0, 0)), instance.earliest[job][1], list[Line]()
    for until, base, slope in instance.curves[job]:
        until = instance.latest[job] if until is None else min(until, instance.latest[job])
        lines += [(since, min(until, due - 1), base + rate * due, slope - rate), (max(since, due), until, base, slope)]
        since = max(since, until + 1)
    return [line for line in lines if line[0] <= line[1]]


def _corners(instance: Instance, job: int) -> list[int]:
    return [base + slope * end for since, until, base, slope in lines_of(instance, job) for end in (since, until)]


def is_never_negative(instance: Instance) -> bool:
    jobs = (job for job, span in enumerate(instance.earliest) if span)
    return all(min(_corners(instance, job), default=0) >= 0 for job in jobs)


def dearest(instance: Instance) -> int:
    return sum(count * max(_corners(instance, job), default=0) for job, count in enumerate(instance.counts))
