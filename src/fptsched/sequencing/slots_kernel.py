"""Slots, the pairs of a job and a start: how they are listed, and the best paths through them."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Bytes, Index, Ints, Ints2, entry
from fptsched.sequencing.curves_kernel import LATEST, RELEASE, TIME, cost_at


@entry
def list_slots(
    jobs: Ints2,
    curves: Ints2,
    times: Ints,
    by_release: Ints,
    classes: Ints,
    keep: int,
    first: Ints,
    target: Index,
    job: Index,
    cost: Ints,
    stop: Ints,
) -> int:
    """Slots first[a]:first[a + 1] start at times[a]. Of each class of optional jobs, the `keep` cheapest stay.

    That is the kernel: with one length and room for `keep` optional jobs, one of those is always free.
    Ties go to the lower job. Jobs of a negative class all stay. Returns the number of slots.
    """
    kinds = len(jobs) + 1
    active, ends = np.zeros(len(jobs), np.int64), np.zeros(len(jobs), np.int64)
    opened, filled, touched = np.zeros(kinds, np.int64), np.zeros(kinds, np.int64), np.zeros(kinds, np.int64)
    room, class_end = np.zeros(kinds, np.int64), np.zeros(kinds, np.int64)
    for j in range(len(jobs)):
        if classes[j] >= 0:
            room[classes[j]] = keep
    for kind in range(1, kinds):
        opened[kind] = opened[kind - 1] + room[kind - 1]
    best_job, best_cost = np.zeros(opened[kinds - 1] + 1, np.int64), np.zeros(opened[kinds - 1] + 1, WHOLE)
    count = arrived = live = 0
    for at in range(len(times)):
        first[at], now = count, times[at]
        while arrived < len(jobs) and jobs[by_release[arrived], RELEASE] <= now:
            active[live] = by_release[arrived]
            arrived, live = arrived + 1, live + 1
        kept = seen = 0
        for position in range(0 if stop[0] else live):
            j = active[position]
            end, kind = now + jobs[j, TIME], classes[j]
            if end > jobs[j, LATEST]:
                continue
            active[kept] = j
            kept += 1
            to = max(at, ends[j] if kind < 0 else class_end[kind])
            while to + 1 < len(times) and times[to] < end:
                to += 1
            if kind < 0:
                ends[j] = to
            else:
                class_end[kind] = to
            if times[to] != end:
                continue
            price = cost_at(jobs, curves, j, end)
            if kind < 0:
                target[count], job[count], cost[count] = to, j, price
                count += 1
                continue
            if filled[kind] == 0:
                touched[seen] = kind
                seen += 1
            place = opened[kind] + filled[kind]
            while place > opened[kind] and (best_cost[place - 1], best_job[place - 1]) > (price, j):
                if place < opened[kind] + keep:
                    best_cost[place], best_job[place] = best_cost[place - 1], best_job[place - 1]
                place -= 1
            if place < opened[kind] + keep:
                best_cost[place], best_job[place] = price, j
            filled[kind] = min(keep, filled[kind] + 1)
        live = kept
        for position in range(seen):
            kind = touched[position]
            for place in range(opened[kind], opened[kind] + filled[kind]):
                target[count], job[count], cost[count] = class_end[kind], best_job[place], best_cost[place]
                count += 1
            filled[kind] = 0
    first[len(times)] = count
    return count


def relax(labels: Ints2, at: int, value: int, tag: int, source: int) -> None:
    """A row of labels is (best, its tag, second best with another tag, and where each came from)."""
    if value < labels[at, 0]:
        if tag != labels[at, 1]:
            labels[at, 2], labels[at, 4] = labels[at, 0], labels[at, 3]
        labels[at, 0], labels[at, 1], labels[at, 3] = value, tag, source
    elif value < labels[at, 2] and tag != labels[at, 1]:
        labels[at, 2], labels[at, 4] = value, source


def clear(labels: Ints2, at: int, never: int) -> None:
    labels[at, 0], labels[at, 1], labels[at, 2] = never, -1, never


@entry
def best_path(
    first: Ints,
    target: Index,
    job: Index,
    cost: Ints,
    final: Bytes,
    idle: bool,
    single: Ints,
    price: Ints,
    never: int,
    labels: Ints2,
    path: Ints,
) -> int:
    """The cheapest path at cost less price, with no single job twice in a row. Returns its length, or -1.

    Its jobs go to `path`, last first, and its value to the last row of `labels`. single[j] is j, or -2.
    """
    points = len(first) - 1
    for at in range(points + 1):
        clear(labels, at, never)
    labels[0, 0], labels[0, 3] = 0, -1
    for at in range(points):
        best, tag, second = labels[at, 0], labels[at, 1], labels[at, 2]
        if best > never >> 1:
            continue
        if final[at]:
            relax(labels, points, best, -1, at)
        if idle and at + 1 < points:
            relax(labels, at + 1, best, -1, -2)
        for slot in range(first[at], first[at + 1]):
            j, to = job[slot], target[slot]
            value = (second if single[j] == tag else best) + cost[slot] - price[j]
            if value < labels[to, 2]:
                relax(labels, to, value, j, slot)
    if labels[points, 0] > never >> 1:
        return -1
    at, length, barred = labels[points, 3], 0, -2
    while at > 0:
        slot = labels[at, 4 if labels[at, 1] == barred else 3]
        at, barred = at - 1, -2
        if slot >= 0:
            path[length], barred = job[slot], single[job[slot]]
            length += 1
            while first[at] > slot:
                at -= 1
    return length


@entry
def prune(
    first: Ints,
    target: Index,
    job: Index,
    cost: Ints,
    final: Bytes,
    idle: bool,
    single: Ints,
    price: Ints,
    never: int,
    labels: Ints2,
    behind: Ints2,
    cutoff: int,
) -> int:
    """Drop the slots whose best path reaches `cutoff`, given the labels of `best_path`. Returns those left."""
    points = len(first) - 1
    for at in range(points - 1, -1, -1):
        clear(behind, at, never)
        if final[at]:
            relax(behind, at, 0, -1, 0)
        if idle and at + 1 < points:
            relax(behind, at, behind[at + 1, 0], -1, 0)
        for slot in range(first[at], first[at + 1]):
            j, to = job[slot], target[slot]
            value = behind[to, 2 if behind[to, 1] == single[j] else 0] + cost[slot] - price[j]
            if value + labels[at, 2 if labels[at, 1] == single[j] else 0] < cutoff:
                relax(behind, at, value, j, 0)
            else:
                job[slot] = -1
    count = 0
    for at in range(points):
        start, first[at] = first[at], count
        for slot in range(start, first[at + 1]):
            if job[slot] >= 0:
                target[count], job[count], cost[count] = target[slot], job[slot], cost[slot]
                count += 1
    first[points] = count
    return count
