"""Run a solver on a worker thread, while the calling thread keeps the clock and hears Ctrl-C."""

import atexit
import threading
from collections.abc import Callable

from fptsched.runtime.budget import Budget, Declined, Stopped

_GRACE = 0.3  # how long a solver may take to record its last bound once it is told to stop
_workers: dict[threading.Thread, Budget] = {}


@atexit.register
def _wind_down() -> None:
    """Native code must not be running while the interpreter is torn down."""
    for worker, budget in list(_workers.items()):
        budget.stop()
        if worker.is_alive():
            worker.join(10)


def supervise(
    work: Callable[[], None], budget: Budget, wake: threading.Event, report: Callable[[], None]
) -> str | None:
    """Run `work`, calling `report` whenever `wake` is set. Returns why it was stopped, if it was."""
    outcome: list[BaseException | None] = []

    def run() -> None:
        try:
            work()
            outcome.append(None)
        except BaseException as error:
            outcome.append(error.with_traceback(None) if isinstance(error, Stopped | MemoryError) else error)
        finally:
            wake.set()
            budget.close()
            _workers.pop(worker, None)

    worker = threading.Thread(target=run, name="fptsched", daemon=True)
    _workers[worker] = budget
    stopped = "time limit"
    try:
        worker.start()
        while not outcome and budget.remaining() > 0:
            wake.wait(min(budget.remaining(), 0.1))
            wake.clear()
            report()
    except KeyboardInterrupt:
        stopped = "interrupt"
    finally:
        finished = bool(outcome)
        budget.stop()
    if not finished:
        try:
            worker.join(_GRACE)
        except (KeyboardInterrupt, RuntimeError):
            stopped = "interrupt"
    error = outcome[0] if outcome else Stopped()
    if isinstance(error, Declined | MemoryError):
        cause = error.cause if isinstance(error, Declined) else "memory"
        return f"{cause}: {error}" if str(error) else cause
    if error is None or isinstance(error, Stopped):
        return None if error is None and stopped != "interrupt" else stopped
    raise error
