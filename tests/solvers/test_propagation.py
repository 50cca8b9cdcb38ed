"""Each propagator, of the engine and of the learner, against a trial of every schedule."""

from itertools import islice, pairwise, product
from random import Random

import pytest

from fptsched.runtime.arrays import SAFE
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.solvers.timed.calendar import Calendar
from fptsched.solvers.timed.learning.literals import Formula
from fptsched.solvers.timed.learning.search_kernel import EXHAUSTED, SOLVED, TOO_LONG, Learner
from fptsched.solvers.timed.learning.solver_kernel import Solver
from fptsched.solvers.timed.learning.trail_kernel import literal
from fptsched.solvers.timed.propagation import rigid
from fptsched.solvers.timed.propagation.clashes_kernel import Clashes
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.network import Cost, Machine, Member, Moment, Network, Option, Resource, Task
from fptsched.solvers.timed.propagation.path_kernel import Path
from fptsched.solvers.timed.propagation.rivals import order_rivals
from fptsched.solvers.timed.shop_kernel import Calendars
from fptsched.solvers.timed.ties import Way
from tests.naive import checks, networks

MOST_SCHEDULES = 120
RULES = [
    "arcs",
    "arcs clauses",
    "machines",
    "machines zeros arcs",
    "machines options",
    "machines setups",
    "machines setups options",
    "pools",
    "pools arcs",
    "pools options zeros",
    "pools options off",
    "options supplies",
    "options windows off machines",
]


def _cases(rules, count, size):
    """Networks with few enough schedules to list."""
    for seed in range(count):
        random = Random(f"{rules}{seed}")
        network, off = networks.make(random, rules.split(), size)
        if len(found := list(islice(networks.schedules(network, off), MOST_SCHEDULES))) < MOST_SCHEDULES:
            yield random, network, off, found


def _engine(network, off=()):
    backend = Backend(SAFE, Budget())
    return Engine(backend, network, Calendars(backend, [Calendar(off)], network.far))


def _allows(ranges, values):
    return all(ranges.least(point) <= value <= ranges.most(point) for point, value in values.items())


def _descend(random, engine, network, found):
    """Down a random branch, no schedule is lost; and what is left at its end is one."""
    ranges, holds = engine.ranges, engine.settle()
    points = sorted({*network.gates, *(task.start.point for task in network.tasks)})
    while holds and (undecided := [point for point in points if ranges.width(point)]):
        assert all(_allows(ranges, values) for values in found)
        point, sign = random.choice(undecided), random.choice([1, -1])
        value = sign * (random.randint(ranges.least(point) + 1, ranges.most(point)) - (sign < 0))
        found = [values for values in found if sign * values[point] >= value]
        holds = engine.impose(2 * point + (sign < 0), value)
    assert len(found) == int(holds and not Clashes(engine.backend, engine).find())


@pytest.mark.parametrize("rules", RULES)
def test_the_engine_loses_no_schedule(rules):
    feasible = 0
    for random, network, off, found in _cases(rules, 50, 4 if "options" not in rules and "machines" in rules else 3):
        feasible += bool(found)
        if "arcs" in rules:
            order_rivals(network)
        for _ in range(3):
            _descend(random, _engine(network, off), network, found)
    assert feasible > 5


def _on_one_machine(*windows):
    """Of each task: its first start, its length and its last end."""
    network = Network(1_000)
    for first, length, last in windows:
        start = Moment(network.point(first, last - length))
        network.tasks.append(Task(start, Moment(start.point, length), [Option(Way(0, 0, length, None, {}), 0, start)]))
    network.machines.append(Machine([Member(at, task.start, task.end.offset) for at, task in enumerate(network.tasks)]))
    return network


@pytest.mark.parametrize(
    ("windows", "expected"),
    [
        ([(0, 4, 30), (1, 4, 11), (1, 4, 11)], (9, 26)),  # edge finding
        ([(9, 3, 40), (0, 6, 17), (1, 6, 17)], (12, 37)),  # detectable precedences
        ([(0, 2, 20), (0, 10, 25), (1, 10, 27)], (0, 15)),  # not-last
        ([(0, 4, 11), (0, 4, 11), (0, 4, 11)], None),  # overload
    ],
)
def test_the_rules_of_a_machine_narrow_the_first_task(windows, expected):
    engine = _engine(_on_one_machine(*windows))
    assert ((engine.ranges.least(1), engine.ranges.most(1)) if engine.settle() else None) == expected


@pytest.mark.parametrize("seed", range(40))
def test_costs_leave_just_the_hull_of_the_ends_that_are_cheap_enough(seed):
    random, network = Random(seed), Network(1_000)
    objective, tables = network.point(0, most := random.randint(0, 25)), []
    for _ in range(3):
        knee, slopes = random.randint(0, 5), [random.randint(-3, 3) for _ in range(2)]
        lines = [(0, knee, random.randint(0, 4) - 5 * min(0, slopes[0]), slopes[0])]
        lines += [(knee + 1, 6, random.randint(0, 4) - 6 * min(0, slopes[1]), slopes[1])]
        network.costs.append(Cost(network.point(0, 6), lines))
        tables.append([base + slope * end for since, until, base, slope in lines for end in range(since, until + 1)])
    totals = {ends: sum(map(list.__getitem__, tables, ends)) for ends in product(range(7), repeat=3)}
    cheap, engine = [ends for ends, total in totals.items() if total <= most], _engine(network)
    assert engine.settle() == bool(cheap)
    for cost, ends in zip(network.costs, zip(*cheap, strict=True), strict=False):
        assert (engine.ranges.least(cost.point), engine.ranges.most(cost.point)) == (min(ends), max(ends))
        assert engine.ranges.least(objective) == min(totals.values())


