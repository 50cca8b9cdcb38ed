"""Shrink a problem without a schedule to a conflict, and find the least that would mend it.

Conditions are dropped in halves, quarters and so on, wherever the rest is still proved to have no schedule. So what is
left is a true conflict at every moment, and one of k among n conditions takes about 2 k log(n / k) trials.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from time import perf_counter
from typing import NamedTuple

from fptsched.model.advice import Condition, Conflict, Mend
from fptsched.model.errors import InputError
from fptsched.model.numbers import Number, simplest
from fptsched.model.problems import Problem, Sequencing, listed_jobs
from fptsched.solving.conflicts.conditions import Conditions, jobs_of
from fptsched.solving.conflicts.loads import LoadConditions
from fptsched.solving.conflicts.timed import TimedConditions
from fptsched.solving.descent import automatically
from fptsched.solving.search import News, Terms

_SECONDS = 5  # that it may take, beside twice what the proof took
_PER_JOB = 2e-4  # seconds that a trial takes for each job, before its search can be stopped
_SHARE = 1 / 3  # of the time that is left, for one trial
_MOST_MENDS = 6
_FEW = 8
_FILLING = ("setups", "min_jobs_per_machine")  # while these hold, jobs cannot simply be taken out


class _HasSchedule(Exception):
    """Ends a trial at its first schedule."""


class _OutOfTime(Exception):
    pass


class _Undecided(Exception):
    pass


def _stop_at_first(news: News) -> None:
    """A simpler problem's schedule counts only if it maps back to one."""
    if news.value is not None and (outcome := news.glimpse()) is not None and outcome.best is not None:
        raise _HasSchedule


def conditions_of(problem: Problem) -> Conditions:
    return TimedConditions(problem) if isinstance(problem, Sequencing) else LoadConditions(problem)


def without(kept: Sequence[Condition], dropped: Collection[Condition]) -> list[Condition]:
    """A job takes its own conditions with it, and the links to it."""
    gone, jobs = set(dropped), {own.job for own in dropped if own.rule == "job"}
    return [own for own in kept if own not in gone and jobs.isdisjoint(jobs_of(own))]


