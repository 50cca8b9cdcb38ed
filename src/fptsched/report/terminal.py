"""A result as text for a terminal. Every row fits the width."""

from collections.abc import Iterable, Iterator
from itertools import islice
from textwrap import wrap

from fptsched.model.numbers import brief
from fptsched.model.problems import listed_jobs
from fptsched.model.results import Result
from fptsched.report import assignment, what_if
from fptsched.report.labels import columns, harmless, shortened, telling
from fptsched.report.timeline import Timeline

_MOST_CHANGES = 15
_MOST_LINES = 64
_ALL = 1 << 60


def aligned(rows: list[list[str]], right: set[int]) -> Iterator[str]:
    """The rows in columns, of which those in `right` are flush right."""
    widths = [max(map(columns, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - columns(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (
            gap + cell if at in right else cell + gap for at, (cell, gap) in enumerate(zip(row, gaps, strict=True))
        )
        yield "  ".join(cells).rstrip()


def _spare(rows: list[list[str]], width: int) -> int:
    """For one more column."""
    return width - sum(max(map(columns, column)) + 2 for column in zip(*rows, strict=True))


class _Listing:
    """Up to `most` rows of at most `width` columns. `advice` says how to get the rest."""

    def __init__(self, timeline: Timeline, block: str, width: int, most: int, advice: str) -> None:
        self.timeline, self.block, self.width, self.most, self.advice = timeline, block, width, most, advice
        self._telling, self.cut_short = telling(listed_jobs(timeline.problem).names if most < _ALL else ()), False

    def _name(self, name: str, copies: int = 1, room: int = 60) -> str:
        times = f" x{copies:,}" * (copies > 1)
        return shortened(harmless(self._telling(name)), _ALL if self.most == _ALL else room - len(times)) + times

    def _preview(self, names: dict[str, int], room: int) -> str:
        shown: list[str] = []
        for name, copies in names.items():
            left = len(names) - len(shown) - 1
            reserve = len(f", {left:,} more") * (left > 0)
            text = self._name(name, copies, 60 if shown else min(60, max(8, room - reserve)))
            if columns(text) + reserve > room:
                break
            shown, room = [*shown, text], room - columns(text) - 2
        self.cut_short = self.cut_short or len(shown) < len(names)
        return ", ".join(shown + [f"{len(names) - len(shown):,} more"] * (len(shown) < len(names))) if shown else ""

    def _rest(self, count: int, what: str = "") -> list[str]:
        self.cut_short = self.cut_short and count <= 0
        return [f"... and {count:,} more{what}; {self.advice}"] * (count > 0)

    def _with_names(self, rows: list[list[str]], jobs: Iterable[dict[str, int]], right: set[int]) -> Iterator[str]:
        room = _spare(rows, self.width)
        return aligned([[*row, self._preview(own, room)] for row, own in zip(rows, jobs, strict=True)], right)

    def _machines(self) -> Iterator[str]:
        timeline, loads, size = self.timeline, self.timeline.result.machines or [], min(30, self.width // 4)
        measures = [shortened(harmless(name), 20) for name in assignment.measures(timeline)][: self.width // 25]
        size = 0 if timeline.is_timeless else size // 3 if measures else size
        span = max((timeline.kinds[load.name].deadline or load.finish for load in loads), default=0) or 1
        tracks, rows = list(islice(timeline.tracks(), self.most)), []
        for track in tracks:
            jobs, idle = sum(track.load.jobs.values()), round(size * track.kind.ready / span)
            bar = ("." * idle + self.block * (round(size * track.load.finish / span) - idle)).ljust(size)
            count = f"{jobs:,} job{'s' * (jobs != 1)}{' each' * (track.machines > 1)}"
            rows.append(
                [shortened(harmless(track.label), self.width // 3), bar, timeline.moment(track.load.finish), count]
            )
            rows[-1][2] *= not timeline.is_timeless
            totals = zip(measures, assignment.totals(timeline, track), strict=False)
            rows[-1] += [brief(total) for _, total in totals]
        heads = [["", "", "ends", "", *measures]] * bool(measures)
        held = [dict[str, int]() for _ in heads] + [track.load.jobs for track in tracks]
        yield from self._with_names(heads + rows, held, set(range(2, 4 + len(measures))))
        yield from self._rest(sum(load.count for load in loads) - sum(track.machines for track in tracks), " machines")

    def _moves(self) -> Iterator[str]:
        if moves := list(assignment.moves(self.timeline)):
            yield from ("", f"Moves ({sum(move.copies for move in moves):,}):")
            room = min(60, self.width // 4)
            rows = [
                [
                    " " + self._name(move.job, move.copies, room),
                    *(
                        f"{word} {shortened(harmless(name), room)}"
                        for word, name in (("from", move.source), ("to", move.target))
                    ),
                ]
                for move in moves[: self.most]
            ]
            yield from aligned(rows, set())
            yield from self._rest(len(moves) - self.most)

    def _cuts(self) -> Iterator[str]:
        """The cutting list: each pattern, how many times, and its offcut."""
        timeline, loads = self.timeline, self.timeline.result.machines or []
        rows, left = [["times", "stock" if timeline.problem.machines else timeline.noun, "offcut"]], " " * 2
        for load in loads[: self.most]:
            name = shortened(harmless(load.name), self.width // 4) if timeline.problem.machines else ""
            length = timeline.duration(timeline.kinds[load.name].deadline or 0)
            rows.append([f"{load.count:,}", name or length, timeline.duration(timeline.offcut(load))])
        room, heads = _spare(rows, self.width), list(aligned(rows, {0, 2}))
        yield f"{heads[0]}{left}pieces"
        for head, load in zip(heads[1:], loads, strict=False):
            pieces = ", ".join(
                self._name(name, n, room - 1).replace(" ", "\0") for name, n in islice(load.jobs.items(), self.most)
            )
            lines = wrap(pieces, max(10, min(room, 10**6)), break_on_hyphens=False)
            self.cut_short = self.cut_short or len(load.jobs) > self.most
            yield from (
                f"{' ' * columns(head) if at else head}{left}{line}".replace("\0", " ") for at, line in enumerate(lines)
            )
        yield from self._rest(len(loads) - self.most, " patterns")

    def _runs(self) -> Iterator[str]:
        timeline, runs = self.timeline, self.timeline.result.schedule or []
        shown = runs[: self.most]
        dues = [timeline.due(timeline.jobs[run.job]) for run in shown]
        table = {
            "start": [timeline.moment(run.start) for run in shown],
            "end": [timeline.moment(run.end) for run in shown],
            "machine": [
                shortened(harmless(timeline.machine_of(run)), self.width // 6) * bool(run.machine) for run in shown
            ],
            "mode": [str(run.mode or "") for run in shown],
            "set-up": [timeline.duration(run.setup) if run.setup else "" for run in shown],
            "due": ["" if due is None else timeline.due_date(due) for due in dues],
            "early by": [timeline.duration(early) if (early := timeline.earliness(run)) else "" for run in shown],
            "late by": [timeline.duration(late) if (late := timeline.lateness(run)) else "" for run in shown],
        }
        table = {
            title: cells for title, cells in table.items() if any(cells) or (title == "late by" and timeline.has_dues)
        }
        wanted = min(16, max((len(self._name(run.job, run.count)) for run in shown), default=0))
        for title in (
            "set-up",
            "early by",
            "due",
            "mode",
            "end",
            "machine",
        ):  # in a narrow terminal, these give way to the names
            if (room := _spare([list(table), *map(list, zip(*table.values(), strict=True))], self.width)) < wanted:
                self.cut_short = table.pop(title, None) is not None or self.cut_short
        room = _spare([list(table), *map(list, zip(*table.values(), strict=True))], self.width)
        place = len(table.keys() & {"start", "end", "machine"})
        listed = [[title, *cells] for title, cells in table.items()]
        listed.insert(place, ["job", *(self._name(run.job, run.count, min(60, room)) for run in shown)])
        right = {at for at, column in enumerate(listed) if column[0] not in ("job", "machine")}
        yield from (
            aligned([list(row) for row in zip(*listed, strict=True)], right) if runs else ["No job is scheduled."]
        )
        yield from self._rest(len(runs) - self.most)

    def _rejected(self) -> Iterator[str]:
        timeline, rejected = self.timeline, self.timeline.result.rejected or {}
        if rejected and timeline.problem.kind == "selection":
            head = f"Left out ({sum(rejected.values()):,}): "
            yield from ("", head + self._preview(rejected, self.width - len(head)))
        elif rejected:
            yield from ("", f"Rejected ({sum(rejected.values()):,}):")
            rows = [
                [
                    " " + self._name(name, n, min(60, self.width // 2)),
                    f"penalty {brief((timeline.price(name) or 0) * n)}",
                ]
                for name, n in islice(rejected.items(), self.most)
            ]
            yield from aligned(rows, set())
            yield from self._rest(len(rejected) - self.most)

    def lines(self) -> Iterator[str]:
        if self.timeline.result.machines is None:
            yield from self._runs()
            yield from self._rejected()
        else:
            yield from self._cuts() if self.timeline.is_cutting else self._machines()
            yield from self._moves()
            yield from self._rejected()
        yield from [self.advice] * self.cut_short


def whole_schedule(timeline: Timeline) -> str:
    return "".join(f"{line}\n" for line in _Listing(timeline, "#", _ALL, _ALL, "").lines())


def headline(timeline: Timeline) -> str:
    result = timeline.result
    pairs = ((timeline.goal, result.value), ("bound", result.bound))
    figures = [f"{name} {timeline.amount(value)}" for name, value in pairs if value is not None]
    return f"{result.status}: {', '.join(figures) or 'no schedule'}  ({result.method}, {result.seconds:.2f} s)"


def what_if_lines(result: Result) -> list[str]:
    """None, unless it was asked for."""
    if result.what_if is None:
        return []
    rows = [[shortened(harmless(cell), 60) for cell in row] for row in what_if.rows_of(result)]
    if (more := len(rows) - _MOST_CHANGES) > 0:
        rows[_MOST_CHANGES:] = [[f"... and {more:,} more, which -o plan.xlsx lists", "", "", ""]]
    return [
        "",
        f"{what_if.TITLE}:",
        *(aligned([what_if.HEADER, *rows], set()) if rows else ()),
        what_if.note_of(result),
    ]


def render(timeline: Timeline, block: str = "█", width: int = 120, advice: str = "-o plan.csv lists all") -> str:
    lines = [headline(timeline), harmless(f"{timeline.verdict()} {timeline.reason}")]
    lines += map(harmless, timeline.origin.doubts)
    if split := timeline.cost_split():
        lines.append(f"Cost: {split}.")
    if timeline.result.value is not None:
        lines += ["", *_Listing(timeline, block, max(40, width), _MOST_LINES, advice).lines()]
    return "\n".join([*lines, *what_if_lines(timeline.result)]) + "\n"


def bare(result: Result) -> str:
    """A result that was read without its problem."""
    figures = ", ".join(
        f"{n} {brief(v)}" for n, v in (("value", result.value), ("bound", result.bound)) if v is not None
    )
    rows = [
        [brief(r.start), brief(r.end), f"{r.machine} {r.unit}" if r.machine else "", r.job]
        for r in result.schedule or ()
    ]
    rows += [[f"{load.count:,}", brief(load.finish), load.name, ", ".join(load.jobs)] for load in result.machines or ()]
    shown = [[shortened(harmless(cell), 70) for cell in row] for row in rows[:_MOST_LINES]]
    rest = [f"... and {len(rows) - _MOST_LINES:,} more; to_frame(problem) lists all"] * (len(rows) > _MOST_LINES)
    return "\n".join([f"{result.status}: {figures or 'no schedule'}", *aligned(shown, {0, 1}), *rest])
