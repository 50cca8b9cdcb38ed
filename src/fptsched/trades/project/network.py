"""The work that is left, as steps with arcs between them: summaries, waits, progress and dates are resolved here."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from fptsched.model.errors import InputError, listing, quote
from fptsched.trades.project.clock import Clock
from fptsched.trades.project.outline import Outline
from fptsched.trades.project.tasks import Limit, Link, Project, State, Task, Team, unique_names

_FEW_ARCS = 30  # beyond these, a link between summaries goes through one milestone


class Arc(NamedTuple):
    """From the step at the index `source`."""

    source: int
    kind: str = "FS"
    lag: int = 0
    elapsed: bool = False
    exact: bool = False  # whether the lag is also the most

    @property
    def is_plain(self) -> bool:
        return self.kind == "FS" and not self.lag


class Way(NamedTuple):
    team: Team
    time: int


class Placed(NamedTuple):
    start: int
    end: int
    way: Way


@dataclass(slots=True)
class Step:
    """One job of the problem. Its moments count from the plan's start."""

    name: str
    ways: list[Way] = field(default_factory=lambda: [Way({}, 0)])
    arcs: list[Arc] = field(default_factory=list)
    release: int = 0
    start: int | None = None
    deadline: int | None = None
    due: int | None = None
    may_slip: bool = False  # whether its start is fixed only since it is running or frozen, so that it has slack


