"""One layer of the search over sets of jobs, grown in order of completion."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Index, Ints, Ints2, entry
from fptsched.sequencing.curves_kernel import LATEST, LEAST, MOST, RELEASE, TIME, cost_at
from fptsched.sequencing.prices_kernel import paid_until

CLOCK, COST, BOUND, KEY, GAP_BEGIN, GAP_END = range(6)  # the columns of a layer's states
JOB, LENGTH, LEFT, END, WORTH = range(5)  # of a move; LEFT is its time beyond the set's idle stretches
KEY_MASK = (1 << 60) - 1
CLASSES = 509  # hash buckets for the moves of one state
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


def _idle_time(jobs: Ints2, chain: Ints, origin: int, gaps: Ints2) -> int:
    """The stretches that an interruptible set leaves free, whatever its priorities. Sorts `chain` by release."""
    for size in range(1, len(chain)):
        job, place = chain[size], size
        while place and jobs[chain[place - 1], RELEASE] > jobs[job, RELEASE]:
            chain[place] = chain[place - 1]
            place -= 1
        chain[place] = job
    count, busy = 0, 0 * origin
    for job in chain:
        release = jobs[job, RELEASE] - origin
        if release > busy:
            gaps[count, 0], gaps[count, 1] = busy, release
            count += 1
        busy = max(busy, release) + jobs[job, TIME]
    return count


def _outclassed(moves: Ints2, links: Ints, move: int, other: int, room: int) -> bool:
    """Whether `room` other jobs would take the very same time for less, so that one of them is always free."""
    while other >= 0 and room:
        alike = moves[other, END] == moves[move, END] and moves[other, LEFT] == moves[move, LEFT]
        if alike and moves[other, LENGTH] == moves[move, LENGTH]:
            room -= int((moves[other, WORTH], moves[other, JOB]) < (moves[move, WORTH], moves[move, JOB]))
        other = links[other]
    return room == 0


def _matters(jobs: Ints2, job: int, now: int) -> bool:
    """An optional job that can no longer end in time is of no concern to what follows."""
    return jobs[job, LEAST] > 0 or jobs[job, LATEST] >= now


def _same_jobs(
    jobs: Ints2, uses: Ints, now: int, held: int, parents: Index, lasts: Index, depth: int, parent: int, job: int
) -> bool:
    """Whether a child's jobs that matter are the `held` such jobs in `uses`: take them off, then put them back."""
    same = True
    for sign in (-1, 1):
        step, j = parent, job
        for _ in range(depth + 1):
            if _matters(jobs, j, now):
                uses[j] += sign
                held -= sign < 0
                same &= uses[j] >= 0 or sign > 0
            step, j = parents[step], lasts[step]
    return same and held == 0


