"""Tiny networks for the propagation engine, each under a few of its rules, and all their schedules by trial."""

from itertools import combinations

from fptsched.solvers.timed.calendar import ALWAYS, Calendar
from fptsched.solvers.timed.propagation.network import Machine, Member, Moment, Network, Option, Resource, Task
from fptsched.solvers.timed.ties import Way


def _task(random, network, rules, horizon, off):
    first = random.choice([0, 0, random.randint(0, horizon // 2)])
    last = random.choice([horizon, horizon, random.randint(first + 3, horizon + 3)])
    last, shortest = max(last, first + 3), 0 if "zeros" in rules else 1

    def option(length, start):
        uses = (random.randint(0, 4), random.randint(0, 4)) if "supplies" in rules else ()
        return Option(Way(0, 0, length, Calendar(off) if off else ALWAYS, {}), None, start, uses)

    if "options" not in rules or (not off and random.random() < 0.2):
        length, offset = random.randint(shortest, 3), random.randint(-2, 2)
        start = Moment(network.point(first - offset, last - length - offset), offset)
        return Task(start, Moment(start.point, offset + length), [option(length, start)])
    start, end = Moment(network.point(first, last)), Moment(network.point(first, last))
    own = [Moment(network.point(0, last, network.point(0, 1))) for _ in range(random.randint(1, 3))]
    openings = sorted(random.sample(range(horizon), 2 * ("windows" in rules)))
    windows = tuple((opens, opens + random.randint(0, 4), opens + random.randint(2, 6)) for opens in openings)
    return Task(start, end, [option(random.randint(shortest, 3), at) for at in own], random.random() < 0.5, windows)


def _add_machine(random, network, rules):
    chosen = [(at, random.choice(task.options)) for at, task in enumerate(network.tasks) if random.random() < 0.9]
    members = [Member(at, option.start, option.way.time) for at, option in chosen]
    gaps = tuple([random.randint(0, 1) for _ in members] for _ in members) if "setups" in rules else ()
    network.machines += [Machine(members, gaps)] * bool(members)


def make(random, rules, size=4):
    """Returns the network, and the off times of its calendar."""
    horizon, network = random.randint(size + 1, 2 * size + 1 + 3 * ("off" in rules)), Network(200)
    network.point(0, 0)
    horizon = horizon if {"pools", "machines"} & set(rules) else size + 1
    off = [(begin, begin + random.randint(1, 2)) for begin in random.sample(range(horizon), 2 * ("off" in rules))]
    tasks = network.tasks = [
        _task(random, network, rules, horizon - 2 * ("supplies" in rules), off) for _ in range(size)
    ]
    for _ in range(random.randint(1, size) * ("arcs" in rules)):
        one, other = random.sample(tasks, 2)
        network.order(random.choice(one[:2]), random.choice(other[:2]), random.randint(-4, 1))
    for _ in range(random.randint(1, 2) * ("machines" in rules)):
        _add_machine(random, network, rules)
    for capacity in (random.randint(2, 4) for _ in range(random.randint(1, 2) * ("pools" in rules))):
        needs = {
            at: [random.randint(0, capacity) * bool(own.way.time) for own in task.options]
            for at, task in enumerate(tasks)
        }
        network.resources.append(Resource(capacity, needs))
    for _ in range(6 * ("clauses" in rules)):
        sides = [(random.choice(tasks).start.point, random.randint(0, 1)) for _ in range(random.randint(2, 4))]
        network.clauses.append(
            [(2 * point + side, (1 - 2 * side) * random.randint(1, horizon - 2)) for point, side in sides]
        )
    network.supplies = [random.randint(3 * size // 2, 3 * size) for _ in range(2 * ("supplies" in rules))]
    network.pack()
    return network, off


def _placings(network, task, off):
    """The values that it can give its own points; with its start, its end and the number of its option."""
    working = [moment for moment in range(60) if not any(begin <= moment < end for begin, end in off)]
    for place, option in enumerate(task.options):
        length = option.way.time
        for worked, start in enumerate(working[:20]):
            end = working[worked + length - 1] + 1 if length else start
            values = {network.gates[own.start.point]: 0 for own in task.options}
            values |= {network.gates[option.start.point]: 1, option.start.point: worked - option.start.offset}
            values |= {task.start.point: start - task.start.offset, task.end.point: end - task.end.offset}
            within = [opens <= start <= last_start and end <= last_end for opens, last_start, last_end in task.windows]
            inside = all(network.spans[point][0] <= value <= network.spans[point][1] for point, value in values.items())
            if inside and (any(within) or not within) and (task.pausable or end == start + length):
                yield values, (start, end, place)


def holds(network, values, rows):
    """As far as the tasks have been placed."""
    if any({one, other} <= values.keys() and values[one] + lag > values[other] for one, other, lag in network.arcs):
        return False
    for members, gaps, _ in network.machines:
        placed = [
            (at, values[point] + offset, length)
            for at, (_, (point, offset), length) in enumerate(members)
            if point in values
        ]
        for (one, start, length), (other, begin, time) in combinations(placed, 2):
            ahead, behind = (gaps[one][other], gaps[other][one]) if gaps else (0, 0)
            if start + length + ahead > begin and begin + time + behind > start:
                return False
    for capacity, needs in network.resources:
        for moment, _, _ in rows:
            if sum(needs[at][place] for at, (start, end, place) in enumerate(rows) if start <= moment < end) > capacity:
                return False
    for clause in network.clauses:
        if all(bound >> 1 in values and values[bound >> 1] * (-1) ** bound < value for bound, value in clause):
            return False
    uses = [task.options[place].uses for task, (_, _, place) in zip(network.tasks, rows, strict=False)]
    return all(sum(own[at] for own in uses) <= total for at, total in enumerate(network.supplies))


def schedules(network, off):
    """Each as the values of the points that count in it."""
    placings = [list(_placings(network, task, off)) for task in network.tasks]

    def extend(values, rows):
        if len(rows) == len(placings):
            yield values
            return
        for own, row in placings[len(rows)]:
            if holds(network, values | own, [*rows, row]):
                yield from extend(values | own, [*rows, row])

    return extend({0: 1, 1: 0}, [])
