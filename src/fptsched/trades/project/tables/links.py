"""The links between tasks, from their own columns and from a table of links."""

from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.lags import KINDS, WrittenLink
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.headings import FURTHER
from fptsched.trades.project.tables.columns import bare_unit, place_of, read_waits
from fptsched.trades.project.tables.lengths import Length, Lengths, Unit
from fptsched.trades.project.tables.references import Keys, Reference, References
from fptsched.trades.project.tables.relations import split_relations
from fptsched.trades.project.tasks import Link, Project, ticks
from fptsched.trades.table import Table

_IN_WORDS = {
    "FS": "finishtostart finishstart endeanfang normalfolge nf finadebut finacomienzo",
    "SS": "starttostart startstart anfanganfang anfangsfolge af debutadebut comienzoacomienzo",
    "FF": "finishtofinish finishfinish endeende endfolge ef finafin",
    "SF": "starttofinish startfinish anfangende sprungfolge debutafin comienzoafin",
}
_PHASES = frozenset("phase stage section group workstream epic abschnitt gruppe etape lot fase etapa".split())
_KINDS = KINDS | {word.upper(): kind for kind, words in _IN_WORDS.items() for word in words.split()}


def link_kind(cell: Any) -> str | None:
    return _KINDS.get(key_of(str(cell).partition("(")[0]).upper().removeprefix("PR"))


def _kind(cell: Any) -> str:
    if (kind := link_kind(cell)) is None:
        raise InputError(f"must be FS, SS, FF or SF, not {quote(cell)}")
    return kind


def _column_of_phases(table: Table) -> int | None:
    spare = (at for at in table.spare() if key_of(table.heading_at(at)) in _PHASES)
    return table.places.get("phase", next(spare, None)) if table.role.name == "tasks" else None


def rows_named(table: Table, name: str, keys: list[Keys]) -> list[list[Reference]]:
    """What each cell of a column refers to."""
    if hints := {"unique", "wbs"}.intersection(table.title(name).words):
        keys = sorted(keys, key=lambda own: not any(hint in own.label.lower() for hint in hints))
    phases = _column_of_phases(table)
    groups = [] if phases is None else list(map(as_text, table.grid.columns[phases]))
    references = References(keys, table.texts(name), table.role.name == "tasks", groups)
    found = [own or [] for own in table.tried(name, lambda cell: references.read(as_text(cell)))]
    for row, error in ((row, own) for row, own in enumerate(found) if isinstance(own, InputError)):
        raise InputError(f"{place_of(table, row, name)}: the cell {error}")
    if phases is not None and references.saw_group:
        table.take("phase", phases)
    table.remarks[name] = f"by {references.keys.label}" * any(found)
    return found


def _column_for(table: Table, field: str, links: str) -> str:
    """A column of links may have kinds and lags of its own."""
    return own if (own := f"{field}{FURTHER}{links}") in table else field


