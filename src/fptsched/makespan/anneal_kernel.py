"""Simulated annealing that looks for an assignment within given capacities."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import Floats, Ints, Ints2, entry


def _draw(state: Ints, below: int) -> int:
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return ((state[0] >> 33) & 0x7FFFFFFF) * below >> 31


@entry
def anneal(
    size: Ints2,
    slots: Ints,
    room: Ints,
    limit: int,
    weight: Floats,
    pressure: Floats,
    starts: Ints,
    options: Ints,
    home: Ints,
    state: Ints,
    hot: float,
    cold: float,
    steps: int,
) -> bool:
    """Move a job, and often a job of the receiving machine as well. True once `home` fits.

    Job j may go to options[starts[j]:starts[j + 1]]. The energy is the weighted load, which keeps
    jobs where they are cheap, plus each overload times its machine's `pressure`, which adapts.
    """
    jobs, machines = size.shape
    over, free = np.zeros(machines, np.int64), np.zeros(machines, np.int64)
    members, count = np.zeros((machines, jobs), np.int32), np.zeros(machines, np.int64)
    place = np.zeros(jobs, np.int64)
    for k in range(machines):
        over[k], free[k] = -room[k], limit
    for j in range(jobs):
        k = home[j]
        over[k] += size[j, k]
        free[k] -= slots[j]
        members[k, count[k]], place[j] = j, count[k]
        count[k] += 1
    late = 0
    for k in range(machines):
        late += over[k] > 0
    luck = np.zeros(1024)
    period = 20 * jobs + 1000
    for step in range(steps):
        if late == 0:
            return True
        if step % period == 0:
            heat = hot * (cold / hot) ** (step / steps)
            for k in range(0 if step % (8 * period) else 1024):
                luck[k] = -heat * np.log((k + 0.5) / 1024)
            for k in range(machines):
                pressure[k] = min(pressure[k] * 1.03, 30.0) if over[k] > 0 else max(pressure[k] * 0.99, 0.5)
        j = _draw(state, jobs)
        a, b = home[j], options[starts[j] + _draw(state, starts[j + 1] - starts[j])]
        if a == b:
            continue
        change_a, change_b, change_c, c, i = -size[j, a], size[j, b], 0, b, -1
        style = _draw(state, 8) if count[b] else 0
        if style:
            i = members[b, _draw(state, count[b])]
            c = a if style < 5 else options[starts[i] + _draw(state, starts[i + 1] - starts[i])]
            if c == b or size[i, c] < 0 or free[b] + slots[i] < slots[j] or free[c] + slots[j] * (c == a) < slots[i]:
                continue
            change_b -= size[i, b]
            if c == a:
                change_a += size[i, a]
            else:
                change_c = size[i, c]
        elif free[b] < slots[j]:
            continue
        rise = 0.0
        for k, change in ((a, change_a), (b, change_b), (c, change_c)):
            rise += weight[k] * (change + pressure[k] * (max(over[k] + change, 0) - max(over[k], 0)))
        if rise > luck[_draw(state, 1024)]:
            continue
        for job, k in ((j, b), (i, c)):
            if job >= 0:
                source = home[job]
                late -= int(over[source] > 0) + int(over[k] > 0)
                over[source] -= size[job, source]
                over[k] += size[job, k]
                late += int(over[source] > 0) + int(over[k] > 0)
                free[source] += slots[job]
                free[k] -= slots[job]
                count[source] -= 1
                last = members[source, count[source]]
                members[source, place[job]], place[last] = last, place[job]
                members[k, count[k]], place[job], home[job] = job, count[k], k
                count[k] += 1
    return late == 0
