"""The threads of one solve. Whoever hands out tasks works too, so that tasks may hand out tasks of their own."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Condition, Thread, local
from typing import Any


@dataclass(eq=False)
class _Task:
    function: Callable[[Any], Any]
    item: Any
    depth: int  # the number of tasks that it is a part of
    result: Any = None
    error: BaseException | None = None
    is_done: bool = False


class Crew:
    def __init__(self, helpers: int) -> None:
        self._waiting: list[_Task] = []
        self._changed, self._own = Condition(), local()
        self._unstarted, self._is_dismissed = helpers, False

    def map(self, function: Callable[[Any], Any], items: list[Any]) -> list[Any]:
        """None of the calls is still running when this returns or raises."""
        depth = getattr(self._own, "depth", 0)
        tasks = [_Task(function, item, depth) for item in items]
        with self._changed:
            self._waiting += tasks[1:]
            self._changed.notify_all()
            for _ in range(min(self._unstarted, len(self._waiting))):
                self._unstarted -= 1
                Thread(target=self._help, name="fptsched", daemon=True).start()
        task: _Task | None = tasks[0]
        while task is not None:
            self._run(task)
            task = self._next_for(tasks)
        for task in tasks:
            if task.error is not None:
                raise task.error
        return [task.result for task in tasks]

    def dismiss(self) -> None:
        with self._changed:
            self._is_dismissed = True
            self._changed.notify_all()

    def _next_for(self, tasks: list[_Task]) -> _Task | None:
        """One of those, or a smaller part of any other, which cannot hold their owner up for long. None at the end."""
        with self._changed:
            if any(task.error is not None for task in tasks):
                self._withdraw(tasks)
            while not all(task.is_done for task in tasks):
                for task in reversed(self._waiting):
                    if task.depth > tasks[0].depth or task in tasks:
                        self._waiting.remove(task)
                        return task
                self._changed.wait()
        return None

    def _withdraw(self, tasks: list[_Task]) -> None:
        """Those that no thread has begun."""
        for task in (task for task in tasks if task in self._waiting):
            self._waiting.remove(task)
            task.is_done = True

    def _help(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._is_dismissed)
                if not self._waiting:
                    return
                task = self._waiting.pop(0)
            self._run(task)

    def _run(self, task: _Task) -> None:
        outer, self._own.depth = getattr(self._own, "depth", 0), task.depth + 1
        try:
            task.result = task.function(task.item)
        except BaseException as error:
            task.error = error
        self._own.depth = outer
        with self._changed:
            task.is_done = True
            self._changed.notify_all()