def _idle_left(
    price: Ints, paid: Ints, width: int, gaps: Ints2, idle: int, since: int, until: int
) -> tuple[int, int, int]:
    """The price of the idle time in since..until, and its one stretch: (0, 0) if none, (-1, -1) if several."""
    worth = first = last = 0 * since
    for gap in range(idle):
        begin, end = max(gaps[gap, 0], since), min(gaps[gap, 1], until)
        if begin < end:
            worth += paid_until(price, paid, width, end) - paid_until(price, paid, width, begin)
            first, last = (begin, end) if last == 0 else (-1, -1)
    return worth, first, last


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
    usable: Ints,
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
    same future, one that is neither earlier nor cheaper is dropped. cutoff[0] is the bound at which a
    child is useless; a complete schedule lowers it to its cost less cutoff[1], and is noted in `tally`.
    After a set that ends in bucket b, idle time before usable[b] serves no job that is worth running.
    """
    uses, chain, gaps = np.zeros(len(jobs), WHOLE), np.zeros(depth, np.int64), np.zeros((depth + 1, 2), WHOLE)
    moves, links, heads = np.zeros((len(jobs), 5), WHOLE), np.zeros(len(jobs), np.int64), np.full(CLASSES, -1)
    mandatory, together, room = 0, True, most - depth
    for j in range(len(jobs)):
        mandatory += jobs[j, LEAST]
        together &= jobs[j, RELEASE] == origin
    for index in range(start, stop):
        if tally[COUNT] + len(jobs) > len(children):
            return index
        if states[index, BOUND] >= cutoff[0]:
            continue
        clock, cost, step, owed = states[index, CLOCK], states[index, COST], offset + index, mandatory
        for place in range(depth):
            chain[place], step = lasts[step], parents[step]
            uses[chain[place]] += 1
            owed -= jobs[chain[place], LEAST] > 0
        idle = _idle_time(jobs, chain, origin, gaps) if broken else 0
        bucket, count = max(0, (clock - 1) // width), 0
        free = paid[len(paid) - 1] - paid_until(price, paid, width, clock)  # the price of the time still to be had
        free += _idle_left(price, paid, width, gaps, idle, usable[bucket], clock)[0]
        total, displaced = _rest(jobs, table, ranked, bucket, uses, fewest - depth, room, never)
        for j in ranked[bucket]:
            if not jobs[j, LEAST] and cost - free + total + table[bucket, j] - displaced >= cutoff[0]:
                break  # so would all after it, which are ranked by net cost
            release, left = jobs[j, RELEASE] - origin, jobs[j, TIME]
            for gap in range(idle):
                left -= max(0, gaps[gap, 1] - max(gaps[gap, 0], release))
            end = max(clock, release) + left
            tally[STEPS] += 4 + idle
            if broken and release < clock and left <= 0:
                continue  # a job that would end inside the set belongs earlier in the order
            if uses[j] == jobs[j, MOST] or end + origin > jobs[j, LATEST]:
                continue
            moves[count, JOB], moves[count, LENGTH] = j, jobs[j, TIME]
            moves[count, LEFT], moves[count, END] = left, end
            moves[count, WORTH] = cost + cost_at(jobs, curves, j, end + origin)
            if not jobs[j, LEAST]:
                links[count], heads[(end + 31 * left) % CLASSES] = heads[(end + 31 * left) % CLASSES], count
            count += 1
        for move in range(count):
            j, end, worth = moves[move, JOB], moves[move, END], moves[move, WORTH]
            if owed == (jobs[j, LEAST] > 0) and depth + 1 >= fewest and worth < cutoff[0]:
                cutoff[0], tally[BEST_PARENT], tally[BEST_JOB] = worth - cutoff[1], offset + index, j
            if room == 1 or (together and _better_earlier(jobs, curves, chain, depth, j, end + origin)):
                continue
            uses[j] += 1
            row, spare, gap_begin, gap_end = max(0, (end - 1) // width), 0 * worth, -1, -1
            if broken:  # the job takes all idle time from its release on, and may leave some before it
                gaps[idle, 0], gaps[idle, 1] = clock, end
                until = jobs[j, RELEASE] - origin
                spare, gap_begin, gap_end = _idle_left(price, paid, width, gaps, idle + 1, usable[row], until)
            spare += paid[len(paid) - 1] - paid_until(price, paid, width, end)
            ahead, blocked = _rest(jobs, table, ranked, row, uses, fewest - depth - 1, room - 1, never)
            bound = max(states[index, BOUND], worth + ahead - spare)
            tally[STEPS] += most
            rivals = -1 if jobs[j, LEAST] else heads[(end + 31 * moves[move, LEFT]) % CLASSES]
            useful = bound < cutoff[0] and blocked < never and not _outclassed(moves, links, move, rivals, room)
            child, key, held, now = tally[COUNT] if useful else -1, 0, 0, -1
            if gap_end >= 0:  # the free time is known exactly, so sets that differ in past jobs alone can merge
                now, key = end + origin, (end * 40_503 + gap_end * 631 + gap_begin) & KEY_MASK
            for place in range(depth + 1 if useful else 0):
                member = chain[place] if place < depth else j
                if _matters(jobs, member, now):
                    key, held = (key + keys[member]) & KEY_MASK, held + 1
            place = key & (len(buckets) - 1)
            while child >= 0 and buckets[place] >= 0:
                other = buckets[place]
                alike = children[other, KEY] == key and (gap_end < 0 or children[other, CLOCK] == end)
                alike = alike and children[other, GAP_BEGIN] == gap_begin and children[other, GAP_END] == gap_end
                if alike and _same_jobs(
                    jobs, uses, now, held, parents, lasts, depth, child_parents[other], child_jobs[other]
                ):
                    if children[other, CLOCK] <= end and children[other, COST] <= worth:
                        child = -1
                    elif children[other, CLOCK] >= end and children[other, COST] >= worth:
                        child = other
                        break
                place = (place + 1) & (len(buckets) - 1)
            uses[j] -= 1
            if child >= 0:
                children[child, CLOCK], children[child, COST] = end, worth
                children[child, BOUND], children[child, KEY] = bound, key
                children[child, GAP_BEGIN], children[child, GAP_END] = gap_begin, gap_end
                child_parents[child], child_jobs[child], buckets[place] = offset + index, j, child
                tally[COUNT] += child == tally[COUNT]
        for move in range(count):
            heads[(moves[move, END] + 31 * moves[move, LEFT]) % CLASSES] = -1
        for place in range(depth):
            uses[chain[place]] -= 1
    return stop
