"""A conflict and its mends in sentences, with the problem's figures."""

from collections.abc import Iterator, Sequence
from typing import Any

from fptsched.model.advice import Condition, Conflict, Mend
from fptsched.model.jobs import Job, modes_of
from fptsched.model.numbers import Number, brief, ratio
from fptsched.model.periods import combined, longest_shift
from fptsched.model.problems import Balancing, Packing, deadline_of, kinds_of
from fptsched.model.records import Link, as_resource
from fptsched.solving.conflicts.timed import latest_end
from fptsched.solving.voice import Voice, joined

_MOST_JOBS = 10  # that are spelt out
_ENDS = {"S": "start", "F": "end"}


class Telling:
    def __init__(self, conflict: Conflict, voice: Voice) -> None:
        self.conflict, self.voice, self.problem = conflict, voice, voice.problem
        self.jobs: dict[Any, Job] = {job.name: job for job in self.problem.jobs}
        self.kinds: dict[Any, Any] = {kind.name: kind for kind in kinds_of(self.problem)}
        self.shared = [own for own in conflict.conditions if own.job is None]

    def _limited(self, *rules: str) -> list[Any]:
        return [own.name for own in self.shared if own.rule in rules]

    def work(self, job: Job) -> str:
        """Its time, and what it needs of that which is short."""
        voice, ways = self.voice, []
        for mode in modes_of(job):
            if isinstance(mode.time, dict):
                times = [(ratio(time, self.kinds[kind].speed), kind) for kind, time in mode.time.items()]
                way = joined([f"{voice.length(time)} on {voice.name(kind)}" for time, kind in times], "or", 3)
            else:
                way = voice.length(mode.time)
            amounts = [(mode.needs.get(name), name) for name in self._limited("resources", "capacity")]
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

    def _of_job(self, job: Job, condition: Condition) -> str:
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
                return f"must start at {voice.moment(job.start or 0)}"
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
        among = f", with {sum(job.count for job in problem.jobs):,} jobs in all"
        return f"{condition.rule} is {getattr(problem, condition.rule):,}{among * (not self.conflict.jobs)}"

    def _calendars(self) -> Iterator[str]:
        """They always hold, but the figures would not add up without a word of them."""
        problem, voice = self.problem, self.voice
        modes = [mode for name in self.conflict.jobs for mode in modes_of(self.jobs[name])]
        names = [name for mode in modes for name in (mode.time if isinstance(mode.time, dict) else self.kinds)]
        kinds = [self.kinds[name] for name in dict.fromkeys(names)]
        if isinstance(problem, Balancing) and kinds:
            yield f"there {'is' if len(kinds) == kinds[0].count == 1 else 'are'} " + joined(
                [voice.machines(kind.count, kind.name) for kind in kinds]
            )
        for kind in kinds[:_MOST_JOBS]:
            who = "a machine" if kind.name == "machine" else voice.name(kind.name)
            yield from [f"{who} is ready at {voice.moment(kind.ready)}"] if kind.ready else ()
            is_unsaid = kind.speed != 1 and not all(isinstance(mode.time, dict) for mode in modes)
            yield from [f"{who} has a speed of {brief(kind.speed)}"] * is_unsaid
        if isinstance(problem, Balancing | Packing) or not kinds:
            return
        owners = [problem, *kinds, *(as_resource(problem.resources[name]) for mode in modes for name in mode.needs)]
        shifts = [combined(problem.shifts, kind.shifts) for kind in kinds]
        if any(own.rule == "pausable" for own in self.conflict.conditions) and all(shifts):
            yield f"the longest shift is {voice.length(max(longest_shift(own) for own in shifts if own))}"
        elif any(owner.off or owner.shifts for owner in owners):
            yield "no work is done outside the working hours"

    def _clauses(self) -> Iterator[str]:
        places = {name: place for place, name in enumerate(self.jobs)}
        names = sorted(self.conflict.jobs, key=places.__getitem__)
        phrases: dict[Any, list[str]] = {name: [] for name in names[:_MOST_JOBS]}
        for own in (own for own in self.conflict.conditions if own.job in phrases):
            phrases[own.job].append(self._of_job(self.jobs[own.job], own))
        yield from (f"{self.voice.name(name)} {joined(own)}" for name, own in phrases.items())
        if rest := names[_MOST_JOBS:]:
            yield f"the like for {joined(list(map(self.voice.name, rest)), most=20)}"
        yield from dict.fromkeys(map(self.of_all, self.shared[: 2 * _MOST_JOBS]))
        yield from self._calendars()

    def cause(self) -> str:
        doubt = " Time ran out before it was known whether fewer of these conflict too." * (not self.conflict.minimal)
        return f"These cannot all hold: {'; '.join(self._clauses())}.{doubt}"

    def _later(self, limits: Sequence[Condition], by: Number) -> str:
        voice, names = self.voice, joined(sorted(self.voice.name(own.job or own.name) for own in limits))
        if isinstance(self.problem, Packing):
            return f"{voice.length(by)} more room on {'each machine' if limits[0].name == 'machine' else names}"
        ends = {
            latest_end(self.jobs[own.job]) if own.job else deadline_of(self.problem, self.kinds[own.name])
            for own in limits
        }
        whose = f" for {names}" * (limits[0].name != "machine")
        if len(ends) == 1:
            return f"a deadline of {voice.end((ends.pop() or 0) + by)}{whose}"
        return f"deadlines {voice.lag(by, True)} later{whose}"

    def change(self, mend: Mend) -> str | None:
        """None for one that is not worth saying."""
        rule, _, name = mend.conditions[0]
        if rule == "deadline":
            return self._later(mend.conditions, mend.by)
        if rule == "machines":
            return self.voice.machines(mend.by, name, more=True)
        if name is not None:
            return self.voice.resource(mend.by, name, more=True) + " on each machine" * (rule == "capacity")
        return f"a {rule} of {getattr(self.problem, rule) + mend.by:,}"

    def remedy(self) -> str:
        """Empty if none is known."""
        said = [(mend.whole, text) for mend in self.conflict.mends if (text := self.change(mend))]
        if changes := [text for is_whole, text in said if is_whole]:
            return f"The least change that mends it: {', or '.join(changes)}."
        if changes := [text for _, text in said]:
            return f"This conflict takes {', or '.join(changes)}; there may be others."
        unbroken = [self.voice.name(own.job) for own in self.conflict.conditions if own.rule == "pausable"]
        return f"This conflict ends if {joined(unbroken, 'or')} may pause." * bool(unbroken and self.conflict.minimal)

    def text(self) -> str:
        return f"{self.cause()} {self.remedy()}".rstrip()
