"""What the peers' models share: problems as plain integer data, and their answers."""

from typing import Any, NamedTuple

Problem = dict[str, Any]  # a problem file whose numbers are all whole


class Answer(NamedTuple):
    """`loads` lists (machine name, machines, {job: copies}); `order` lists jobs by completion."""

    proved: bool
    loads: list[tuple[str, int, dict[int, int]]] | None = None
    order: list[int] | None = None
    result: str | None = None  # or the text of a result file
    ends: list[int] | None = None  # of the jobs of `order`, where they may wait


class NoModel(Exception):
    """The peer has no fitting model for this problem."""


_LINEAR = (
    "identical",
    "unrelated",
    "packing",
    "bins",
    "rejection",
    "late",
    "sequencing",
    "early",
    "selection",
    "preemptive",
    "assigned",
)
SHAPES = {
    "cpsat": (*_LINEAR, "linked"),
    "highs": _LINEAR,
    "prtpy": ("identical", "packing"),
    "didppy": ("packing", "sequencing", "late", "rejection"),
    "pyjobshop": ("shop",),
}  # those that each peer has a model for


def shape(problem: Problem) -> str:
    jobs = problem["jobs"]
    if problem["problem"] == "balancing" and "objective" in problem:
        return "assigned"
    if problem["problem"] == "balancing":
        return "identical" if isinstance(problem["machines"], int) else "unrelated"
    if problem["problem"] == "packing":
        further = problem.keys() & {"machines", "capacity", "max_jobs_per_machine"} or any("apart" in j for j in jobs)
        return "bins" if further else "packing"
    if problem.get("objective") == "makespan" and any(job.keys() & {"links", "modes"} for job in jobs):
        return "linked"
    if problem.keys() & {"machines", "setups"} or problem.get("objective") in ("makespan", "max-tardiness"):
        return "shop" if problem["problem"] == "sequencing" else "orders"
    if any("early_weight" in job for job in jobs):
        return "early"
    if problem.get("preemptive"):
        return "preemptive"
    if problem["problem"] == "sequencing" and not any(job.get("release") for job in jobs):
        return {"completion": "rejection", "late": "late"}.get(problem["objective"], "sequencing")
    return problem["problem"]


def cost(problem: Problem, job: dict[str, Any], end: int) -> int:
    """Profits are negated."""
    if problem["problem"] == "selection":
        return job.get("weight", 0) * max(0, end - job.get("due", 0)) - job["profit"]
    past = end - job.get("release" if problem["objective"] == "flow" else "due", 0)
    return max(job.get("weight", 1) * past, -job.get("early_weight", 0) * past)


def ends(problem: Problem) -> list[range]:
    """For each job, the ends that are worth considering."""
    jobs = problem["jobs"]
    last_wait = max(max(job.get("release", 0), job.get("due", 0) if "early_weight" in job else 0) for job in jobs)
    horizon = last_wait + sum(job["time"] for job in jobs)
    return [range(job.get("release", 0) + job["time"], job.get("deadline", horizon) + 1) for job in jobs]


def copies(problem: Problem) -> list[int]:
    """Each job's index once for each copy, longest first."""
    jobs = problem["jobs"]
    if sum(job.get("count", 1) for job in jobs) > 20_000:
        raise NoModel
    return sorted((j for j, job in enumerate(jobs) for _ in range(job.get("count", 1))), key=lambda j: -jobs[j]["time"])


def loads_of(machines: list[list[int]]) -> list[tuple[str, int, dict[int, int]]]:
    return [("machine", 1, {job: held.count(job) for job in held}) for held in machines if held]


def by_end(problem: Problem, proved: bool, chosen: list[tuple[int, int]]) -> Answer:
    """From the end of each job that runs, and that job."""
    chosen = sorted(chosen)
    ends = [end for end, _ in chosen] if shape(problem) == "early" else None
    return Answer(proved, order=[job for _, job in chosen], ends=ends)


def smith_order(problem: Problem) -> list[int]:
    jobs = problem["jobs"]
    return sorted(range(len(jobs)), key=lambda j: -jobs[j].get("weight", 1) / jobs[j]["time"])


def with_late_jobs(problem: Problem, on_time: list[int]) -> list[int]:
    return on_time + sorted(set(range(len(problem["jobs"]))).difference(on_time))
