"""A result as text for a terminal."""

from collections.abc import Iterable, Iterator
from itertools import islice

from fptsched.model.numbers import brief
from fptsched.report.timeline import Timeline

_MOST_LINES = 64
_BAR = 30


def harmless(text: str) -> str:
    """Control characters, escapes and direction marks written out, so that they do nothing."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
    )


def _name(name: str, copies: int = 1) -> str:
    name = harmless(name)
    return (name if len(name) <= 60 else f"{name[:20]}...{name[-37:]}") + f" x{copies:,}" * (copies > 1)


def _aligned(rows: list[list[str]], right: set[int]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(width) if at in right else cell.ljust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()


def _preview(names: Iterable[tuple[str, int]], total: int, room: int) -> str:
    shown: list[str] = []
    for name, copies in names:
        if (room := room - len(text := _name(name, copies)) - 2) < 0:
            break
        shown.append(text)
    return ", ".join(shown + [f"{total - len(shown):,} more"] * (len(shown) < total)) if shown else ""


def _machines(timeline: Timeline, block: str, most: int) -> Iterator[str]:
    loads = timeline.result.machines or []
    span = max((timeline.kinds[load.name].deadline or load.finish for load in loads), default=0) or 1
    tracks, rows = list(islice(timeline.tracks(), most + 1)), []
    for track in tracks[:most]:
        jobs, idle = sum(track.load.jobs.values()), round(_BAR * track.kind.ready / span)
        bar = ("." * idle + block * (round(_BAR * track.load.finish / span) - idle)).ljust(_BAR)
        size = f"{jobs:,} job{'s' * (jobs != 1)}{' each' * (track.machines > 1)}"
        names = _preview(track.load.jobs.items(), len(track.load.jobs), 44 if most == _MOST_LINES else most)
        rows.append([_name(track.label), bar, timeline.moment(track.load.finish), size, names])
    yield from _aligned(rows, {2, 3})
    if len(tracks) > most:
        others = sum(load.count for load in loads) - sum(track.machines for track in tracks[:-1])
        yield f"... and {others:,} more machines; -o FILE lists all"


def _sequence(timeline: Timeline, most: int) -> Iterator[str]:
    runs, rejected, listed = timeline.result.schedule or [], timeline.result.rejected or {}, timeline.problem.machines
    rows = [["start", "end", *["machine"] * bool(listed), "job", ""]]
    for run in runs[:most]:
        remarks = [
            f"{words} {timeline.duration(time)}"
            for words, time in (("after a set-up of", run.setup), ("late by", timeline.lateness(run)))
            if time
        ]
        machine = [_name(timeline.machine_of(run))] * bool(listed)
        times = timeline.moment(run.start), timeline.moment(run.end)
        rows.append([*times, *machine, _name(run.job, run.count), ", ".join(remarks)])
    yield from _aligned(rows, {0, 1}) if runs else ["No job is scheduled."]
    if len(runs) > most:
        yield f"... and {len(runs) - most:,} more; -o FILE lists all"
    if rejected and timeline.problem.kind == "selection":
        yield f"\nLeft out ({sum(rejected.values()):,}): {_preview(rejected.items(), len(rejected), max(400, most))}"
    elif rejected:
        yield f"\nRejected ({sum(rejected.values()):,}):"
        shown = islice(rejected.items(), most)
        yield from _aligned(
            [[" " + _name(name, n), f"penalty {brief((timeline.price(name) or 0) * n)}"] for name, n in shown], set()
        )
        yield from [f" ... and {len(rejected) - most:,} more"] * (len(rejected) > most)


def schedule_lines(timeline: Timeline, block: str, most: int | None = _MOST_LINES) -> Iterator[str]:
    """Up to `most` entries, or all."""
    most = 1 << 60 if most is None else most
    return _sequence(timeline, most) if timeline.result.machines is None else _machines(timeline, block, most)


def render(timeline: Timeline, block: str = "█") -> str:
    result = timeline.result
    figures = [
        f"{name} {timeline.amount(value)}"
        for name, value in ((timeline.goal, result.value), ("bound", result.bound))
        if value is not None
    ]
    lines = [f"{result.status}: {', '.join(figures) or 'no schedule'}  ({result.method}, {result.seconds:.2f} s)"]
    lines.append(harmless(f"{timeline.verdict()} {result.reason or ''}"))
    if split := timeline.cost_split():
        lines.append(f"Cost: {split}.")
    if result.value is not None:
        lines += ["", *schedule_lines(timeline, block)]
    return "\n".join(lines) + "\n"
