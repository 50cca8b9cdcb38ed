"""A conflict and its mends in sentences, with the problem's figures."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from fptsched.model.advice import Condition, Conflict, Mend
from fptsched.model.jobs import Job, modes_of
from fptsched.model.numbers import Number, brief, ratio
from fptsched.model.periods import combined, longest_shift
from fptsched.model.problems import Balancing, Packing, deadline_of, kinds_of
from fptsched.model.records import Link, as_resource
from fptsched.solving.conflicts.timed import latest_end
from fptsched.solving.voice import Voice, joined
from fptsched.verify.off_times import off_times_of

_MOST_JOBS = 10  # that are spelt out
_VAGUE = 30  # beyond so many jobs, a conflict that is not minimal says no more than the proof does
_ENDS = {"S": "start", "F": "end"}


class Telling:
    _BARE = "needs a machine"  # of a job about which there is nothing else to say

    def __init__(self, conflict: Conflict, voice: Voice) -> None:
        self.conflict, self.voice, self.problem = conflict, voice, voice.problem
        self.jobs: dict[Any, Job] = {job.name: job for job in self.problem.jobs}
        self.kinds: dict[Any, Any] = {kind.name: kind for kind in kinds_of(self.problem)}
        self.shared = [own for own in conflict.conditions if own.job is None]
        self._names = list(filter(set(conflict.jobs).__contains__, self.jobs))  # in the problem's order
        self.is_vague = not conflict.minimal and len(conflict.jobs) > _VAGUE

    def _limited(self, *rules: str) -> list[Any]:
        return [own.name for own in self.shared if own.rule in rules]

    @cached_property
    def _scarce(self) -> list[Any]:
        """The resources that are short, or not always there."""
        there = {name: as_resource(own) for name, own in getattr(self.problem, "resources", {}).items()}
        away = [name for name, own in there.items() if own.off or own.shifts]
        return list(dict.fromkeys([*self._limited("resources", "capacity"), *away]))

    def _placing(self, job: Job) -> str:
        """Where its time is of no account."""
        voice, each = self.voice, " each" * (job.count > 1)
        needs = [voice.resource(job.needs[name], name) for name in self._limited("capacity") if job.needs.get(name)]
        parts = [f"comes {job.count:,} times"] * (job.count > 1) + [f"needs {joined(needs)}{each}"] * bool(needs)
        if isinstance(job.time, dict) and len(job.time) < len(self.kinds):
            kinds = joined(list(map(voice.name, job.time)), "or", 3)
            parts.append(f"can only go on {kinds}" if kinds else "can go on no machine")
        return joined(parts)

    def work(self, job: Job) -> str:
        """Its time, and what it needs of that which is short."""
        voice, ways = self.voice, []
        if isinstance(self.problem, Balancing | Packing) and not self._limited("deadline"):
            return self._placing(job)
        for mode in modes_of(job):
            if isinstance(mode.time, dict):
                times = [(ratio(time, self.kinds[kind].speed), kind) for kind, time in mode.time.items()]
                way = joined([f"{voice.length(time)} on {voice.name(kind)}" for time, kind in times], "or", 3)
            else:
                way = voice.length(mode.time)
            amounts = [(mode.needs.get(name), name) for name in self._scarce]
            amounts += [(mode.uses.get(name), name) for name in self._limited("supplies")]
            needs = joined([voice.resource(amount, name) for amount, name in amounts if amount])
            ways.append(way + f" with {needs}" * bool(needs))
        if not any(ways):
            return "can run on no machine"
        text = "takes " + f"{job.count:,} times " * (job.count > 1) + joined(list(dict.fromkeys(ways)), "or", 3)
        return text + f" after a set-up of {voice.length(job.setup or 0)}" * bool(job.setup and self._limited("setups"))

    def _link(self, link: Link) -> str:
        def lag(time: Number) -> str:
            return "-" * (time < 0) + self.voice.lag(max(time, -time), link.elapsed)

        bounds = [f"at least {lag(link.lag)}"] if link.lag else []
        if link.max_lag is not None:
            bounds = (
                [f"at most {lag(link.max_lag)}"] if link.lag is None else [f"{lag(link.lag)} to {lag(link.max_lag)}"]
            )
        when = f"{bounds[0]} after" if bounds else "no earlier than"
        return f"{_ENDS[link.kind[1]]}s {when} {self.voice.name(link.to)} {_ENDS[link.kind[0]]}s"

    def of_job(self, job: Job, condition: Condition) -> str:
        """Empty if it goes without saying."""
        voice = self.voice
        match condition.rule:
            case "job":
                return self.work(job)
            case "after":
                return f"follows {voice.name(condition.name)}"
            case "links":
                return joined([self._link(link) for link in job.links if link.to == condition.name])
            case "release":
                return f"cannot start before {voice.moment(job.release)}"
            case "start":
                return f"{voice.fixed(job.name) or 'must start'} {voice.start(job.start or 0)}"
            case "deadline":
                why = " (where its cost ends)" * (latest_end(job) != job.deadline)
                return f"must end by {voice.end(latest_end(job) or 0)}{why}"
            case "windows":
                spans = [f"{voice.moment(begin)} to {voice.end(end)}" for begin, end in job.windows]
                return f"must lie within {joined(spans, 'or', 3)}"
            case "pausable":
                return "may not pause"
            case "group":
                return f"shares one machine with its group {voice.name(job.group)}"
        other = "its own copies" if condition.name == job.name else voice.name(condition.name)
        return f"stays apart from {other}"

    def of_all(self, condition: Condition) -> str:
        problem, voice, name = self.problem, self.voice, condition.name
        match condition.rule:
            case "machines":
                count = self.kinds[name].count
                return f"there {'is' if count == 1 else 'are'} only {voice.machines(count, name)}"
            case "resources":
                return voice.supply(as_resource(problem.resources[name]).amount, name)
            case "supplies":
                return f"there is only {voice.resource(problem.supplies[name], name)} in all"
            case "capacity":
                amounts = {{**problem.capacity, **kind.capacity}.get(name) for kind in self.kinds.values()}
                most = joined([brief(own) for own in sorted(own for own in amounts if own is not None)], "or")
                return f"a machine holds at most {most} of {voice.name(name)}"
            case "deadline":
                who = "a machine" if name == "machine" else voice.name(name)
                limit = deadline_of(problem, self.kinds[name]) or 0
                if isinstance(problem, Packing):
                    return f"{who} holds at most {voice.length(limit)}"
                return f"{who} must finish by {voice.end(limit)}"
            case "kerf":
                return f"each cut takes {voice.length(problem.kerf)}"
            case "setups":
                return "set-ups take their time"
            case "in_order":
                return "the rows stay in order"
            case "min_jobs_per_machine":
                fewest, machines = problem.min_jobs_per_machine, sum(kind.count for kind in self.kinds.values())
                who, jobs = "the machine" if machines == 1 else f"each of the {machines:,} machines", self.jobs.values()
                copies = sum(job.count for job in jobs)
                there = "there is 1" if copies == 1 else f"there are {copies:,}"
                return f"{who} must have at least {fewest:,} job{'s' * (fewest != 1)}, and {there} in all"
        return f"there is {voice.limit(condition.rule, getattr(problem, condition.rule))}"

    def _working_time(self, kinds: list[Any], resources: dict[str, Any]) -> Iterator[str]:
        """Until the conflict's last deadline, for all and for whoever has less."""
        problem, voice = self.problem, self.voice
        ends = [latest_end(self.jobs[own.job]) or 0 for own in self.conflict.conditions if own.rule == "deadline"]
        if (end := max(ends, default=0)) <= 0:
            yield "no work is done outside the working hours"
            return
        common = off_times_of(problem).working(0, end)
        owners = [("a machine" if kind.name == "machine" else voice.name(kind.name), kind) for kind in kinds]
        owners += [(voice.worker(name), own) for name, own in resources.items()]
        times = [(who, off_times_of(problem, owner).working(0, end)) for who, owner in owners]
        parts = [f"the working time is {voice.length(common)}"] * (common < end)
        parts += [f"{who} works only {voice.length(time)}" for who, time in times if time < common]
        yield from [f"from the start until {voice.end(end)}, {joined(parts)}"] * bool(parts)

    def _calendars(self) -> Iterator[str]:
        """They always hold, but the figures would not add up without a word of them."""
        problem, voice = self.problem, self.voice
        modes = [mode for name in self.conflict.jobs for mode in modes_of(self.jobs[name])]
        names = [name for mode in modes for name in (mode.time if isinstance(mode.time, dict) else self.kinds)]
        kinds = [self.kinds[name] for name in dict.fromkeys(names)]
        if isinstance(problem, Balancing) and problem.min_jobs_per_machine:  # their counts are then no conditions
            yield from (self.of_all(Condition("machines", name=kind.name)) for kind in kinds[:_MOST_JOBS])
        for kind in kinds[:_MOST_JOBS]:
            who = "a machine" if kind.name == "machine" else voice.name(kind.name)
            yield from [f"{who} is ready at {voice.moment(kind.ready)}"] if kind.ready else ()
            is_unsaid = kind.speed != 1 and not all(isinstance(mode.time, dict) for mode in modes)
            yield from [f"{who} has a speed of {brief(kind.speed)}"] * is_unsaid
        if isinstance(problem, Balancing | Packing) or not kinds:
            return
        resources = {
            name: as_resource(problem.resources[name]) for mode in modes for name in mode.needs if mode.needs[name]
        }
        shifts = [combined(problem.shifts, kind.shifts) for kind in kinds]
        if any(own.rule == "pausable" for own in self.conflict.conditions) and all(shifts):
            yield f"the longest shift is {voice.length(max(longest_shift(own) for own in shifts if own))}"
        if any(owner.off or owner.shifts for owner in (problem, *kinds, *resources.values())) and self._is_dated():
            yield from self._working_time(kinds, resources)

    def _is_dated(self) -> bool:
        """Whether times off can matter otherwise than by the length of a shift."""
        rules = {own.rule for own in self.conflict.conditions}
        return "pausable" not in rules or not rules.isdisjoint(("deadline", "start", "windows", "links"))

    def subject(self, job: str) -> str:
        """The job of which that one's conditions are told."""
        return job

    def _clauses(self) -> Iterator[str]:
        phrases: dict[str, list[str]] = {self.subject(name): [] for name in self._names}
        for own in self.conflict.conditions:
            if own.job is not None and (phrase := self.of_job(self.jobs[own.job], own)):
                phrases[self.subject(own.job)].append(phrase)
        alike: dict[str, list[str]] = {}
        for name, said in phrases.items():
            alike.setdefault(joined(said) or self._BARE, []).append(self.voice.name(name))
        groups = list(alike.items())
        for text, group in groups[:_MOST_JOBS]:
            yield f"{'each of ' * (len(group) > 1)}{joined(group)} {text}"
        if rest := [name for _, group in groups[_MOST_JOBS:] for name in group]:
            yield f"the like for {joined(rest, most=20)}"
        yield from dict.fromkeys(map(self.of_all, self.shared[: 2 * _MOST_JOBS]))
        yield from self._calendars()

    def cause(self) -> str:
        if self.is_vague:
            names = joined(list(map(self.voice.name, self._names)), most=5)
            return f"The conflict is among {names}. Time ran out before it could be narrowed further."
        doubt = " Time ran out before it was known whether fewer of these conflict too." * (not self.conflict.minimal)
        return f"These cannot all hold: {'; '.join(self._clauses())}.{doubt}"

    def _later(self, limits: Sequence[Condition], by: Number) -> str:
        voice, names = self.voice, joined(sorted({self.voice.name(own.job or own.name) for own in limits}))
        if isinstance(self.problem, Packing):
            return f"room for {voice.length(by)} more on {'each machine' if limits[0].name == 'machine' else names}"
        ends = {
            latest_end(self.jobs[own.job]) if own.job else deadline_of(self.problem, self.kinds[own.name])
            for own in limits
        }
        whose = f" for {names}" * (limits[0].name != "machine")
        if len(ends) == 1:
            return f"a deadline of {voice.end((ends.pop() or 0) + by)}{whose}"
        return f"deadlines {voice.lag(by, True)} later{whose}"

    def _leeway(self, job: Job, other: str | None, by: Number) -> str:
        voice, link = self.voice, next(link for link in job.links if link.to == other)
        between, amount = f"between {voice.name(other)} and {voice.name(job.name)}", voice.lag(by, link.elapsed)
        if link.max_lag is None:
            return f"no wait {between}" if by == link.lag else f"{amount} less wait {between}"
        return f"a wait {between} that may be {amount} {'shorter or ' * ((link.lag or 0) > 0)}longer"

    def change(self, mend: Mend) -> str | None:
        """None for one that is not worth saying."""
        rule, job, name = mend.conditions[0]
        if rule == "start":
            start = self.voice.start((self.jobs[job].start or 0) + mend.by)
            return f"starting {self.voice.name(job)} later, {start}" if not self.voice.fixed(job or "") else None
        if rule == "links":
            return self._leeway(self.jobs[job], name, mend.by)
        if rule == "deadline":
            return self._later(mend.conditions, mend.by)
        if rule == "machines":
            return self.voice.machines(mend.by, name, more=True)
        if name is not None:
            return self.voice.resource(mend.by, name, more=True) + " on each machine" * (rule == "capacity")
        return self.voice.limit(rule, getattr(self.problem, rule) + mend.by)

    def remedy(self) -> str:
        """Empty if none is known."""
        said = [(mend.whole, text) for mend in self.conflict.mends if (text := self.change(mend))]
        if changes := [text for is_whole, text in said if is_whole]:
            return f"The least change that mends it: {', or '.join(changes)}."
        if changes := [text for _, text in said]:
            return f"The least change that ends this conflict, though there may be others: {', or '.join(changes)}."
        unbroken = [self.voice.name(own.job) for own in self.conflict.conditions if own.rule == "pausable"]
        return f"This conflict ends if {joined(unbroken, 'or')} may pause." * bool(unbroken and self.conflict.minimal)

    def text(self) -> str:
        return f"{self.cause()} {self.remedy()}".rstrip()
