"""A result as stretches of time on machines: what the terminal, the sheets and the page all show."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from fptsched.model.fields import Spans
from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, brief, ratio, simplest, size_of
from fptsched.model.problems import (
    BOTTLENECKS,
    Packing,
    Problem,
    Selection,
    Sequencing,
    kinds_of,
    listed_jobs,
    rules_of,
)
from fptsched.model.records import Mode
from fptsched.model.results import MachineLoad, Result, Run
from fptsched.model.rules import Rule
from fptsched.reading.cells.units import LENGTHS, UNIT_NAMES, Calendar
from fptsched.reading.origin import Origin, origin_of
from fptsched.verify.loads import setups_of
from fptsched.verify.off_times import OffTimes
from fptsched.verify.timed import earliness_cost

_SPELT_OUT = 64  # machines that are listed one by one even where their loads are equal
_GOALS = {"balancing": "makespan", "sequencing": "cost", "selection": "profit"}
_CAUSES = {"completion": "waiting", "flow": "waiting", "makespan": "the makespan"}
_REWORDED = re.compile(r"""'[^']*'(?!\w)|"[^"]*"|--[\w-]+|\b(takes?|machine|job|deadline)(?=s?\b)""")


class Track(NamedTuple):
    """One machine, or `machines` machines with the same load."""

    label: str
    machines: int
    kind: Machine
    load: MachineLoad


class Use(NamedTuple):
    """`share` is what jobs take of a machine's working time, up to the end of the schedule or of its stock."""

    label: str
    end: Number
    jobs: int
    share: float


def how_it_ended(result: Result) -> str:
    """Of a search that did not reach a proof."""
    if result.status == "within_gap":
        return "The search ended within the gap that was allowed"
    return f"The search was stopped ({result.stopped})" if result.stopped else "It ended after a fixed amount of work"


