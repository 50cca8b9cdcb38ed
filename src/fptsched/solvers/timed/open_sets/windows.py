"""When each job opens and closes for the sweep, and how many sets of done jobs there can be at a time."""

from itertools import accumulate

from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.parameters import chains


def windows(instance: Instance, latest: list[int]) -> list[tuple[int, int, int]]:
    """For each job: up to when it starts the same whenever the machine was free, or cannot start at all; when it can
    no longer start; and when no job that is open comes after it."""
    kind, rows = instance.kinds[0], list[list[int]]()
    longest = list(map(max, zip(*kind.setups.rows, strict=True))) if kind.setups and instance.early_setups else None
    for job, release in enumerate(instance.releases):
        lead = kind.calendar.work(release) - (longest[instance.families[job]] if longest else 0)
        opens = min(release, kind.calendar.end(lead)) if longest and lead >= 0 else -1 if longest else release
        ends = [instance.earliest[other][1] - 1 for other in instance.after[job] if instance.earliest[other]]
        opens = max([opens, *ends, *(rows[other][0] for other in instance.after[job])])
        rows.append([opens, *[max(opens, latest[job] - max(0, kind.times[job]))] * 2])
        for other in instance.after[job]:
            rows[other][2] = max(rows[other][2], rows[job][1])
    return [(opens, closes, frees) for opens, closes, frees in rows]


def sets_at_a_time(instance: Instance) -> float:
    rows = zip(windows(instance, instance.latest), instance.counts, strict=True)
    changes = sorted(change for (opens, _, frees), n in rows for change in ((opens, 0, n), (frees, 1, -n)))
    overlap, width = max(accumulate(change for _, _, change in changes), default=0), max(1, chains(instance))
    return min(
        2.0 ** min(overlap, 200), min(instance.copies / width + 1, 1e6) ** min(width, 50) if width < 50 else 1e60
    )