class Network:
    """`ends` has the first and last step of each task that is left. They differ for a wait, which is two milestones."""

    def __init__(self, project: Project, start: datetime) -> None:
        self.project, self.tasks, self.outline = project, project.tasks, Outline(project.tasks)
        self.clock = Clock(start, [project.hours], project.holidays)
        self.steps: list[Step] = []
        self.ends: dict[int, tuple[int, int]] = {}
        self._clocks: dict[tuple[str, ...], Clock] = {}
        self._gate, self._outermost = cache(self._new_gate), cache(self._find_outermost)
        self.outline.pass_down_cancellations()
        self.names = unique_names([(task.name, task.id) for task in self.tasks])
        self._taken = set(self.names)
        for index, task in enumerate(self.tasks):
            if not task.is_over and not self.outline.is_summary(index):
                self._add_task(index, task)
            elif task.needs and not task.is_over:
                self._remark("A summary row is no work, so the people on it are not booked", task)
        for index, task in enumerate(self.tasks):
            for link in task.links:
                self._add_link(link, index)
        for index in self.ends:
            for row in self.outline.lineage(index):
                for limit, day in row.limits.items():
                    self._add_limit(index, limit if row is self.tasks[index] else self._passed_down(limit, row), day)
        self._go_on_with_running_tasks()
        if any(arc.elapsed for step in self.steps for arc in step.arcs):  # no wait begins before the first day's work
            for step in (step for step in self.steps if not step.ways[0].time and step.start is None):
                step.release = max(step.release, self.clock.opening(0))

    def clock_of(self, team: Team) -> Clock:
        if (names := tuple(team)) not in self._clocks:
            self._clocks[names] = self.clock.with_people(self.project.people[name] for name in names)
        return self._clocks[names]

    def past(self, task: Task) -> tuple[int, int]:
        """When a task that is over or running began, and when its work so far ended: by the file, or just now."""
        worked = 0 if task.state is State.CANCELLED else task.duration - task.remaining
        end = min(0, self.clock.end_of(task.old_finish)) if task.old_finish and task.state is State.DONE else 0
        if task.old_start and task.state is not State.CANCELLED and self.clock.start_of(task.old_start) < end:
            return self.clock.start_of(task.old_start), end
        return end - worked if task.elapsed else self.clock.before(end, worked), end

    def _remark(self, remark: str, task: Task) -> None:
        self.project.caveats.add(remark, task.name)

    def _free_name(self, name: str) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name

    def _add_step(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def _add_task(self, index: int, task: Task) -> None:
        step = Step(self.names[index])
        first = last = self._add_step(step)
        if not task.is_estimated and not task.remaining:
            self._remark("A task without a duration takes no time", task)
        if task.elapsed and task.remaining:
            if task.needs:
                self._remark("Elapsed time is a wait, which holds nobody", task)
            wait = Arc(first, lag=task.remaining, elapsed=True)
            last = self._add_step(Step(self._free_name(f"{step.name} ends"), arcs=[wait]))
        elif task.remaining:
            teams = list(filter(self._can_work, task.teams))
            if not teams:
                raise InputError(
                    f"{task.place}: {quote(task.name)} can never be done, as there is never enough of "
                    f"{listing(list(task.teams[0]))} at once within the project's hours"
                )
            if len(teams) > 1:
                teams = list({frozenset(team.items()): team for team in teams}.values())
            step.ways = [Way(team, task.time_with(team)) for team in teams]
        self.ends[index] = first, last

    def _can_work(self, team: Team) -> bool:
        people = self.project.people
        return all(units <= people[name].units for name, units in team.items()) and self.clock_of(team).is_ever_open

    def _new_gate(self, summary: int) -> int:
        """A milestone after all that is left below a summary."""
        arcs = [Arc(self.ends[leaf][1]) for leaf in self.outline.leaves(summary) if leaf in self.ends]
        return self._add_step(Step(self._free_name(f"{self.names[summary]} ends"), arcs=arcs))

    def _find_outermost(self, row: int, end: str) -> list[int]:
        """The tasks with which a row starts ("S") or finishes ("F"): those that follow, or precede, no other in it."""
        if len(leaves := self.outline.leaves(row)) == 1:
            return leaves
        leaves = [leaf for leaf in leaves if self.tasks[leaf].state is not State.CANCELLED] or leaves
        if end == "S" and (begun := [leaf for leaf in leaves if self.tasks[leaf].state is not State.OPEN]):
            return [min(begun, key=lambda leaf: self.past(self.tasks[leaf]))]
        inside, inner = set(leaves), set[int]()
        for leaf in leaves:
            for link in (link for above in self.outline.lineage(leaf) for link in above.links):
                sources = inside.intersection(self.outline.leaves(link.source))
                if sources and link.lag >= 0 and link.kind in ("FS", end + end):
                    inner.update([leaf] if end == "S" else sources)
        if len(outermost := [leaf for leaf in leaves if leaf not in inner]) > 1:
            word = "start" if end == "S" else "finish"
            self._remark(
                f"A link that ties a summary's {word} ties each task that could {word} it, which may cost time",
                self.tasks[row],
            )
        return outermost

    def _add_link(self, link: Link, target: int) -> None:
        from_start, to_start = link.kind[0] == "S", link.kind[1] == "S"
        if to_start and self._is_to_start(link.source) and self._is_to_start(target):
            self.steps[self.ends[target][0]].arcs.append(Arc(self.ends[link.source][not from_start], *link[1:4]))
            return
        sources = self._outermost(link.source, "S") if from_start else self.outline.leaves(link.source)
        rows = self.outline.leaves(target) if to_start else self._outermost(target, "F")
        if self._is_bridge(link.source) and not self.tasks[target].is_over:
            self._remark(
                "What follows a cancelled task no longer waits for what came before it", self.tasks[link.source]
            )
        # What is running has started, whatever it should have waited for.
        targets = [row for row in rows if row in self.ends and not (to_start and self._runs(row))]
        ahead = [row for row in sources if row in self.ends and not (from_start and self._runs(row))]
        behind = [self.past(self.tasks[row])[not from_start] for row in set(sources).difference(ahead)]
        steps = [self.ends[row][not from_start] for row in ahead]
        if not from_start and min(len(steps), len(targets)) > 1 and len(steps) * len(targets) > _FEW_ARCS:
            steps = [self._gate(link.source)]
        for row in targets:
            first, last = self.ends[row]
            self.steps[first if to_start else last].arcs += [Arc(step, *link[1:4]) for step in steps]
            if behind and link.lag > 0:
                moment = max(behind) + link.lag if link.elapsed else self.clock.after(max(behind), link.lag)
                self._hold_back(row, moment if to_start else self._start_for(row, moment))
            if steps and first != last and not to_start:  # the wait must not stretch to meet the link
                self.steps[last].arcs[0] = self.steps[last].arcs[0]._replace(exact=True)

    def _is_to_start(self, index: int) -> bool:
        """Whether a row is work of which nothing is done yet."""
        return index in self.ends and self.tasks[index].state is State.OPEN

    def _is_bridge(self, index: int) -> bool:
        """Whether a task is cancelled, and waited for work that is still to do."""
        task = self.tasks[index]
        waited_for = (leaf for link in task.links for leaf in self.outline.leaves(link.source))
        return task.state is State.CANCELLED and any(leaf in self.ends for leaf in waited_for)

    def _runs(self, index: int) -> bool:
        return self.tasks[index].state is State.RUNNING

    def _clock_for(self, index: int) -> Clock:
        ways = self.steps[self.ends[index][0]].ways
        return self.clock_of(ways[0].team) if len(ways) == 1 else self.clock

    def _start_for(self, index: int, finish: int) -> int:
        task = self.tasks[index]
        return finish - task.remaining if task.elapsed else self._clock_for(index).before(finish, task.remaining)

    def _finish_for(self, index: int, start: int) -> int:
        task = self.tasks[index]
        return start + task.remaining if task.elapsed else self._clock_for(index).after(start, task.remaining)

    def _hold_back(self, index: int, moment: int) -> None:
        step = self.steps[self.ends[index][0]]
        step.release = max(step.release, moment)

    def _passed_down(self, limit: Limit, summary: Task) -> Limit | None:
        """What a summary's date says of each task below it."""
        if limit in (Limit.NOT_BEFORE, Limit.DEADLINE, Limit.DUE):
            return limit
        self._remark("A summary's date is honoured only as an earliest start or a latest finish", summary)
        return {Limit.START_ON: Limit.NOT_BEFORE, Limit.FINISH_ON: Limit.DEADLINE}.get(limit)

    def _add_limit(self, index: int, limit: Limit | None, day: date) -> None:
        if limit is None or (self._runs(index) and not limit.is_of_finish):
            return
        clock, task = self.clock, self.tasks[index]
        if limit is Limit.NOT_BEFORE:
            self._hold_back(index, clock.start_of(day))
        elif limit is Limit.FINISH_NOT_BEFORE:
            self._hold_back(index, self._start_for(index, clock.end_of(day)))
        elif limit is Limit.START_ON:
            self._fix_start(index, clock.start_of(day), day)
        elif limit is Limit.FINISH_ON and not self._runs(index):
            self._fix_start(index, self._start_for(index, clock.end_of(day)), None)
            self._add_limit(index, Limit.DEADLINE, day)
        elif limit is Limit.START_BY:
            self._set_deadline(index, self._finish_for(index, clock.start_of(day)))
        elif limit is Limit.DUE or clock.close_of(day) <= 0:
            last = self.steps[self.ends[index][1]]
            last.due = clock.close_of(day) if last.due is None else min(last.due, clock.close_of(day))
            if limit is not Limit.DUE:
                self._remark("A deadline that had passed when the plan starts cannot be kept", task)
        else:
            self._set_deadline(index, clock.close_of(day))

    def _set_deadline(self, index: int, moment: int) -> None:
        last = self.steps[self.ends[index][1]]
        if moment < 0:
            self._remark("A deadline that had passed when the plan starts cannot be kept", self.tasks[index])
        else:
            last.deadline = moment if last.deadline is None else min(last.deadline, moment)

    def _fix_start(self, index: int, moment: int, day: date | None) -> None:
        step, task = self.steps[self.ends[index][0]], self.tasks[index]
        if moment < 0:
            self._remark("A fixed date that lies before the plan's start cannot be kept", task)
            return
        step.start = self._clock_for(index).opening(moment) if step.ways[0].time else moment
        if day is not None and step.start > self.clock.close_of(day):
            self._remark("A fixed start at a time without work is moved to the next working time", task)

    def _go_on_with_running_tasks(self) -> None:
        """Each goes on at once, unless its people are taken by then, or its finish has something to wait for."""
        held = [step for step in self.steps if step.start is not None]
        for index in filter(self._runs, self.ends):
            step = self.steps[self.ends[index][0]]
            if step.arcs or step.release or not self.tasks[index].remaining:
                continue
            if self.tasks[index].elapsed:
                continue  # with no link and no date left, a wait starts at once
            begin = self._clock_for(index).opening(0)
            end = self._finish_for(index, begin)
            taken: Counter[str] = Counter()
            for other in (other for other in held if other.start is not None and other.start < end):
                taken.update(other.ways[0].team)
            for way in sorted(step.ways, key=lambda way: way.team.keys() != self.tasks[index].old_team):
                if all(taken[name] + units <= self.project.people[name].units for name, units in way.team.items()):
                    step.ways, step.start, step.may_slip = [way], self.clock_of(way.team).opening(0), True
                    held.append(step)
                    break
            else:
                self._remark("A task in progress pauses while its people are busy with another", self.tasks[index])
