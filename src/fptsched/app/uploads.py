"""The copies of the user's files. They are in one private folder, which is deleted at exit."""

import os
import re
import shutil
import tempfile
from collections.abc import AsyncIterator, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fptsched.formats.sources import about, read_bytes
from fptsched.model.errors import InputError
from fptsched.model.limits import check_bytes

MOST_FILES = 50
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)  # on Windows


class Upload(NamedTuple):
    name: str
    path: Path


def plain_name(given: str) -> str:
    """The last part of a name, without what a file system or a command line would act on."""
    name = "".join(
        sign if sign.isprintable() and sign not in '<>:"|?*' else "_" for sign in re.split(r"[/\\]", given)[-1]
    )
    stem, extension = os.path.splitext(name.strip(" .").lstrip("-"))
    name = stem.encode()[:150].decode(errors="ignore") + extension[:10] or "table"
    return f"_{name}" if _DEVICES.match(name) else name


class Uploads:
    """The page knows an upload by its number alone."""

    def __init__(self) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="fptsched-"))
        self._numbers = count(1)
        self._waiting: dict[int, Upload] = {}

    def _new_path(self) -> Path:
        return self.root / str(next(self._numbers))

    async def receive(self, name: str, chunks: AsyncIterator[bytes]) -> int:
        path, size = self._new_path(), 0
        try:
            with about(name := plain_name(name)), path.open("wb") as stream:
                async for chunk in chunks:
                    check_bytes(size := size + len(chunk))
                    stream.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        self._waiting[int(path.name)] = Upload(name, path)
        return int(path.name)

    def take(self, number: object) -> Upload:
        if type(number) is not int or number not in self._waiting:
            raise InputError("that file has not arrived; drop it again")
        return self._waiting.pop(number)

    def copy_of(self, source: str) -> Upload:
        """Of a file that the command line names, or of an example's."""
        with about(source):
            (path := self._new_path()).write_bytes(read_bytes(source))
        return Upload(plain_name(source), path)

    def folder_of(self, files: Mapping[str, Path]) -> str:
        """A new folder, with just these files under these names."""
        if len(files) > MOST_FILES:
            raise InputError(f"more files than the limit of {MOST_FILES}")
        (folder := self._new_path()).mkdir()
        for name, path in files.items():
            try:
                os.link(path, folder / name)
            except OSError:  # the file system has no links
                shutil.copyfile(path, folder / name)
        return str(folder)

    def delete(self) -> None:
        shutil.rmtree(self.root, ignore_errors=True)
