"""Why a shop has no schedule, in a sentence that names its jobs."""

from fptsched.model.errors import listing, quote
from fptsched.model.jobs import Job, modes_of, time_on
from fptsched.model.numbers import brief, simplest
from fptsched.model.problems import kinds_of
from fptsched.model.records import as_resource
from fptsched.model.rules import Rule, spelt
from fptsched.runtime.ledger import Evidence
from fptsched.solvers.timed.instance import NEVER, TIED
from fptsched.solvers.timed.integers import Integers


def _names(integers: Integers, jobs: list[int]) -> str:
    return listing(sorted(member.name for job in jobs for member in integers.members[job]), 30)


def _shortage(integers: Integers, job: Job) -> str | None:
    """If each of its modes takes too much of something, what the first does."""
    problem, found = integers.problem, []
    totals = {name: as_resource(own).amount for name, own in problem.resources.items()}
    for mode in modes_of(job):
        rows = [("needs", name, amount, totals[name]) for name, amount in mode.needs.items()]
        rows += [("uses", name, amount, problem.supplies[name]) for name, amount in mode.uses.items()]
        found.append(next((row for row in rows if row[2] > row[3]), None))
    if None in found or found[0] is None:
        return None
    verb, name, amount, total = found[0]
    words = f"{verb} {brief(amount)} of {quote(name)}, and there are only {brief(total)}"
    return f"none of its modes can be taken: the first {words}" if len(found) > 1 else words


def _obstacle(integers: Integers, index: int) -> str:
    job, instance = integers.members[index][0], integers.instance
    if shortage := _shortage(integers, job):
        return shortage
    if all(time_on(mode, kind) is None for mode in modes_of(job) for kind in kinds_of(integers.problem)):
        return "no machine can run it"
    if instance.shortest[index] == NEVER:
        return (
            "its machine and resources are never open together" if job.pausable else "no shift holds it without a pause"
        )
    limits = [f"start at {brief(job.start)}"] if job.start is not None else ["fit a window"] * bool(job.windows)
    if job.deadline is not None:
        limits.append("end by its deadline")
    elif instance.last_end(index) is not None and not limits:
        limits.append("end in time")
    linked = any(index == arc.target for arc in instance.ties.arcs)
    if not limits:
        return "cannot keep its links"
    return f"cannot {' and '.join(limits)} on any machine" + " after the jobs before it" * bool(job.after or linked)


def _clash(integers: Integers, jobs: list[int]) -> str:
    instance = integers.instance
    if any(instance.penalties[job] is not None for job in jobs):
        return (
            f"max_rejected leaves {instance.fewest:,} jobs to run, "
            f"but the deadlines and needs of {_names(integers, jobs)} allow no schedule of so many."
        )
    return f"Jobs {_names(integers, jobs)} must run, but cannot all meet their deadlines."


def why_none(integers: Integers, evidence: Evidence) -> str:
    instance = integers.instance
    if "cycle" in evidence:
        names = [quote(integers.members[job][0].name) for job in evidence["cycle"]]
        names = names if len(names) <= 30 else [*names[:15], "...", *names[-14:]]
        return f"The links contradict each other: their lags cannot all hold round {' -> '.join([*names, names[0]])}."
    if "supply" in evidence:
        name = integers.supplies.names[evidence["supply"]]
        least = brief(simplest(evidence["least"] * integers.supplies.steps[evidence["supply"]]))
        there = brief(integers.problem.supplies[name])
        return f"The jobs that must run use at least {least} of {quote(name)}, and there are only {there}."
    if "stuck" in evidence:
        job = integers.members[evidence["stuck"]][0]
        since = ", since a job that must run comes after it" * (job.penalty is not None)
        return f"Job {quote(job.name)} must run{since}, but {_obstacle(integers, evidence['stuck'])}."
    if evidence.get("rule") == "limits":
        return f"{instance.required:,} jobs have to run, but max_scheduled allows only {instance.most:,}."
    if "jobs" in evidence:
        return _clash(integers, evidence["jobs"])
    if instance.tied:
        rules = instance.rules & (TIED - {Rule.EARLINESS, Rule.SETUP_COSTS} | {Rule.RESOURCES, Rule.CALENDARS})
        kept = [spelt(rules)] * bool(rules) + ["deadlines"] * (min(instance.latest) < instance.horizon)
        return f"No schedule of the jobs that must run keeps all of these together: {'; '.join(kept)}."
    from fptsched.solvers.timed.branch_and_bound.conflicts import conflict

    return _clash(integers, conflict(instance))