@dataclass
class Timeline:
    problem: Problem
    result: Result

    @cached_property
    def origin(self) -> Origin:
        return origin_of(self.problem)

    @property
    def calendar(self) -> Calendar:
        return self.origin.calendar

    @cached_property
    def jobs(self) -> dict[str, Job]:
        return {job.name: job for job in self.problem.jobs}

    def tracks(self) -> Iterator[Track]:
        loads = self.result.machines or []
        apart = sum(load.count for load in loads) <= _SPELT_OUT and not self.is_cutting
        seen: Counter[str] = Counter()
        for load in loads:
            kind = self.kinds[load.name]
            for machines in [1] * load.count if apart else [load.count]:
                first, seen[load.name] = seen[load.name] + 1, seen[load.name] + machines
                number = f" {first}" + f"-{seen[load.name]}" * (machines > 1)
                yield Track(
                    (self.noun if load.name == "machine" else load.name)
                    + number * (kind.count != 1 or load.name == "machine"),
                    machines,
                    kind,
                    load,
                )

    def runs(self, track: Track) -> Iterator[Run]:
        """Its jobs one after another, with each family's set-up before its first, and the kerf between them."""
        kind, kerf, unpaid = track.kind, getattr(self.problem, "kerf", 0), dict(setups_of(self.problem, track.kind))
        clock = kind.ready
        for name, copies in track.load.jobs.items():
            job = self.jobs[name]
            setup = unpaid.pop(job.family or name, 0)
            end = simplest(clock + setup + ratio((time_on(job, kind) or 0) * copies, kind.speed) + kerf * (copies - 1))
            yield Run(name, simplest(clock + setup), end, copies, setup=setup or None)
            clock = end + kerf

    @cached_property
    def kinds(self) -> dict[str, Machine]:
        return {kind.name: kind for kind in kinds_of(self.problem)}

    @cached_property
    def is_shop(self) -> bool:
        """Whether a schedule is better shown by machine than by job."""
        further = rules_of(self.problem) & {Rule.SETUPS, Rule.CALENDARS}
        return Rule.ORDERING in rules_of(self.problem) and bool(further or self.problem.machines)

    def machine_of(self, run: Run) -> str:
        if run.machine is None:
            return "machine"
        return run.machine + f" {run.unit}" * (self.kinds[run.machine].count != 1 or run.machine == "machine")

    def units(self) -> list[tuple[Machine, list[Run]]]:
        """The entries of each machine that has any."""
        found: dict[tuple[str, int], list[Run]] = {}
        for run in self.result.schedule or ():
            found.setdefault((run.machine or "machine", run.unit or 1), []).append(run)
        places = {name: place for place, name in enumerate(self.kinds)}
        return [(self.kinds[key[0]], found[key]) for key in sorted(found, key=lambda key: (places[key[0]], key[1]))]

    @cached_property
    def last_end(self) -> Number:
        ends = [load.finish for load in self.result.machines or ()] + [run.end for run in self.result.schedule or ()]
        return max(ends, default=0)

    @cached_property
    def off(self) -> dict[str, OffTimes]:
        """Of each kind, up to the last end. Kinds with the same off times share one object."""

        def reached(spans: Spans) -> Spans:
            return tuple([span for span in spans if span[0] < self.last_end])

        common = reached(getattr(self.problem, "off", ()))
        shifts = getattr(self.problem, "shifts", None)
        clock = cache(lambda spans, own: OffTimes([*common, *spans], shifts, own))
        return {name: clock(reached(kind.off), kind.shifts) for name, kind in self.kinds.items()}

    def mode(self, run: Run) -> Job | Mode:
        """What gives the entry its time and needs."""
        job = self.jobs[run.job]
        return job.modes[run.mode - 1] if run.mode else job

    def uses(self) -> Iterator[Use]:
        for track in self.tracks():
            room = (track.kind.deadline or self.last_end) - track.kind.ready
            share = (track.load.finish - track.kind.ready) / room if room > 0 else 0
            yield Use(track.label, track.load.finish, sum(track.load.jobs.values()), float(share))
        available = cache(lambda off, ready: off.working(ready, self.last_end))
        for kind, runs in self.units():
            share = self._worked(kind, runs) / (available(self.off[kind.name], kind.ready) or 1)
            yield Use(self.machine_of(runs[0]), runs[-1].end, sum(run.count for run in runs), float(share))

    def _worked(self, kind: Machine, runs: list[Run]) -> Number:
        """An entry that may have paused is whole copies, so their times say it without a walk through the calendar."""
        if not self.off[kind.name] and Rule.RESOURCE_HOURS not in rules_of(self.problem):
            return sum(run.end - run.start for run in runs)
        return ratio(sum((time_on(self.mode(run), kind) or 0) * run.count for run in runs), kind.speed)

    @cached_property
    def is_cutting(self) -> bool:
        problem = self.problem
        return (
            isinstance(problem, Packing)
            and not self.is_timeless
            and bool(problem.kerf or self.calendar.measure is not None or problem.machines)
        )

    @cached_property
    def is_timeless(self) -> bool:
        """Whether the machines are filled by resources alone."""
        problem = self.problem
        return (
            isinstance(problem, Packing)
            and Rule.RESOURCES in rules_of(problem)
            and not any(job.time for job in problem.jobs)
        )

    def offcut(self, load: MachineLoad) -> Number:
        """What is left of the stock, after the last cut has taken its kerf."""
        return simplest(max(0, (self.kinds[load.name].deadline or 0) - load.finish - getattr(self.problem, "kerf", 0)))

    @cached_property
    def noun(self) -> str:
        """What the machines of a table of lengths or other sizes are."""
        measure = self.calendar.measure if self.problem.kind == "packing" else None
        return "machine" if measure is None else "bar" if measure in LENGTHS or not measure else "bin"

    @property
    def reason(self) -> str:
        """In the words of the trade, but for the caveat, whose command must stay as it is."""
        text, caveat = self.result.reason or "", self.origin.caveat
        if self.origin.sign < 0 and self.result.bound is not None and self.result.proof is not None:
            by = "The certificate's prices show" if self.result.proof["kind"] == "certificate" else "The search showed"
            return f"{by} that no score is above {self.amount(self.result.bound)}. {caveat}".strip()
        if self.noun == "machine":
            return text
        own, caveat, rest = text.partition(caveat) if caveat else (text, "", "")
        words = {"machine": self.noun, "job": "piece", "deadline": "length", "take": "come to", "takes": "comes to"}
        return _REWORDED.sub(lambda found: words.get(found[1], found[0]), own) + caveat + rest

    @cached_property
    def has_dues(self) -> bool:
        return self.result.machines is None and any(self.due(job) is not None for job in self.problem.jobs)

    @cached_property
    def late(self) -> tuple[int, Number]:
        """The copies that end late, and the worst delay."""
        count = 0
        worst: Number = 0
        for run in self.result.schedule or () if self.has_dues else ():
            if delay := self.lateness(run):
                each = ratio(run.end - run.start, run.count)
                count, worst = count + (min(run.count, -(-delay // each)) if each else run.count), max(worst, delay)
        return count, worst

    @cached_property
    def _last_ends(self) -> dict[str, Number]:
        return {run.job: run.end for run in self.result.schedule or ()}

    def due(self, job: Job) -> Number | None:
        """The job's due date, if it has one. One of 0 is none, unless it bears on the value."""
        if isinstance(self.problem, Selection):
            counts = job.weight and isinstance(job.profit, Number)
        else:
            counts = getattr(self.problem, "objective", None) in ("tardiness", "late", "max-tardiness")
            counts = counts and job.cost is None and job.weight != 0
        return job.due if (counts or job.due) and job.name not in self.origin.undated else None

    def lateness(self, run: Run) -> Number:
        """By how much the run ends late; 0 for a piece that does not finish its job."""
        job = self.jobs[run.job]
        whole = not getattr(self.problem, "preemptive", False)
        finishes = whole or run.end - run.start >= job.time or run.end == self._last_ends.get(run.job)
        return 0 if not finishes or (due := self.due(job)) is None else max(0, run.end - due)

    def earliness(self, run: Run) -> Number | None:
        """By how much the run ends early, if that has a price."""
        job = self.jobs[run.job]
        return max(0, job.due - run.end) if job.early_weight and job.name not in self.origin.undated else None

    @cached_property
    def has_modes(self) -> bool:
        return "modes" in listed_jobs(self.problem).fields

    def duration(self, time: Number) -> str:
        return f"{brief(time)} {self.unit}".rstrip()

    @property
    def unit(self) -> str:
        return UNIT_NAMES[self.calendar.unit] if self.calendar.unit else self.calendar.measure or ""

    def moment(self, time: Number) -> str:
        when = self.calendar.date_of(time)
        return brief(time) if when is None else when.isoformat(" ", "seconds" if when.second else "minutes")

    def due_day(self, due: Number) -> date | None:
        """The day that the table gave, where the job is due at its end."""
        when = self.calendar.date_of(due) if self.origin.due_on_days else None
        return (
            None
            if when is None or (when.hour, when.minute, when.second) != (0, 0, 0)
            else when.date() - timedelta(days=1)
        )

    def due_date(self, due: Number) -> str:
        return str(self.due_day(due) or self.moment(due))

    def amount(self, value: Number) -> str:
        """A value or a bound, with its unit if it is a time."""
        if self.goal not in ("makespan", "max tardiness", "material"):
            return brief(self.origin.sign * value)
        hours, minutes = divmod(round(Fraction(value, 60)), 60)
        return self.duration(value) + f" ({hours:,} h{f' {minutes} min' * bool(minutes)})" * (
            self.calendar.unit == 1 and hours > 0
        )

    @property
    def goal(self) -> str:
        objective, machines = getattr(self.problem, "objective", None), self.problem.machines
        if self.problem.kind == "balancing" and objective == "cost":
            are_moves = listed_jobs(self.problem).fields & {"now", "costs", "move_cost", "penalty"} == {"now"}
            return "score" if self.origin.sign < 0 else "moves" if are_moves else "cost"
        if objective == "spread":
            return "spread"
        if objective in BOTTLENECKS and not rules_of(self.problem) & {Rule.REJECTION, Rule.SETUP_COSTS}:
            return str(objective).replace("-", " ")
        if self.problem.kind == "packing" and machines:
            return "material" if all(machine.price is None for machine in machines) else "price"
        return f"{self.noun}s" if self.problem.kind == "packing" else _GOALS[self.problem.kind]

    def price(self, name: str) -> Number | None:
        """What rejecting one copy costs; for a selection, the most that it could have earned."""
        job = self.jobs[name]
        if not isinstance(self.problem, Selection):
            return job.penalty
        return None if callable(job.profit) else job.profit[0][1] if isinstance(job.profit, tuple) else job.profit

    def cost_split(self) -> str | None:
        if not isinstance(self.problem, Sequencing) or self.result.value is None or self.goal != "cost":
            return None
        rules, schedule, rejected = rules_of(self.problem), self.result.schedule or [], self.result.rejected or {}
        parts: dict[str, Number] = {}
        if Rule.EARLINESS in rules:
            parts["for earliness"] = earliness_cost(self.problem, schedule)
        if Rule.SETUP_COSTS in rules:
            parts["for set-ups"] = self.problem.setup_weight * sum(run.setup or 0 for run in schedule)
        if Rule.REJECTION in rules:
            parts["in penalties"] = sum((self.price(name) or 0) * copies for name, copies in rejected.items())
        if not parts:
            return None
        rest = {f"for {_CAUSES.get(self.problem.objective, 'lateness')}": self.result.value - sum(parts.values())}
        return " + ".join(f"{brief(simplest(amount))} {cause}" for cause, amount in (rest | parts).items())

    def verdict(self) -> str:
        """The status in a plain sentence, and how many jobs are late."""
        if self.result.value is None or not self.has_dues:
            return self._status()
        count, worst = self.late
        late = f"{count:,} jobs are late, the worst by" if count > 1 else "1 job is late, by"
        return f"{self._status()} " + (f"{late} {self.duration(worst)}." if count else "No job is late.")

    def _status(self) -> str:
        result = self.result
        ended = how_it_ended(result)
        if result.status == "optimal":
            return "No schedule is better."
        if result.status == "infeasible":
            return "No schedule exists."
        if result.value is None or result.bound is None:
            return f"{ended} before it found a schedule."
        nearest = min(size_of(result.value), size_of(result.bound))
        distance = size_of(result.value - result.bound)
        side, other = (
            ("below", "above") if isinstance(self.problem, Selection) or self.origin.sign < 0 else ("above", "below")
        )
        if 10 * distance <= nearest:
            return f"At most {100 * float(distance / nearest):.2g}% {side} the best possible. {ended}."
        return f"A better schedule may exist, but none gets {other} {self.amount(result.bound)}. {ended}."
