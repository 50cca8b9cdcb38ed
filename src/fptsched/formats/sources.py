"""From a path or standard input to bytes, and from bytes to text."""

import codecs
import os
import re
import sys
from typing import BinaryIO

from fptsched.model.errors import InputError, quote
from fptsched.model.limits import check_bytes, check_rows

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CHUNK = 1 << 22
_SAMPLE = 200_000  # bytes from which a code page is guessed
_HEADER_LINES = 50  # allowed beyond the limit on rows, which is checked exactly once they are parsed


def _read(stream: BinaryIO) -> bytes:
    """Chunk by chunk, so that a limit is met before the rest is in memory."""
    chunks: list[bytes] = []
    size = lines = 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        check_bytes(size := size + len(chunk))
        if chunks[0][:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] not in b"[{" and chunks[0][:4] != b"PK\3\4":
            lines += max(
                chunk.count(b"\n") - chunk.count(b"\n\n") - chunk.count(b"\n\r\n"),
                chunk.count(b"\r") * (b"\n" not in chunk),
            )
            check_rows(lines - _HEADER_LINES)
    return b"".join(chunks)


def read_bytes(path: str) -> bytes:
    try:
        if path == "-":
            return _read(sys.stdin.buffer)
        check_bytes(os.path.getsize(path))
        with open(path, "rb") as stream:
            return _read(stream)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _legacy(data: bytes) -> str:
    """Western text has lone accented letters, and Cyrillic has runs of high bytes. charset-normalizer gets the rest."""
    runs = re.findall(rb"[\x80-\xff]+", data[:_CHUNK])
    if sum(len(run) > 2 for run in runs) * 4 <= len(runs) and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    high = b"".join(runs)
    if sum(byte >= 0xE0 for byte in high) * 3 > 2 * len(high) and sum(byte < 0xC0 for byte in high) * 20 < len(high):
        return "cp1251"
    from charset_normalizer import from_bytes

    # The sample ends at a line break or other low byte, which no code page uses inside a character.
    whole = re.match(rb".*[\x00-\x2f]", data[:_SAMPLE], re.S) if len(data) > _SAMPLE else None
    match = from_bytes(data if whole is None else whole[0]).best()
    if match is None:
        raise InputError("is not text in any known encoding; name one with --encoding")
    return match.encoding


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2_000]
    if 4 * head.count(0) > len(head) and marked is None:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        try:
            text = data.decode(encoding or marked or "utf-8")
        except UnicodeDecodeError:
            if encoding or marked:
                raise
            text = data.decode("utf-8", "replace")
            if len(re.findall("[^\0-\x7f]", text[:_CHUNK])) > 4 * text.count("\ufffd"):
                notes.append("a few bytes are not UTF-8, and appear as \ufffd; if names look wrong, use --encoding")
            else:
                text = data.decode(guess := _legacy(data))
                notes.append(f"it is not UTF-8, and was read as {guess}; if names look wrong, use --encoding")
    except UnicodeError as error:
        raise InputError(f"is not readable text ({error}); name its encoding with --encoding") from None
    except LookupError:
        raise InputError(f"unknown encoding {quote(encoding)}") from None
    if "\0" in text:
        raise InputError("holds a NUL byte, so it is neither a text file nor an xlsx workbook")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if text.startswith("```") and text.rstrip().endswith("```"):  # pasted from Markdown; the lines keep their numbers
        text = text[text.find("\n") :].rstrip().removesuffix("```")
    return text
