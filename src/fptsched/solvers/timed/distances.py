"""What links alone imply: the least distances between starts and ends, and cycles that ask for more than they allow.

Node 2j is the start of job j, and node 2j + 1 its end.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

Edges = list[list[tuple[int, int]]]  # from each node: another, and the least distance to it
_PATIENCE, _LEAST_PATIENCE = 10, 1_000_000  # looks at each edge, and in all, after which what has been found must do


def components(successors: list[list[int]]) -> list[list[int]]:
    """The strongly connected ones, each before those that it leads to. Tarjan's algorithm, without recursion."""
    found, waiting, low, places = list[list[int]](), list[int](), [0] * len(successors), [-1] * len(successors)
    for root in range(len(successors) - 1, -1, -1):
        path: list[tuple[int, Iterator[int]]] = [] if places[root] >= 0 else [(root, iter(successors[root]))]
        while path:
            node, onward = path[-1]
            if places[node] < 0:
                places[node] = low[node] = len(waiting)
                waiting.append(node)
            for other in onward:
                if places[other] < 0:
                    path.append((other, iter(successors[other])))
                    break
                low[node] = min(low[node], low[other])
            else:
                path.pop()
                if low[node] == places[node]:
                    found.append(sorted(waiting[places[node] :]))
                    del waiting[places[node] :]
                    for member in found[-1]:
                        low[member] = len(successors)
                elif path:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
    return found[::-1]


def joined(nodes: int, pairs: Iterable[tuple[int, int]]) -> list[int]:
    """For each node, the number of the set that the pairs join it to, in either direction."""
    neighbours, numbers = [list[int]() for _ in range(nodes)], [0] * nodes
    for one, other in pairs:
        neighbours[one].append(other)
        neighbours[other].append(one)
    for number, members in enumerate(components(neighbours)):
        for node in members:
            numbers[node] = number
    return numbers


def _lag(lag: int, counted_so: bool, working: bool) -> int | None:
    """What a lag that is counted in one way says on the other clock. No more is worked than elapses."""
    if counted_so == working:
        return lag
    return min(lag, 0) if working else lag if lag > 0 else None


def edges_of(instance: Any, working: bool) -> Edges:
    """Among the jobs that must run, in elapsed time or on the problem's clock."""
    ties, edges = instance.ties, Edges([] for _ in range(2 * len(instance.counts)))
    for job in (job for job, penalty in enumerate(instance.penalties) if penalty is None):
        ways = instance.ways(job)
        edges[2 * job].append((2 * job + 1, max(0, instance.shortest[job])))
        steady = not instance.pausable[job] or all(
            not (way.calendar and way.time) or (working and way.calendar is ties.clock) for way in ways
        )
        if steady and ways:
            edges[2 * job + 1].append((2 * job, -max(way.time for way in ways)))
        for other in instance.after[job]:
            edges[2 * other + 1].append((2 * job, 0))
    for arc in ties.arcs:
        lag = _lag(arc.lag, arc.working, working)
        if lag is not None and instance.penalties[arc.source] is None and instance.penalties[arc.target] is None:
            edges[2 * arc.source + arc.from_end].append((2 * arc.target + arc.to_end, lag))
    return edges


def turned(edges: Edges) -> Edges:
    found = Edges([] for _ in edges)
    for node, own in enumerate(edges):
        for other, lag in own:
            found[other].append((node, lag))
    return found


def _cycle(parents: dict[int, int], nodes: Iterable[int]) -> list[int]:
    seen: dict[int, int] = {}
    for root in nodes:
        node, path = root, list[int]()
        while node in parents and node not in seen:
            seen[node] = root
            path.append(node)
            node = parents[node]
        if node in path:
            return path[path.index(node) :][::-1]
    return []


def raise_along(edges: Edges, values: list[int]) -> list[int]:
    """Raise the values until every edge holds. Returns the nodes of a cycle that prevents it, if it meets one."""
    patience = _LEAST_PATIENCE + _PATIENCE * sum(map(len, edges))
    for members in components([[other for other, _ in own] for own in edges]):
        inside, queue, parents, visits = set(members), deque(members), dict[int, int](), 0
        queued = set(members)
        while queue and patience > 0:
            queued.remove(node := queue.popleft())
            patience, visits = patience - len(edges[node]), visits + 1
            for other, lag in edges[node]:
                if values[node] + lag > values[other]:
                    values[other] = values[node] + lag
                    if other in inside:
                        parents[other] = node
                    if other in inside and other not in queued:
                        queued.add(other)
                        queue.append(other)
            if visits % (2 * len(members)) == 0 and (cycle := _cycle(parents, members)):
                return cycle
    return []


def contradiction(instance: Any) -> list[int]:
    """Jobs that must run, in the order of a cycle of links that cannot all hold; or none."""
    for working in (False, True) if instance.ties.clock else (False,):
        if cycle := raise_along(edges_of(instance, working), [0] * (2 * len(instance.counts))):
            return list(dict.fromkeys(node // 2 for node in cycle))
    return []
