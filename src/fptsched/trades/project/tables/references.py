"""How cells name other rows: by ID, WBS, name or row number, perhaps with a kind of link and a lag."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from fptsched.model.errors import InputError, quote, unknown
from fptsched.reading.cells.headings import key_of, plain
from fptsched.reading.cells.lags import WrittenLink, read_link
from fptsched.reading.cells.numerals import is_absent
from fptsched.trades.project.tables.lengths import PROJECT_UNITS
from fptsched.trades.table import Table

# Other tools' ways to write 3FS+2d: Primavera's "A10: FS 2", GanttProject's 3-FS=P2D, and "Walls (FS+2d)".
_RESPELT = [
    (re.compile(r"^[\w ]{1,30} #(\d+): .*"), r"\1"),  # OpenProject's "Task #11: Walls"
    (re.compile(r"(?i)^(?:tasks?|steps?|items?|activity|no|nr|pos|vorgang|tâches?|tareas?)\.? ?(?=#?\d)"), ""),
    (re.compile(r"(?i)(?<=\d) ?(?:kt|kalendertage?|calendar days?|jours? calendaires?|días? naturales?)$"), "ed"),
    (re.compile(r" \(https?://[^()\s]*\)$"), ""),  # Notion adds the address of the page
    (re.compile(r":\s*([FS]{2})\s+(?=\d)"), r" \1+"),
    (re.compile(r"-([FS]{2})(?:[=>]P(-?)(\d+)D)?$"), lambda found: f" {found[1]}{found[2] or '+'}{found[3] or 0}d"),
    (re.compile(r"\s*[(\[]([FS]{2}[^)\]]{0,30})[)\]]$"), r" \1"),
]
_SEPARATOR = re.compile(r"([;,\n|])")
_LOOSE_SEPARATOR = re.compile(r"\s(?:and|und|et|y)\s|[&/]")
_HYPHEN_BETWEEN_LETTERS = re.compile(r"(?<=\b[A-Z]) ?- ?(?=[A-Z]\b)")
_RANGE = re.compile(r"(\d{1,5}) ?(?:-|–|\.\.|to|bis) ?(\d{1,5})", re.ASCII)
_NUMBER_AND_KIND = re.compile(r"(\d+)([FS]{2}(?:[+-][\w. %]{1,30})?)")
_OPEN_LAG = re.compile(r"[-+−–]\s?\d+$")  # which a decimal comma may continue
_NOTHING = frozenset("0 keine keiner aucun aucune ninguna ninguno nil start".split())
_MOST_PIECES = 6  # of one name that holds separators
_SAMPLE = 1_000
SEVERAL = -1


class Reference(NamedTuple):
    """`link` is None if the cell names the row, and says no more."""

    row: int
    link: WrittenLink | None = None


@lru_cache(1 << 15)
def _key(text: str) -> str:
    text = " ".join(plain(text).split()).removeprefix("#")
    return text.lstrip("0") or "0" if text.isdigit() else text


@lru_cache(1_024)
def _kind_and_lag(text: str) -> WrittenLink | None:
    """Of what follows a number, as in 3FS+2 days. A file has few such endings."""
    link = read_link(f"1{text}", ["1"], PROJECT_UNITS)
    return link if link.to == "1" else None


class Keys:
    """One way to name the rows. `label` says which, for the user."""

    def __init__(self, label: str, texts: Iterable[str]) -> None:
        self.label = label
        self.rows: dict[str, int] = {}
        for row, key in enumerate(map(_key, texts)):
            if key:
                self.rows[key] = SEVERAL if key in self.rows else row
        self.has_commas = any("," in key for key in self.rows)  # as where a spreadsheet shows 1.2 as 1,2


def keys_of(table: Table) -> list[Keys]:
    """In the order in which they are tried. Row numbers serve only where no ID could be meant by them."""

    def of(names: list[str]) -> list[Keys]:
        return [Keys(quote(table.title(name).text), table.texts(name)) for name in names if name in table]

    ids = of(sorted(table.all_of("id"), key=lambda name: table.title(name).key in ("uniqueid", "uid", "einmaligenr")))
    others, numbers = of(["wbs", "name"]), table.grid.numbers
    if any(key.isdigit() and len(key) < 5 for keys in ids for key in keys.rows):
        return ids + others
    flat = [keys for keys in others if all(key.isdigit() for key in keys.rows)]
    counted = Keys("row number, from 1 at the first task", (str(number - numbers[0] + 1) for number in numbers))
    return [*ids, *flat, counted, *others, Keys("the sheet's row number", map(str, numbers))]


class References:
    """Reads one column. Numbers follow the one way of naming that suits the column best; words may follow any."""

    def __init__(
        self, all_keys: list[Keys], cells: list[str], own_rows: bool = True, groups: Sequence[str] = ()
    ) -> None:
        """With `own_rows`, each cell stands in the row of its position, which it cannot mean.

        `groups` has the phase of each row, or of each that begins one. A phase's name stands for all its rows.
        """
        self._groups: dict[str, list[int]] = {}
        phase = ""
        for row, group in enumerate(groups):
            self._groups.setdefault(_key(phase := group or phase), []).append(row)
        self.saw_group = False
        self._others: list[Keys] = []
        self._joins_names = any(_SEPARATOR.search(key) for keys in all_keys for key in keys.rows)
        sample = [(row if own_rows else None, cell) for row, cell in enumerate(cells) if cell][:_SAMPLE]
        misses = []
        for self.keys in all_keys:
            misses.append(sum(self._misses(cell, row) for row, cell in sample))
            if not misses[-1]:
                break
        self.keys, self._others = all_keys[misses.index(min(misses))], all_keys

    def _misses(self, cell: str, row: int | None) -> int:
        found = list(self._found(cell))
        return sum(2 if isinstance(own, str) else own.row == row for own in found)

    def __contains__(self, text: object) -> bool:
        return self.row(str(text)) is not None

    def row(self, text: str) -> int | None:
        key = _key(text)
        if not key.strip("0123456789."):
            return self.keys.rows.get(key, self.keys.rows.get(key.removesuffix(".0")))
        for keys in (self.keys, *self._others):
            if key in keys.rows:
                return keys.rows[key]
        return None

    def _one(self, text: str) -> Reference | None:
        if (row := self.row(text)) is not None:
            return Reference(row)
        text = text.strip()
        if (usual := _NUMBER_AND_KIND.fullmatch(text)) and (row := self.row(usual[1])) is not None:
            if ending := _kind_and_lag(usual[2]):
                return Reference(row, ending)
        for pattern, spelling in _RESPELT:
            text = pattern.sub(spelling, text)  # type: ignore[call-overload]
        link = read_link(text, self, PROJECT_UNITS)
        return None if (row := self.row(link.to)) is None else Reference(row, link)

    def _found(self, cell: str) -> Iterator[Reference | str]:
        """Text for what names no row. A name, or a lag of 1,5 days, may hold a comma, so the longest run counts."""
        pieces, at = _SEPARATOR.split(cell), 0
        while at < len(pieces):
            for end in range(min(len(pieces), at + 2 * self._most_pieces(pieces[at]) - 1), at + 1, -2):
                if found := self._run(pieces[at:end]):
                    yield found
                    at = end + 1
                    break
            else:
                yield from self._in_piece(pieces[at].strip())
                at += 2

    def _most_pieces(self, first: str) -> int:
        """Of one link that begins with this piece."""
        if first.strip().isdigit() and not self.keys.has_commas:
            return 1
        return _MOST_PIECES if self._joins_names else 2 if _OPEN_LAG.search(first) else 1

    def _run(self, pieces: list[str]) -> Reference | None:
        try:
            return self._one("".join(pieces))
        except InputError:  # then they are no one link
            return None

    def _in_piece(self, piece: str) -> Iterable[Reference | str]:
        try:
            if found := self._one(piece):
                return [found]
        except InputError as error:
            return [f"{error}"]
        if is_absent(piece) or key_of(piece) in _NOTHING:
            return []
        if members := not piece.isdigit() and self._groups.get(_key(piece)):
            self.saw_group = True
            return [Reference(row) for row in members]
        if (ends := _RANGE.fullmatch(piece)) and int(ends[1]) < int(ends[2]) and ends[1] in self and ends[2] in self:
            rows = (self.row(str(number)) for number in range(int(ends[1]), int(ends[2]) + 1))
            return [Reference(row) for row in rows if row is not None]
        for parts in (_LOOSE_SEPARATOR.split(piece), piece.split(), _HYPHEN_BETWEEN_LETTERS.split(piece)):
            if all(several := [self._run([part]) for part in parts]):
                return list(filter(None, several))
        return [f"has {quote(piece)}, which is no task; {self._hint(piece)}"]

    def _hint(self, piece: str) -> str:
        if piece[0].isdigit() or not self._others or len(self.keys.rows) > _SAMPLE:
            return f"tasks are known by {self.keys.label}"
        words = (key for keys in self._others for key in keys.rows if not key.isdigit())
        hint = str(unknown("task", piece, words)).rpartition("; ")[2]
        return hint if hint.endswith("?") else f"tasks are known by {self.keys.label}"

    def read(self, cell: str) -> list[Reference]:
        found = []
        for own in self._found(cell):
            if isinstance(own, str):
                raise InputError(own)
            if own.row == SEVERAL:
                raise InputError(f"has {quote(cell)}, but several tasks are called so; give each an ID of its own")
            found.append(own)
        return found