class _Finder:
    def __init__(self, problem: Problem, deadline: float) -> None:
        self._conditions, self._end = conditions_of(problem), deadline
        self._deadline = deadline  # of the present stage
        self._all = self.kept = self._conditions.all()
        self.mends: dict[int, Mend] = {}
        self.is_minimal = False
        self._doubts = 0  # trials that were cut short, so that some condition may have stayed without need

    def _holds(self, kept: Collection[Condition], limits: Collection[Condition] = (), by: Number | None = 0) -> bool:
        now, jobs = perf_counter(), sum(own.rule == "job" for own in kept)
        if (left := self._deadline - now - _PER_JOB * jobs) <= 0:
            raise _OutOfTime
        terms = Terms(now + _PER_JOB * jobs + left * _SHARE, listener=_stop_at_first)
        try:
            outcome = automatically(self._conditions.eased(kept, limits, by), terms)
        except _HasSchedule:
            return True
        except InputError:  # it is beyond a limit, as with very many machines
            raise _Undecided from None
        except Exception as error:  # the answer itself stands
            terms.mishaps.note("a trial for the conflict failed", error)
            terms.mishaps.warning()
            raise _Undecided from None
        if outcome.stopped == "interrupt":
            raise KeyboardInterrupt
        if outcome.status == "unknown":
            raise _Undecided
        return outcome.status != "infeasible"

    def _drop(self, some: Sequence[Condition]) -> bool:
        """All of them, if the rest is still a conflict."""
        rest = without(self.kept, some)
        try:
            if len(rest) < len(self.kept) and self._holds(rest):
                return False
        except _Undecided:
            self._doubts += len(some) == 1
            return False
        self.kept = rest
        return True

    def _thin(self, some: Sequence[Condition]) -> None:
        if not self._drop(some) and len(some) > 1:
            self._thin(some[len(some) // 2 :])
            self._thin(some[: len(some) // 2])

    def _beyond(self, suspects: Collection[str]) -> list[Condition]:
        """The jobs that are neither suspects nor waited for by one."""
        near, waiting = set(), [name for name in suspects if name in self._conditions.jobs]
        while waiting:
            if (name := waiting.pop()) not in near:
                near.add(name)
                job = self._conditions.jobs[name]
                waiting += [*job.after, *(link.to for link in job.links)]
        return [own for own in self.kept if own.rule == "job" and own.job not in near]

    @contextmanager
    def _stage(self, share: float) -> Iterator[None]:
        """It ends after that share of the time that is left."""
        self._deadline = (now := perf_counter()) + (self._end - now) * share
        try:
            yield
        except _OutOfTime:
            self._doubts += 1

    def _keep_likeliest(self) -> None:
        """Small trials are quick, so the few likeliest jobs are tried first, and then ever more."""
        present = {own.job for own in self.kept}
        likely, count = [name for name in self._conditions.likeliest() if name in present], _FEW
        while not self._drop(self._beyond(likely[:count])) and count < len(likely):
            count *= 4

    def _keep_knots(self) -> None:
        knots, count = self._conditions.knots(), 1
        while count < 4 * len(knots):
            inside = set[str]().union(*knots[:count])
            if self._drop([own for own in self.kept if own.rule == "job" and own.job not in inside]):
                return
            count *= 4

    def shrink(self, suspects: Collection[str]) -> None:
        with self._stage(1 / 2):
            self._thin([own for own in self.kept if own.rule in _FILLING])
            if suspects:
                self._drop(self._beyond(suspects))
            self._keep_knots()
            self._keep_likeliest()
            self._thin([own for own in self.kept if own.rule == "job"])
        with self._stage(1 / 2):
            self._thin([own for own in self.kept if own.rule != "job"])
        self.is_minimal = not self._doubts

    def _least(self, kept: Sequence[Condition], limits: Sequence[Condition], step: Number, too_few: int) -> int:
        """The steps by which the limits must be eased. Some number must be known to do."""

        def suffices(steps: int) -> bool:
            return self._holds(kept, limits, steps * step)

        stride = 1
        while not suffices(too_few + stride):
            too_few, stride = too_few + stride, stride * 4
        enough = too_few + stride
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if suffices(middle) else (middle, enough)
        return enough

    def _limits(self) -> Iterator[tuple[list[Condition], Number]]:
        """The deadlines move together, and each other limit alone. More bars are a likelier help than longer ones."""
        deadlines = [own for own in self.kept if own.rule == "deadline"]
        others = [[own] for own in sorted(self.kept, key=lambda own: bool(own.job)) if own.rule != "deadline"]
        is_packing = self._conditions.problem.kind == "packing"
        for limits in filter(None, [*others, deadlines] if is_packing else [deadlines, *others]):
            if (step := self._conditions.step(limits[0])) is not None:
                yield limits, step

    def mend(self) -> None:
        """What mends a minimal conflict is found quickly, and the whole problem takes no less."""
        self._deadline, choices = self._end, list(self._limits())[:_MOST_MENDS]
        too_few, hopeless = [0] * len(choices), set()
        for place, (limits, step) in enumerate(choices if self.is_minimal else ()):
            with suppress(_Undecided):
                if self._holds(self.kept, limits, None):
                    too_few[place] = (steps := self._least(self.kept, limits, step, 0)) - 1
                    self.mends[place] = Mend(limits, simplest(steps * step), False)
                else:  # such as a fixed start that is too late
                    hopeless.add(place)
        for place, (limits, step) in enumerate(choices):
            with suppress(_Undecided):
                if place not in hopeless and self._holds(self._all, limits, None):
                    steps = self._least(self._all, limits, step, too_few[place])
                    self.mends[place] = Mend(limits, simplest(steps * step), True)

    def conflict(self) -> Conflict | None:
        if len(self.kept) == len(self._all) and not (self.is_minimal or self.mends):
            return None
        return Conflict(self.kept, self.is_minimal, [self.mends[place] for place in sorted(self.mends)])


class Finding(NamedTuple):
    """There is no `conflict` if time was too short to narrow the problem."""

    conflict: Conflict | None
    is_interrupted: bool = False


def find_conflict(problem: Problem, suspects: Collection[str], took: float, deadline: float) -> Finding:
    """Of a problem that was proved in `took` seconds to have no schedule.

    `suspects` are the jobs that the proof names. `deadline` is a reading of `perf_counter`. Ctrl-C ends the search.
    """
    now = perf_counter()
    deadline = min(deadline, now + _SECONDS + 2 * took)
    if now + 3 * _PER_JOB * len(listed_jobs(problem)) >= deadline:
        return Finding(None)
    finder, is_interrupted = _Finder(problem, deadline), False
    try:
        with suppress(_OutOfTime):
            finder.shrink(suspects)
            finder.mend()
    except KeyboardInterrupt:
        is_interrupted = True
    return Finding(finder.conflict(), is_interrupted)
