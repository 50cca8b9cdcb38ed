"""Two numbers that limit the sets of jobs that can be done by a given time."""

from itertools import accumulate

from fptsched.solvers.timed.instance import Instance


def overlap(instance: Instance) -> int:
    """The most copies whose windows, from earliest start to latest end, share a stretch of time."""
    windows = zip(instance.earliest, instance.latest, instance.counts, strict=True)
    changes = [pair for span, last, count in windows if span for pair in ((span[0], count), (last, -count))]
    return max(accumulate((change for _, change in sorted(changes)), initial=0))


def chains(instance: Instance) -> int:
    """Chains of precedences that cover all copies, found greedily. No more copies than that are mutually free."""
    ends, total = [0] * len(instance.counts), 0  # the chains that end at each job
    for job, (before, count) in enumerate(zip(instance.after, instance.counts, strict=True)):
        ends[job] = left = count
        for other in before:
            taken = min(left, ends[other])
            ends[other], left = ends[other] - taken, left - taken
        total += left
    return total
