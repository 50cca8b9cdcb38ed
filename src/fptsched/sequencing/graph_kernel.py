"""The graph of successive sublimation: a node is a job in a slot, and an arc lets one follow another.

Nodes are in topological order, from the source to the sink. Those of job -1 stand for waiting.
The arcs into node w come from tails[first[w]:first[w + 1]]. Labels are as in `slots_kernel`, with
the job before (or after) as the tag, so that no single job comes back within two places.
"""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import Bytes, Index, Ints, Ints2, entry
from fptsched.sequencing.curves_kernel import LATEST, RELEASE, TIME, cost_at
from fptsched.sequencing.slots_kernel import clear, relax


def _swap_is_better(jobs: Ints2, curves: Ints2, a: int, b: int, start: int, cost: int) -> bool:
    """Whether b then a, in the same stretch, beats a then b at `cost`. Ties go to the lower job first."""
    end = start + jobs[a, TIME] + jobs[b, TIME]
    if jobs[b, RELEASE] > start or end > jobs[a, LATEST]:
        return False
    swapped = cost_at(jobs, curves, b, start + jobs[b, TIME]) + cost_at(jobs, curves, a, end)
    return swapped < cost or (swapped == cost and b < a)


@entry
def connect(
    jobs: Ints2,
    curves: Ints2,
    times: Ints,
    slot_first: Ints,
    target: Index,
    slot_job: Index,
    slot_cost: Ints,
    final: Bytes,
    single: Ints,
    price: Ints,
    ahead: Ints,
    behind: Ints2,
    cutoff: int,
    first: Ints,
    tails: Index,
    job: Index,
    cost: Ints,
) -> int:
    """Build the graph from the slots, with `ahead` as scratch. Returns the nodes, or -1 if arcs overflow.

    A job starts when the one before ends, or after a wait that lasts exactly until its release.
    """
    latest_in, earlier = np.full(len(times), -1, np.int32), np.zeros(len(job), np.int32)
    nodes, arcs, wait, drained = 1, 0, 0, 0
    first[0] = first[1] = cost[0] = ahead[0] = 0
    job[0] = -1
    for at in range(len(times) + 1):
        waits = at == len(times)  # the last wait is the sink
        if not waits and at:
            for slot in range(slot_first[at], slot_first[at + 1]):
                waits |= jobs[slot_job[slot], RELEASE] == times[at]
        if waits:
            if arcs + nodes + 1 > len(tails):
                return -1
            if at < len(times) or final[0]:
                tails[arcs] = wait if at < len(times) else 0
                arcs += 1
            for point in range(drained if at < len(times) else 0, at):
                v = latest_in[point] if at < len(times) or final[point] else -1
                while v >= 0:
                    tails[arcs], v = v, earlier[v]
                    arcs += 1
            job[nodes], cost[nodes], first[nodes + 1], ahead[nodes] = -1, 0, arcs, ahead[wait]
            for arc in range(first[nodes], arcs):
                ahead[nodes] = min(ahead[nodes], ahead[tails[arc]])
            wait, drained, nodes = nodes, at, nodes + 1
        for slot in range(slot_first[min(at, len(times))], slot_first[min(at + 1, len(times))]):
            b, to = slot_job[slot], target[slot]
            if arcs + len(jobs) + 1 > len(tails):
                return -1
            if jobs[b, RELEASE] == times[at]:
                tails[arcs] = wait
                arcs += 1
            rest = slot_cost[slot] - price[b] + behind[to, 2 if behind[to, 1] == single[b] else 0]
            v = latest_in[at]
            while v >= 0:
                a = job[v]
                if a != single[b] and ahead[v] + rest < cutoff:
                    if not _swap_is_better(jobs, curves, a, b, times[at] - jobs[a, TIME], cost[v] + slot_cost[slot]):
                        tails[arcs] = v
                        arcs += 1
                v = earlier[v]
            if arcs > first[nodes]:
                best = ahead[tails[arcs - 1]]
                for arc in range(first[nodes], arcs):
                    best = min(best, ahead[tails[arc]])
                ahead[nodes] = best + slot_cost[slot] - price[b]
                job[nodes], cost[nodes], first[nodes + 1] = b, slot_cost[slot], arcs
                earlier[nodes], latest_in[to] = latest_in[to], nodes
                nodes += 1
    return nodes


@entry
def best_path(
    first: Ints, tails: Index, job: Index, cost: Ints, single: Ints, price: Ints, never: int, labels: Ints2, path: Ints
) -> int:
    """As in `slots_kernel`. The last entries of `single` and `price`, -2 and 0, serve the waits."""
    clear(labels, 0, never)
    labels[0, 0] = 0
    for w in range(1, len(job)):
        own, barred = cost[w] - price[job[w]], single[job[w]]
        best, second, tag, source, other = never, never, -1, 0, 0
        for arc in range(first[w], first[w + 1]):
            v = tails[arc]
            value = labels[v, 2] if labels[v, 1] == barred else labels[v, 0]
            if value < second:
                if value < best:
                    if job[v] != tag:
                        second, other = best, source
                    best, tag, source = value, int(job[v]), int(v)
                elif job[v] != tag:
                    second, other = value, int(v)
        labels[w, 0], labels[w, 1], labels[w, 2] = best + own, tag, second + own
        labels[w, 3], labels[w, 4] = source, other
    w, length, barred = len(job) - 1, 0, -2
    if labels[w, 0] > never >> 1:
        return -1
    while w > 0:
        if job[w] >= 0:
            path[length] = job[w]
            length += 1
        w, barred = labels[w, 4 if labels[w, 1] == barred else 3], single[job[w]]
    return length


