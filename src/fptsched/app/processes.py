"""A process for each job, so that a crash or a huge file takes nothing else down, and a stale search can be killed."""

import _thread
import asyncio
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from fptsched import __version__
from fptsched.app.messages import STOPPED_EARLY, Failed
from fptsched.model.errors import InputError, quote

_LONGEST_FOLDER = 68  # bytes. The fork server listens on a socket in it, and the path of a socket is short
_JOBS = "fptsched.app.work.jobs"


class Line:
    """A working process's line to the server. A request to stop interrupts its main thread, as Ctrl-C would."""

    def __init__(self, connection: Any) -> None:
        self._connection, self._lock = connection, threading.Lock()

    def send(self, message: object) -> None:
        with self._lock, suppress(OSError):  # the server may have gone
            self._connection.send(message)

    def listen(self) -> None:
        with suppress(EOFError, OSError):
            while self._connection.recv():
                _thread.interrupt_main()
        os._exit(1)  # the server has gone


def _failure(error: BaseException) -> Failed:
    if isinstance(error, InputError):
        return Failed(str(error))
    if isinstance(error, MemoryError):
        return Failed("There is not enough memory for these files.")
    if isinstance(error, KeyboardInterrupt):
        return STOPPED_EARLY
    return Failed(f"This is a bug in fptsched {__version__}; please report it, with the files: {quote(error)}")


def _work(connection: Connection, name: str, arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # until a search begins, which is what Stop is for
    line = Line(connection)
    threading.Thread(target=line.listen, daemon=True).start()
    try:
        getattr(import_module(_JOBS), name)(line, *arguments)
    except BaseException as error:  # a library in Rust fails by a panic, which is no Exception
        line.send(_failure(error))
    line.send(None)
    os._exit(0)  # freeing a large problem, or waiting for a stopped solver, only costs time


def _context() -> Any:
    """Where it can, each process is a copy of one that has loaded the readers and solvers already."""
    has_room = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_FOLDER
    if not has_room or "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["fptsched.app.work.preloading"])
    return context


class Job:
    """Runs a function of `work/jobs.py`. `hear` gets each message on the event loop, and None after the last.

    Once the job is killed, nothing more is heard of it.
    """

    def __init__(self, name: str, arguments: tuple[Any, ...], hear: Callable[[Any], None]) -> None:
        self._hear, self._loop, self._is_killed = hear, asyncio.get_running_loop(), False
        context = _context()
        self._near, self._far = context.Pipe()
        self._process = context.Process(target=_work, args=(self._far, name, arguments), daemon=True)
        self._thread = threading.Thread(target=self._follow, daemon=True)
        self._thread.start()

    def _deliver(self, message: object) -> None:
        if not self._is_killed:
            self._hear(message)

    def _pass_on(self, message: object) -> None:
        with suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._deliver, message)

    def _follow(self) -> None:
        try:
            with self._far:
                self._process.start()
            while not self._is_killed and (message := self._near.recv()) is not None:
                self._pass_on(message)
        except (EOFError, OSError):
            self._pass_on(Failed("The process that did the planning has ended, perhaps for lack of memory."))
        self._pass_on(None)
        if self._process.pid is not None:
            self._process.kill()
            self._process.join()

    def stop(self) -> None:
        """Ask a search for the best that it has."""
        with suppress(OSError):
            self._near.send(True)

    def kill(self) -> None:
        self._is_killed = True
        if self._process.pid is not None and self._thread.is_alive():
            self._process.kill()

    def wait(self) -> None:
        self._thread.join(10)