def test_the_distances_of_rigid_orders_lose_no_schedule():
    for seed in range(40):
        random, network = Random(seed), Network(200)
        network.point(0, 0)
        for point in [network.point(0, random.randint(3, 7)) for _ in range(3)]:
            for offset in random.sample([0, 3], 2):
                start, way = Moment(point, offset), Way(0, 0, random.randint(1, 3), None, {})
                network.tasks.append(Task(start, Moment(point, offset + way.time), [Option(way, 0, start)]))
        members = [Member(at, task.start, task.options[0].way.time) for at, task in enumerate(network.tasks)]
        gaps = tuple([random.randint(0, 1) for _ in range(3)] for _ in range(3))
        network.machines += [Machine(members[::2]), Machine(members[1::2], gaps)]
        network.order(Moment(3), Moment(2), random.randint(-6, 0))
        found = [{0: 1, 1: 0, 2: a, 3: b, 4: c} for a in range(8) for b in range(8) for c in range(8)]
        found = [own for own in found if all(own[at] <= network.spans[at][1] for at in own)]
        found = [own for own in found if networks.holds(network, own, [])]
        rigid.add_distances(network)
        assert len(network.distances) == 4
        for _ in range(3):
            _descend(random, _engine(network), network, found)


def test_a_restart_keeps_just_what_the_path_has_refuted():
    network = Network(100)
    one, two, three = (network.point(0, 9) for _ in range(3))
    engine = _engine(network)
    path = Path(engine.backend, 3)
    for point in (one, two, three):
        path.push(2 * point, 5, 0, 0)
    assert path.turn() and path.teach(engine.clauses) and engine.impose(2 * two, 5)
    assert engine.ranges.most(three) == 9
    assert engine.impose(2 * one, 5) and engine.ranges.most(three) == 4


def _listed_by_the_learner(network):
    """It is told to avoid each schedule that it finds, so a wrong explanation loses one."""
    backend, formula = Backend(0, Budget()), Formula(network)
    learner = Learner(backend, Solver(backend, formula), len(formula.clauses))
    for clause in formula.clauses:
        learner.require(backend.array(clause))
    learner.open()
    points = sorted({*network.gates, *(task.start.point for task in network.tasks)})
    learner.run(10**9)
    while learner.state == SOLVED:
        low = learner.trail.low.tolist()
        yield [low[2 * point] for point in points]
        other = [literal(bound, low[bound] + 1) for point in points for bound in (2 * point, 2 * point + 1)]
        learner.require(backend.array(other))
        learner.run(10**9)
    assert learner.state == EXHAUSTED


@pytest.mark.parametrize("rules", ["pools", "pools arcs", "machines options", "pools options supplies"])
def test_the_learner_lists_every_schedule(rules):
    feasible = 0
    for random, network, _, found in _cases(rules, 50, 3 if "supplies" in rules else 4 if "options" in rules else 5):
        points, feasible = (
            sorted({*network.gates, *(task.start.point for task in network.tasks)}),
            feasible + bool(found),
        )
        with checks.together(
            *random.choice([[], [], [checks.as_if_large], [checks.as_if_large], [checks.interpreted]])
        ):
            listed = sorted(_listed_by_the_learner(network))
        assert listed == sorted([values[point] for point in points] for values in found)
    assert feasible > 3


def test_the_learner_lists_every_way_to_share_out_supplies():
    listed = 0
    for seed in range(12):
        random, network = Random(seed), Network(100, supplies=[9, 9, 9])
        network.point(0, 0)
        for _ in range(6):
            gated = [Moment(network.point(0, 0, network.point(0, 1))) for _ in range(3)]
            options = [Option(Way(0, 0, 1, None, {}), None, at, random.choices(range(4), k=3)) for at in gated]
            network.tasks.append(Task(Moment(network.point(0, 0)), Moment(network.point(1, 1)), options))
        found = list(_listed_by_the_learner(network))
        assert len(found) == sum(1 for _ in networks.schedules(network, []))
        listed += len(found)
    assert listed > 100


def test_the_learner_gives_up_when_a_decision_fills_its_trail(monkeypatch):
    monkeypatch.setattr("fptsched.solvers.timed.learning.solver_kernel._LONGEST_TRAIL", 6)
    network = Network(100)
    for _ in range(8):
        network.point(0, 5)
    with checks.interpreted():
        backend = Backend(0, Budget())
        learner = Learner(backend, Solver(backend, Formula(network)), 0)
        learner.run(10**4)
    assert learner.state == TOO_LONG


@pytest.mark.parametrize("way", [1, -1])
def test_a_chain_of_rivals_needs_an_arc_for_neighbours_only(way):
    network = _on_one_machine(*[(0, 3, 100)] * 12)
    network.resources.append(Resource(3, {task: [2] for task in range(12)}))
    neighbours = list(pairwise(task.start for task in network.tasks[::way]))
    for earlier, later in neighbours:
        network.order(earlier, later, 1)
    order_rivals(network)
    assert sorted(network.arcs[11:]) == sorted((earlier.point, later.point, 3) for earlier, later in neighbours)
