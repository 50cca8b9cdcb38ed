"""The desk's history, with each step's reading and plan. The page keeps none of it, so a reload loses nothing."""

import asyncio
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fptsched.app.changes import Change
from fptsched.app.desk import Desk
from fptsched.app.messages import STOPPED_EARLY, Failed, Json, Planned, Pulse, Read, Remark, Saved
from fptsched.app.processes import Job
from fptsched.model.errors import InputError
from fptsched.model.results import Result

_MOST_PLANS = 20  # that are kept; further back, an undo solves again
_MOST_PULSES = 400
_GRACE = 3  # seconds that a search has to stop, after which the last plan that it has shown stands


@dataclass
class Step:
    """`before` is the plan that this one is compared with. One that `is_open` has not had its whole search yet.

    `read_at` and `planned_at` are the versions of the session that brought those.
    """

    desk: Desk
    label: str
    is_trial: bool
    before: Planned | None
    starts_over: bool = False
    is_open: bool = True
    read: Read | None = None
    planned: Planned | None = None
    read_at: int = 0
    planned_at: int = 0
    pulses: list[Pulse] = field(default_factory=list)
    failure: str | None = None
    to_beat: Planned | None = None  # the plan that it had when its search was taken up again

    @property
    def plan(self) -> Planned | None:
        return self.planned if self.planned and self.planned.sought.result.value is not None else None

    def would_lose_by(self, new: Result) -> bool:
        if self.to_beat is None or (old := self.to_beat.sought.result.value) is None:
            return new.value is None and self.plan is not None
        return new.value is None or (new.value < old if new.problem == "selection" else new.value > old)