class Linker:
    """A link that one column only names and another spells out, as in Primavera's exports, is one link."""

    def __init__(self, tasks: Table, keys: list[Keys], project: Project) -> None:
        self._tasks, self._keys, self._project = tasks, keys, project
        self._unit = bare_unit(tasks, "duration")[0] if "duration" in tasks else Unit(DAY)  # of a bare lag
        self._named: dict[tuple[int, int], Link] = {}
        self._spelt: dict[tuple[int, int], dict[object, Link]] = {}

    def _lags(self, table: Table, name: str) -> list[Length | None]:
        lengths = Lengths(self._project, table.numerals(name), bare_unit(table, name, self._unit)[0])

        def read(cell: Any) -> Length:
            length = lengths.read(as_text(cell).lstrip("+-− ") or cell)
            return length._replace(seconds=-length.seconds) if as_text(cell)[0] in "-−" else length

        return table.each(name, read)

    def _lag(self, link: WrittenLink, source: int) -> Length:
        if link.is_share:
            task = self._project.tasks[source]
            return Length(ticks(link.lag * task.duration), link.elapsed or task.elapsed)
        unit = self._unit if link.unit is None else Unit(link.unit, link.elapsed)
        return Length(ticks(unit.length(link.lag, self._project)), unit.elapsed and bool(link.lag))

    def _add(self, table: Table, name: str, pairs: list[list[tuple[int, int, WrittenLink | None]]]) -> None:
        """Each row's pairs are of source and target. The row's own kind and lag serve where a pair has none."""
        is_own = not name.startswith("successors") or "predecessors" not in table
        of_kinds, of_lags = (_column_for(table, field, name) for field in ("link_type", "lag"))
        kinds = table.each(of_kinds, _kind) if is_own and of_kinds in table else [None] * len(table)
        lags = self._lags(table, of_lags) if is_own and of_lags in table else [None] * len(table)
        for row, own in enumerate(pairs):
            place = place_of(table, row, name) if own else ""
            for source, target, written in own:
                if not (written or kinds[row] or lags[row]):
                    self._named.setdefault((source, target), Link(source, place=place))
                    continue
                lag = self._lag(written, source) if written and written.lag else lags[row] or Length(0)
                link = Link(source, written.kind if written else kinds[row] or "FS", *lag, place)
                self._spelt.setdefault((source, target), {}).setdefault(link[:4], link)

    def read_columns(self) -> None:
        table = self._tasks
        for name in table.all_of("predecessors"):
            rows = enumerate(rows_named(table, name, self._keys))
            self._add(table, name, [[(own.row, row, own.link) for own in found] for row, found in rows])
        for name in table.all_of("successors"):
            rows = enumerate(rows_named(table, name, self._keys))
            self._add(table, name, [[(row, own.row, own.link) for own in found] for row, found in rows])
        if "from_node" in table and "to_node" in table:
            self._read_nodes(table)
        if "relations" in table:
            self._read_relations(table)
        idle = [] if "predecessors" in table or "successors" in table else ["link_type", "lag"]
        idle += [] if "from_node" in table and "to_node" in table else ["from_node", "to_node"]
        for name in filter(table.__contains__, idle):
            table.release(name)

    def _read_nodes(self, table: Table) -> None:
        """In an arrow diagram, a task follows those that end at the node where it begins."""
        ending: dict[str, list[int]] = {}
        for row, node in enumerate(table.texts("to_node")):
            ending.setdefault(node, []).append(row)
        nodes = enumerate(table.texts("from_node"))
        self._add(
            table, "from_node", [[(own, row, None) for own in ending.get(node, ()) if node] for row, node in nodes]
        )

    def _read_relations(self, table: Table) -> None:
        place, cells = table.places["relations"], table.cells("relations")
        sides = [split_relations(cell) or ("", "") for cell in cells]
        for side, step in enumerate((1, -1)):
            table.grid.rewrite(place, [own[side] for own in sides])
            rows = enumerate(rows_named(table, "relations", self._keys))
            pairs = [[(*(own.row, row)[::step], own.link) for own in found] for row, found in rows]
            self._add(table, "relations", pairs)  # type: ignore[arg-type]
        table.grid.rewrite(place, cells)

    def read_table(self, table: Table) -> None:
        rows = zip(*(rows_named(table, name, self._keys) for name in ("predecessor", "successor")), strict=True)
        pairs = [[(first.row, then.row, first.link) for first in before for then in after] for before, after in rows]
        self._add(table, "predecessor", pairs)

    def finish(self) -> None:
        """A plain link stays beside another that the same column spells out. A task's wait holds for all after it."""
        waits = read_waits(self._tasks, self._project)
        for pair in sorted(self._named.keys() | self._spelt.keys()):
            links, named = list(self._spelt.get(pair, {}).values()), self._named.get(pair)
            if named and (not links or any(link.place == named.place for link in links)):
                links.append(named)
            if (wait := waits[pair[0]]) and wait.seconds and any(link.kind == "FS" for link in links):
                links.append(Link(pair[0], "FS", *wait, links[0].place))
            self._project.tasks[pair[1]].links += links
