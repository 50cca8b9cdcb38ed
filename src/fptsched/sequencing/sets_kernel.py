"""One layer of the search over sets of jobs, grown in order of completion."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Index, Ints, Ints2, entry
from fptsched.sequencing.curves_kernel import LATEST, LEAST, MOST, RELEASE, TIME, cost_at
from fptsched.sequencing.prices_kernel import paid_until

CLOCK, COST, BOUND, KEY = range(4)  # the columns of a layer's states
COUNT, STEPS, BEST_PARENT, BEST_JOB = range(4)  # the entries of `tally`


def _rest(
    jobs: Ints2, table: Ints2, ranked: Ints2, bucket: int, uses: Ints, needed: int, room: int, never: int
) -> tuple[int, int]:
    """The least net cost of the jobs still to come, and the most that one more optional job could displace.

    The second is `never` if the set cannot be completed.
    """
    total = last = 0 * never
    for position in range(len(jobs)):
        j = ranked[bucket, position]
        copies, net = jobs[j, MOST] - uses[j], table[bucket, j]
        if not jobs[j, LEAST]:
            wanted = room if net < 0 else needed
            if wanted <= 0:
                break
            copies = min(copies, wanted)
            last = net if copies else last
        if copies:
            if net >= never:
                return total, never
            total, needed, room = total + copies * net, needed - copies, room - copies
    if needed > 0 or room < 0:
        return total, never
    return total, last if room == 0 or last > 0 else 0 * last


def _better_earlier(jobs: Ints2, curves: Ints2, chain: Ints, depth: int, job: int, end: int) -> bool:
    """Whether the job would cost the set less in an earlier place. `chain` runs back to back, last first."""
    time = jobs[job, TIME]
    delay, clock = -cost_at(jobs, curves, job, end), end - time
    for place in range(min(depth, 8)):
        other = chain[place]
        if clock + time > jobs[other, LATEST]:
            break
        delay += cost_at(jobs, curves, other, clock + time) - cost_at(jobs, curves, other, clock)
        clock -= jobs[other, TIME]
        if delay + cost_at(jobs, curves, job, clock + time) < 0:
            return True
    return False


@entry
def expand(
    jobs: Ints2,
    curves: Ints2,
    origin: int,
    width: int,
    price: Ints,
    paid: Ints,
    broken: bool,
    never: int,
    table: Ints2,
    ranked: Ints2,
    keys: Ints,
    fewest: int,
    most: int,
    parents: Index,
    lasts: Index,
    offset: int,
    depth: int,
    states: Ints2,
    start: int,
    stop: int,
    buckets: Index,
    children: Ints2,
    child_parents: Index,
    child_jobs: Index,
    cutoff: Ints,
    tally: Ints,
) -> int:
    """Extend states[start:stop] by one job each way. Returns the first state left undone for lack of room.

    State i is entry offset + i of the history in `parents` and `lasts`. Of two children with the
    same set, one that is neither earlier nor cheaper is dropped. cutoff[0] is the bound at which a
    child is useless; a complete schedule lowers it to its cost less cutoff[1], and is noted in `tally`.
    """
    uses, chain = np.zeros(len(jobs), WHOLE), np.zeros(depth + 1, np.int64)
    begins, ends = np.zeros(depth + 1, WHOLE), np.zeros(depth + 1, WHOLE)
    mandatory, together = 0, True
    for j in range(len(jobs)):
        mandatory += jobs[j, LEAST]
        together &= jobs[j, RELEASE] == origin
    for index in range(start, stop):
        if tally[COUNT] + len(jobs) > len(children):
            return index
        if states[index, BOUND] >= cutoff[0]:
            continue
        clock, cost, step, owed = states[index, CLOCK], states[index, COST], offset + index, mandatory
        for size in range(depth):  # the set, in order of release
            j, step, place = lasts[step], parents[step], size
            uses[j] += 1
            owed -= jobs[j, LEAST] > 0
            while broken and place and jobs[chain[place - 1], RELEASE] > jobs[j, RELEASE]:
                chain[place] = chain[place - 1]
                place -= 1
            chain[place] = j
        gaps, busy, free = 0, 0 * clock, paid[len(paid) - 1] - paid_until(price, paid, width, clock)
        for place in range(depth if broken else 0):  # the idle time, which later jobs may still use
            release = jobs[chain[place], RELEASE] - origin
            if release > busy:
                begins[gaps], ends[gaps] = busy, release
                free += paid_until(price, paid, width, release) - paid_until(price, paid, width, busy)
                gaps += 1
            busy = max(busy, release) + jobs[chain[place], TIME]
        bucket = max(0, (clock - 1) // width)
        total, displaced = _rest(jobs, table, ranked, bucket, uses, fewest - depth, most - depth, never)
        for position in range(len(jobs)):
            j = ranked[bucket, position]
            if not jobs[j, LEAST] and cost - free + total + table[bucket, j] - displaced >= cutoff[0]:
                break  # so would all after it, which are ranked by net cost
            if uses[j] == jobs[j, MOST]:
                continue
            time, release = jobs[j, TIME], jobs[j, RELEASE] - origin
            left, spare = time, free
            for gap in range(gaps):
                if ends[gap] > release:
                    begin = max(begins[gap], release)
                    left -= ends[gap] - begin
                    spare -= paid_until(price, paid, width, ends[gap]) - paid_until(price, paid, width, begin)
            begin = max(clock, release)
            end = begin + left
            tally[STEPS] += 4 + gaps
            if (broken and release < clock and left <= 0) or end + origin > jobs[j, LATEST]:
                continue  # a job that would end inside the set belongs earlier in the order
            if together and _better_earlier(jobs, curves, chain, depth, j, end + origin):
                continue
            spare -= paid_until(price, paid, width, end) - paid_until(price, paid, width, begin if broken else clock)
            worth = cost + cost_at(jobs, curves, j, end + origin)
            if owed == (jobs[j, LEAST] > 0) and depth + 1 >= fewest and worth < cutoff[0]:
                cutoff[0], tally[BEST_PARENT], tally[BEST_JOB] = worth - cutoff[1], offset + index, j
            if depth + 1 == most:
                continue
            uses[j] += 1
            ahead, blocked = _rest(
                jobs, table, ranked, max(0, (end - 1) // width), uses, fewest - depth - 1, most - depth - 1, never
            )
            bound, key = (
                max(states[index, BOUND], worth + ahead - spare),
                (states[index, KEY] + keys[j]) & ((1 << 60) - 1),
            )
            tally[STEPS] += most
            place, child = key & (len(buckets) - 1), tally[COUNT] if bound < cutoff[0] and blocked < never else -1
            while child >= 0 and buckets[place] >= 0:
                other = buckets[place]
                if children[other, KEY] == key:
                    uses[child_jobs[other]] -= 1
                    same = uses[child_jobs[other]] >= 0
                    for sign in (-1, 1):  # take its jobs off ours, then put them back
                        step = child_parents[other]
                        for _ in range(depth):
                            uses[lasts[step]] += sign
                            same &= sign > 0 or uses[lasts[step]] >= 0
                            step = parents[step]
                    uses[child_jobs[other]] += 1
                    if same and children[other, CLOCK] <= end and children[other, COST] <= worth:
                        child = -1
                    elif same and children[other, CLOCK] >= end and children[other, COST] >= worth:
                        child = other
                        break
                place = (place + 1) & (len(buckets) - 1)
            uses[j] -= 1
            if child >= 0:
                children[child, CLOCK], children[child, COST] = end, worth
                children[child, BOUND], children[child, KEY] = bound, key
                child_parents[child], child_jobs[child], buckets[place] = offset + index, j, child
                tally[COUNT] += child == tally[COUNT]
        for place in range(depth):
            uses[chain[place]] -= 1
    return stop
