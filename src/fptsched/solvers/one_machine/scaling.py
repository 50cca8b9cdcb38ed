"""Scale a sequencing or selection problem to integers, and map its schedules and proofs back."""

from collections.abc import Iterator
from math import lcm
from operator import attrgetter
from typing import Any

from fptsched.model.errors import listing, quote
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, in_steps, ratio, simplest
from fptsched.model.problems import Selection, Sequencing, kinds_of, rules_of
from fptsched.model.results import Proof, Result, Run
from fptsched.runtime.ledger import Evidence, Found
from fptsched.solvers.one_machine import bounds
from fptsched.solvers.one_machine.curves import Curves, Watched
from fptsched.solvers.one_machine.instance import RULES, Instance, Order
from fptsched.solvers.step import PER_ROW, Restatement


class OneMachineScaling(Restatement):
    """Equal jobs merge, in order of name, so that nothing depends on the order of rows."""

    @staticmethod
    def applies(given: Any) -> bool:
        return isinstance(given, Sequencing | Selection) and rules_of(given) <= RULES

    def __init__(self, problem: Sequencing | Selection) -> None:
        self.problem = problem
        self._sign = -1 if isinstance(problem, Selection) else 1
        jobs = sorted(problem.jobs, key=attrgetter("name"))
        steps, self._tick = in_steps([job.time for job in jobs] + [job.release for job in jobs])
        shape = Curves(problem, self._tick)
        merged: dict[tuple[Any, ...], list[Job]] = {}
        for job, time, release in zip(jobs, steps, steps[len(jobs) :], strict=False):
            own = job.profit if job.cost is None else job.cost
            key = (
                time,
                release,
                job.penalty if self._sign > 0 else 0,
                shape.of(job, own, release + time),
                id(own) if callable(own) else 0,
            )
            merged.setdefault(key, []).append(job)
        self._members = list(merged.values())
        times, releases, penalties, curves, called = (
            (list(column) for column in zip(*merged, strict=True)) if jobs else [[]] * 5
        )
        denominators = {penalty.denominator for penalty in penalties if penalty}
        denominators.update({number.denominator for curve in curves for segment in curve for number in segment[1:]})
        self._scale = scale = lcm(*denominators)
        if scale > 1:
            penalties = [penalty and int(penalty * scale) for penalty in penalties]
            curves = [
                tuple((until, int(base * scale), int(slope * scale)) for until, base, slope in curve)
                for curve in curves
            ]
        counts = [
            members[0].count if len(members) == 1 else sum(job.count for job in members) for members in self._members
        ]
        total, rejectable = sum(counts), problem.max_rejected if isinstance(problem, Sequencing) else None
        functions: dict[int, Any] = {
            index: Watched(members[0], members[0].cost or members[0].profit, self._tick, self._sign * scale)  # type: ignore[arg-type]
            for index, members in enumerate(self._members)
            if called[index]
        }
        fewest = 0 if rejectable is None else max(0, total - rejectable)
        most = total if problem.max_scheduled is None else min(total, problem.max_scheduled)
        self.instance = Instance(
            times, releases, counts, penalties, curves, fewest, most, problem.preemptive, functions
        )
        self.simpler, self.finishing = [self.instance], PER_ROW * len(jobs)

    def value(self, *values: Number) -> Number:
        return ratio(self._sign * values[0], self._scale)

    def hint(self, hint: Result) -> Order:
        """In order of ends, which is the order of priority where jobs are preempted."""
        jobs = {member.name: job for job, members in enumerate(self._members) for member in members}
        runs = sorted((run for run in hint.schedule or () if run.job in jobs), key=attrgetter("end"))
        if not self.problem.preemptive:
            return [(jobs[run.job], run.count) for run in runs]
        counts = {member.name: member.count for members in self._members for member in members}
        lasts = list(dict.fromkeys(run.job for run in reversed(runs)))[::-1]
        return [(jobs[name], counts[name]) for name in lasts]

    def _runs(self, order: Order, left: list[int], cursor: list[int]) -> Iterator[tuple[str, int, int, int]]:
        """The timetable with names. A piece is cut where a name's copies end, and around a partial copy."""
        times, begun = self.instance.times, [0] * len(left)
        firsts, shared = [members[0].name for members in self._members], [len(members) > 1 for members in self._members]
        for job, start, end, copies in self.instance.pieces(order):
            time, members = times[job], self._members[job]
            while start < end or (copies and not time):
                if begun[job] or end - start < time:
                    length, count = min(time - begun[job], end - start), 1
                    finished, begun[job] = divmod(begun[job] + length, time)
                else:
                    finished = count = min(left[job], (end - start) // time if time else copies)
                    length = count * time
                yield firsts[job] if not cursor[job] else members[cursor[job]].name, start, start + length, count
                start, copies, left[job] = start + length, copies - finished, left[job] - finished
                if not left[job] and shared[job] and cursor[job] + 1 < len(members):
                    cursor[job] += 1
                    left[job] = members[cursor[job]].count

    def schedule(self, found: Found) -> Found:
        left = [members[0].count for members in self._members]  # of the name that each job is handed out under
        cursor = [0] * len(left)
        runs: list[Run] = []
        tick, plain = self._tick, type(self._tick) is int
        for name, start, end, count in self._runs(found.solution, left, cursor):
            runs.append(
                Run(name, start * tick, end * tick, count)
                if plain
                else Run(name, simplest(start * tick), simplest(end * tick), count)
            )
        for run in runs if self.problem.machines else ():
            run.machine, run.unit = kinds_of(self.problem)[0].name, 1
        unused = [
            (members[at:], copies) for members, at, copies in zip(self._members, cursor, left, strict=True) if copies
        ]
        rejected = dict(
            sorted(
                (job.name, job.count if rank else copies) for jobs, copies in unused for rank, job in enumerate(jobs)
            )
        )
        return Found(self.value(found.value), {"schedule": runs, "rejected": rejected})

    def _names(self, jobs: list[int]) -> list[str]:
        return sorted(member.name for job in jobs for member in self._members[job])

    def proof(self, evidence: Evidence, bound: Number | None, reason: str | None) -> tuple[Evidence, str | None]:
        instance, proof = self.instance, Proof(evidence)
        if proof.get("rule") == "window":
            proof["jobs"] = names = self._names(proof["jobs"])
            if len(names) == 1:
                has_one = any(job.name == names[0] and job.deadline is not None for job in self.problem.jobs)
                limit = "its deadline" if has_one else "the last step of its cost"
                return proof, f"Job {quote(names[0])} must run, but cannot end by {limit}."
            return proof, f"Jobs {listing(names, 30)} must run, but do not fit between their releases and deadlines."
        if proof.get("rule") == "limits":
            if instance.mandatory > instance.most:
                names = self._names([job for job, penalty in enumerate(instance.penalties) if penalty is None])
                cause = f"{instance.mandatory:,} jobs are mandatory ({listing(names)})"
            else:
                cause = f"max_rejected leaves {instance.fewest:,} of {instance.copies:,} jobs to run"
            return proof, f"{cause}, but max_scheduled allows only {instance.most:,}."
        return proof, self._why_none() if bound is None else None

    def _why_none(self) -> str:
        instance = self.instance
        if jobs := bounds.conflict(instance):
            return f"Jobs {listing(self._names(jobs), 30)} must run, but cannot all meet their deadlines."
        timed = self._names([job for job in range(len(instance.times)) if instance.last_end(job) is not None])
        return (
            f"max_rejected leaves {instance.fewest:,} jobs to run, but the deadlines of {listing(timed)} "
            "allow no schedule of so many that holds all mandatory jobs."
        )
