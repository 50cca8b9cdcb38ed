"""The results file of a batch: what it already answers, and appending to it.

The index of ids lives in a temporary database on disk, so memory does not grow with the batch.
"""

import json
import os
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from fptsched.batch.tasks import Task, digest
from fptsched.formats.atomic import replacing
from fptsched.model.errors import InputError

# Windows cannot replace a file that is open without FILE_SHARE_DELETE, which Python's `open` never sets.
# Elsewhere the file stays open, and so locked, until its successor is in place.
_OPEN_FILES_STAY = sys.platform == "win32"


def _lock(stream: BinaryIO, path: str) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another batch is writing to it") from None


class Journal:
    """A result's fingerprint is a digest of its problem and method, a dash, and one of the time limit and gap."""

    def __init__(self, path: str, tasks: Iterable[Task], settings: dict[str, Any]) -> None:
        self._path, self._method = path, settings["method"]
        self._effort = digest([settings["time_limit"], settings["gap"]])[:8]
        self._index = sqlite3.connect("")
        self._index.execute("create table task (position integer primary key, name text unique, digest text, done int)")
        self.total = self.kept = 0
        for position, task in enumerate(tasks):
            row = "insert or ignore into task values (?, ?, ?, 0)"
            for name in (
                task.name,
                json.dumps(task.place),
                json.dumps(f"{task.place}#{position}"),
            ):  # an id that is taken gives way to the place
                if self._index.execute(row, (position, name, self._fingerprint(task))).rowcount:
                    break
            self.total += 1
        self._stream = self._open()
        try:
            if sum(not keep for _, keep in self._lines()):
                with replacing(path) as fresh:
                    fresh.writelines(line for line, keep in self._lines() if keep)
                    if _OPEN_FILES_STAY:
                        self._stream.close()
                self._stream.close()
                self._stream = self._open()
        except BaseException:
            self.close()
            raise
        self.kept = self._index.execute("select count(*) from task where done").fetchone()[0]

    def _open(self) -> BinaryIO:
        stream = open(self._path, "ab")
        try:
            _lock(stream, self._path)
        except InputError:
            stream.close()
            raise
        return stream

    def _fingerprint(self, task: Task) -> str:
        return f"{digest([task.digest, self._method])}-{self._effort}"

    def _lines(self) -> Iterator[tuple[bytes, bool]]:
        """Each line, and whether it stays: a result that still stands, or any line of a problem outside this batch."""
        self._index.execute("update task set done = 0")
        with open(self._path, "rb") as stream:
            for number, line in enumerate(stream, 1):
                if not line.strip() or (
                    not line.endswith(b"\n") and (line.startswith(b'{"id": ') or b'{"id": '.startswith(line))
                ):
                    yield line, False
                    continue
                try:
                    entry = json.loads(line, parse_float=str, parse_int=lambda text: int(text[:4000]))
                    name, result = json.dumps(entry["id"]), entry["result"] if "error" not in entry else {}
                    fingerprint, status = str(result.get("fingerprint")), result.get("status")
                except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
                    raise InputError(
                        f"{self._path}: line {number} is not a batch result, so the file is left alone"
                    ) from None
                found = self._index.execute("select digest, done from task where name = ?", (name,)).fetchone()
                final = status in ("optimal", "infeasible")  # more time would change nothing
                stands = (
                    found
                    and not found[1]
                    and (found[0] == fingerprint or (final and found[0][:24] == fingerprint[:24]))
                )
                if stands:
                    self._index.execute("update task set done = 1 where name = ?", (name,))
                yield line, found is None or bool(stands)

    def missing(self, tasks: Iterable[Task]) -> Iterator[Task]:
        """Of the same tasks again, those without a result, with their final ids and their fingerprints as digests."""
        for position, task in enumerate(tasks):
            found = self._index.execute("select name from task where position = ? and not done", (position,)).fetchone()
            if found:
                yield task._replace(name=found[0], digest=self._fingerprint(task))

    def append(self, line: str) -> None:
        self._stream.write(line.encode())
        self._stream.flush()

    def close(self) -> None:
        self._index.close()
        if not self._stream.closed:
            with self._stream:
                os.fsync(self._stream.fileno())