class Session:
    """It lives on the event loop. `version` counts what the page would want to hear of."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.version = 1
        self._refusal: Json | None = None
        self._news = asyncio.Event()
        self._search: Job | None = None
        self._varying: Job | None = None  # the last search that was for what would help most
        self._others = {Job("warm_up", (), lambda _: None)}
        self._is_closed = False

    @property
    def desk(self) -> Desk | None:
        return self.steps[-1].desk if self.steps else None

    @property
    def read(self) -> Read | None:
        """The latest, which may be of the desk before."""
        step = self.step_with_reading()
        return None if step is None else step.read

    def _announce(self) -> None:
        self.version += 1
        self._news.set()
        self._news = asyncio.Event()

    async def news_after(self, version: int, seconds: float) -> None:
        if version == self.version and not self._is_closed:
            await asyncio.wait([waiting := asyncio.ensure_future(self._news.wait())], timeout=seconds)
            waiting.cancel()

    def _end_search(self) -> None:
        if self._search is not None:
            self._search.kill()
        self._search = None

    def search(self) -> None:
        """Read the present desk, and plan from the best plan that there is."""
        if not self.steps:
            raise InputError("drop a file first")
        self._end_search()
        step = self.steps[-1]
        step.is_open, step.failure, step.pulses = True, None, []
        start = step.plan or (None if step.starts_over else step.before)
        hint = start and start.sought.result
        before = step.before and step.before.outline
        step.to_beat = step.plan
        self._search = Job("plan", (step.desk, hint, before), partial(self._hear, step))
        self._announce()

    def what_if(self) -> None:
        """Try changes on the present plan, which stays as it is."""
        if not self.steps or (planned := (step := self.steps[-1]).planned) is None or self._search is not None:
            raise InputError("wait for the search to end, or stop it")
        step.failure = step.to_beat = None
        arguments = (step.desk, planned.sought, step.before and step.before.outline)
        self._search = self._varying = Job("vary", arguments, partial(self._hear, step))
        self._announce()

    def make(self, change: Change) -> None:
        last = self.steps[-1] if self.steps and not change.is_fresh else None
        before = None if last is None else last.plan or last.before
        is_trial = change.is_trial and last is not None and (last.plan is not None or last.is_trial)
        starts_over = change.starts_over or (last is not None and last.starts_over and last.plan is None)
        is_frozen = bool(change.desk.settings.get("freeze"))
        self.steps.append(Step(change.desk, change.label, is_trial, before, starts_over and not is_frozen))
        if len(self.steps) > _MOST_PLANS:
            old = self.steps[-1 - _MOST_PLANS]
            self.steps[-1 - _MOST_PLANS] = Step(old.desk, old.label, False, None)
        self._refusal = None
        self.search()

    def undo(self) -> None:
        """The plan comes back as it was. A search that the change had cut short goes on."""
        if not self.steps:
            raise InputError("there is nothing to undo")
        self._end_search()
        self._refusal = None
        self.steps.pop()
        if self.steps and self.steps[-1].is_open:
            self.search()
        self._announce()

    def stop(self) -> None:
        if (search := self._search) is None:
            return
        if self.steps[-1].read is None:
            self._give_up(search)
        else:
            search.stop()
            asyncio.get_running_loop().call_later(_GRACE, self._give_up, search)

    def _give_up(self, search: Job) -> None:
        if search is self._search:
            step = self.steps[-1]
            step.failure = None if step.plan else STOPPED_EARLY.why
            self._hear(step, None)

    def _refuse(self, step: Step, reasons: list[Remark]) -> None:
        self.undo()
        self._refusal = {"number": self.version, "label": step.label, "reasons": reasons}

    def _hear(self, step: Step, message: Any) -> None:
        if isinstance(message, Read):
            step.desk, step.read, step.read_at = message.desk, message, self.version
            if message.error and step.is_trial:
                self._refuse(step, [Remark(message.error.text)])
        elif isinstance(message, Planned):
            if not step.would_lose_by(message.sought.result):
                step.planned, step.planned_at = message, self.version
            if message.sought.result.status == "infeasible" and step.is_trial:
                self._refuse(step, message.reasons)
        elif isinstance(message, Pulse):
            step.pulses = [*(step.pulses if len(step.pulses) < _MOST_PULSES else step.pulses[::2]), message]
        elif isinstance(message, Failed):
            step.failure = message.why
        else:
            step.is_open = False
            self._end_search()
        self._announce()

    def step_with_plan(self) -> Step | None:
        """That whose plan is shown: the last, or while that has no answer, the one that it starts from."""
        if not self.steps or self.steps[-1].planned:
            return self.steps[-1] if self.steps else None
        before = self.steps[-1].before
        return next((step for step in self.steps if before is not None and step.planned is before), None)

    def step_with_reading(self) -> Step | None:
        """The last that has one, of the present files."""
        alike = (step for step in reversed(self.steps) if step.desk.folder == self.steps[-1].desk.folder)
        return next((step for step in alike if step.read), None)

    def state(self) -> Json:
        """All that the page shows, but for the reading and the plan, which it fetches when their numbers change."""
        state: Json = {"version": self.version, "history": [step.label for step in self.steps], "files": []}
        if not self.steps:
            return state
        last, read, planned = self.steps[-1], self.step_with_reading(), self.step_with_plan()
        return state | {
            "files": last.desk.files,
            "verb": last.desk.verb,
            "isGuessed": not last.desk.is_chosen,
            "isWorking": self._search is not None and self._search is not self._varying,
            "isVarying": self._search is not None and self._search is self._varying,
            "reading": read and read.read_at,
            "isRead": read is last,
            "plan": planned and planned.planned_at,
            "isPlanned": planned is last,
            "pulses": last.pulses,
            "failure": last.failure,
            "refusal": self._refusal,
        }

    async def _file_from(self, name: str, *arguments: Any) -> bytes:
        messages: asyncio.Queue[Any] = asyncio.Queue()
        self._others.add(job := Job(name, arguments, messages.put_nowait))
        try:
            message = await messages.get()
        finally:
            self._others.discard(job)
            job.kill()
        if not isinstance(message, Saved):
            raise InputError(message.why)
        return message.content

    async def saved(self, extension: str, scratch: str) -> bytes:
        """The present plan as a file. `scratch` is a folder to write it in."""
        if not self.steps or (planned := self.steps[-1].planned) is None:
            raise InputError("there is no plan to download yet")
        return await self._file_from("save", self.steps[-1].desk, planned.sought, extension, scratch)

    async def template(self, trade: str, scratch: str) -> bytes:
        return await self._file_from("template", trade, scratch)

    def close(self) -> None:
        """Once it returns, no process is using the uploads."""
        self._is_closed, jobs = True, [*self._others, *filter(None, [self._search])]
        for job in jobs:
            job.kill()
        for job in jobs:
            job.wait()
        self._search = None
        self._announce()