@entry
def prune(
    first: Ints,
    tails: Index,
    job: Index,
    cost: Ints,
    single: Ints,
    price: Ints,
    never: int,
    labels: Ints2,
    behind: Ints2,
    cutoff: int,
) -> int:
    """Drop the arcs whose best path reaches `cutoff`, and the nodes cut off. `behind` follows the nodes left."""
    sink = len(job) - 1
    for w in range(sink + 1):
        clear(behind, w, never)
    behind[sink, 0] = 0
    for w in range(sink, 0, -1):
        own, barred = cost[w] - price[job[w]], single[job[w]]
        for arc in range(first[w], first[w + 1]):
            v = tails[arc]
            value = behind[w, 2 if behind[w, 1] == single[job[v]] else 0] + own
            if value + labels[v, 2 if labels[v, 1] == barred else 0] < cutoff:
                relax(behind, v, value, job[w], 0)
            else:
                tails[arc] = -1
    renamed = np.full(sink + 1, -1, np.int32)
    renamed[0], nodes, arcs, start = 0, 1, 0, 0
    for w in range(1, sink + 1):
        end = first[w + 1]
        for arc in range(start, end):
            if tails[arc] >= 0 and renamed[tails[arc]] >= 0:
                tails[arcs] = renamed[tails[arc]]
                arcs += 1
        start = end
        if arcs > first[nodes] or w == sink:
            renamed[w], job[nodes], cost[nodes], first[nodes + 1] = nodes, job[w], cost[w], arcs
            behind[nodes, 0], behind[nodes, 1], behind[nodes, 2] = behind[w, 0], behind[w, 1], behind[w, 2]
            nodes += 1
    return nodes


@entry
def track(
    first: Ints,
    tails: Index,
    job: Index,
    cost: Ints,
    single: Ints,
    price: Ints,
    never: int,
    behind: Ints2,
    cutoff: int,
    roles: Ints,
    moves: Ints2,
    needs: Ints,
    new_first: Ints,
    new_tails: Index,
    new_job: Index,
    new_cost: Ints,
    labels: Ints2,
) -> int:
    """Split each node by a small state that counts the uses of some jobs. Returns the nodes, or -1 on overflow.

    A job of role r takes state s to moves[s, r], or to -1 if that is one use too many. needs[s] has
    a bit for each role that must still come, so a state is dropped once no such node lies ahead.
    """
    sink = len(job) - 1
    coming = np.zeros(sink + 1, np.int64)
    for w in range(sink, 0, -1):
        bits = coming[w] | (1 << roles[job[w]] | 1 << 62 if job[w] >= 0 else 0)
        for arc in range(first[w], first[w + 1]):
            coming[tails[arc]] |= bits
    begin, states = np.zeros(sink + 2, np.int32), np.zeros(len(new_job), np.int32)
    heads, touched = np.full(len(moves), -1, np.int64), np.zeros(len(moves), np.int64)
    links, sources = np.zeros(1024, np.int32), np.zeros(1024, np.int32)
    clear(labels, 0, never)
    labels[0, 0] = new_first[0] = new_first[1] = new_cost[0] = 0
    new_job[0], begin[1], nodes, arcs = -1, 1, 1, 0
    for w in range(1, sink + 1):
        j, pending, seen = job[w], 0, 0
        own, barred = cost[w] - price[j], single[j]
        for arc in range(first[w], first[w + 1]):
            v = tails[arc]
            room = cutoff - own - behind[w, 2 if behind[w, 1] == single[job[v]] else 0]
            if pending + begin[v + 1] - begin[v] > len(links):
                links = np.concatenate((links, np.zeros(len(links) + len(moves), np.int32)))
                sources = np.concatenate((sources, np.zeros(len(sources) + len(moves), np.int32)))
            for copy in range(begin[v], begin[v + 1]):
                state = moves[states[copy], roles[j]] if j >= 0 else states[copy]
                if (
                    state < 0
                    or needs[state] & ~coming[w]
                    or labels[copy, 2 if labels[copy, 1] == barred else 0] >= room
                ):
                    continue
                state = 0 if w == sink else state
                if heads[state] < 0:
                    touched[seen] = state
                    seen += 1
                links[pending], sources[pending], heads[state] = heads[state], copy, pending
                pending += 1
        if nodes + seen + 1 > len(new_job) or arcs + pending > len(new_tails):
            return -1
        for position in range(max(seen, int(w == sink))):
            state = touched[position] if seen else 0
            clear(labels, nodes, never)
            link, heads[state] = heads[state], -1
            while link >= 0:
                copy, link = sources[link], links[link]
                relax(labels, nodes, labels[copy, 2 if labels[copy, 1] == barred else 0] + own, new_job[copy], 0)
                new_tails[arcs] = copy
                arcs += 1
            states[nodes], new_job[nodes], new_cost[nodes], new_first[nodes + 1] = state, j, cost[w], arcs
            nodes += 1
        begin[w + 1] = nodes
    return nodes
