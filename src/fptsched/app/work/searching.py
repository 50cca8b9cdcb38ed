"""A search that shows its plans as it finds them, and stops when it is asked to."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter, thread_time
from typing import Any

from fptsched.app.messages import Pulse
from fptsched.app.work.verb import Verb, as_float
from fptsched.model.results import Progress, Result
from fptsched.solving.solve import Watcher

_BEAT = 0.1  # seconds between two looks at the search. One that ends within the first shows only its last plan
_SHARE = 0.2  # of the time, that showing plans may take


@contextmanager
def stoppable() -> Iterator[None]:
    """Within it, Stop is heard as Ctrl-C."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


class Search(Watcher):
    """A thread of its own shows the plans, so that the calling one keeps the time limit."""

    def __init__(self, verb: Verb, show: Callable[[Result], Any], send: Callable[[Any], None]) -> None:
        self._verb, self._show, self._send = verb, show, send
        self._look: Callable[[], Result | None] | None = None
        self._progress = Progress(None, None, 0)
        self._started, self._over, self._sending = perf_counter(), threading.Event(), threading.Lock()

    def __call__(self, progress: Progress) -> None:
        self._progress = progress

    def offer(self, look: Callable[[], Result | None]) -> None:
        self._look = look

    def _best_so_far(self) -> Result | None:
        result = self._look and self._look()
        return result and self._verb.so_far(result)

    def _pulse(self, progress: Progress) -> Pulse:
        value, bound = (None if own is None else as_float(own) for own in (progress.value, progress.bound))
        proved = "" if progress.bound is None else self._verb.proved(progress.bound)
        return Pulse(round(perf_counter() - self._started, 2), value, bound, proved)

    def _send_in_time(self, message: Any) -> None:
        with self._sending:
            if not self._over.is_set():
                self._send(message)

    def _watch(self) -> None:
        heard, seen, shown, rested = self._progress, None, None, 0.0
        while not self._over.wait(_BEAT):
            if self._progress is not heard:
                self._send_in_time(self._pulse(heard := self._progress))
            is_better = heard.value is None or heard.value != shown
            if self._look is not seen and is_better and (began := perf_counter()) >= rested:
                seen, shown, spent = self._look, heard.value, thread_time()
                if (result := self._best_so_far()) is not None:
                    self._send_in_time(self._show(result))
                rested = began + (thread_time() - spent) / _SHARE

    def run(self, settings: dict[str, Any]) -> None:
        threading.Thread(target=self._watch, daemon=True).start()
        result: Result | None
        try:
            with stoppable():
                result = self._verb.solve(**settings, progress=self)
        except KeyboardInterrupt:  # between two searches, where `solve` does not hear it
            if (result := self._best_so_far()) is None:
                raise
        with self._sending:
            self._over.set()
        self._send(self._pulse(Progress(result.value, result.bound, 0)))
        self._send(self._show(result))
