"""Each view against exhaustive optima: it proves the true bound, and nothing that is false."""

import io
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest

from fptsched import Balancing, InvalidSchedule, Job, Machine, Packing, Result, Selection, Sequencing
from fptsched.proving.tree import write_tree
from fptsched.proving.writing import GUIDES
from fptsched.runtime.budget import Budget, Stopped
from fptsched.verify.proofs.replay import HEADING, replay, view_of
from fptsched.verify.proofs.view import Unfit
from tests.naive import assignment, bins, checks, every_start, optimum, problems, tied, timed


class Counted(Budget):
    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def check(self):
        self.looks -= 1
        if self.looks < 0:
            raise Stopped


def proof_of(name, problem, bound, looks=20_000):
    """Its lines, or None."""
    stream = io.BytesIO()
    try:
        write_tree(GUIDES[name](view_of(name, problem, bound, Counted(looks))), stream)
    except (Unfit, Stopped):
        return None
    return [HEADING, claim(bound), f"view {name}", *stream.getvalue().decode().splitlines(), "end"]


def claim(bound):
    return "infeasible" if bound is None else f"bound {bound}"


def is_accepted(path, problem, bound, lines):
    path.write_text("".join(f"{line}\n" for line in lines))
    try:
        replay(problem, Result(problem.kind, "infeasible" if bound is None else "feasible", bound=bound), str(path))
    except InvalidSchedule:
        return False
    return True


def just_beyond(problem, best):
    return best + Fraction(-1 if problem.kind == "selection" else 1, 10**30)


def workshop(random):
    """Routes through three machines, some with a crew."""
    jobs = []
    for order, steps in enumerate(random.choice([(3, 3), (2, 2, 2)])):
        for step, machine in enumerate(random.sample("abc", steps)):
            after = [f"{order}.{step - 1}"] if step else []
            extra = {"release": random.choice([0, 0, 3]), "needs": {"crew": random.choice([0, 1, 2])}}
            jobs.append(Job(f"{order}.{step}", {machine: random.randint(1, 5)}, after=after, **extra))
    return Sequencing(
        jobs, "makespan", machines=list(map(Machine, "abc")), resources={"crew": random.choice([2, 3, 9])}
    )


def orders(random):
    """Such routes with due dates, sometimes with off times, and with a job that may be rejected."""
    shop = workshop(random)
    jobs = [job.changed(due=random.randint(2, 12), weight=random.choice([0, 1, 3])) for job in shop.jobs[:5]]
    jobs += [Job("extra", {"a": 1}, penalty=0)] * random.randrange(2)
    objective = random.choice(["tardiness", "tardiness", "late", "flow"])
    off = random.choice([[], [[4, 6]], [[1, 2], [7, 11]]])
    return Sequencing(jobs, objective, machines=shop.machines, resources=shop.resources, off=off)


def working_days(random):
    """Links of all kinds and a crew, under one calendar."""
    jobs = [Job("j0", random.randint(1, 3), needs={"crew": 1})]
    for at in (1, 2, 3):
        lags = {"lag": random.randint(-1, 2), "max_lag": random.choice([None, None, 4])}
        link = {"to": f"j{random.randrange(at)}", "kind": random.choice(["FS", "SS", "FF", "SF"]), **lags}
        jobs.append(Job(f"j{at}", random.randint(1, 3), needs={"crew": random.randint(0, 2)}, links=[link]))
    return Sequencing(jobs, "makespan", machines=2, resources={"crew": 2}, shifts={"every": 4, "open": [[1, 4]]})


def heads_and_tails(random):
    jobs = [
        Job(f"j{at}", random.randint(1, 6), release=random.randint(0, 12), due=random.randint(0, 9)) for at in range(6)
    ]
    return Sequencing(jobs, "max-tardiness")


def parallel(random):
    kinds = random.choice(
        [[Machine("a")], [Machine("a", 2)], [Machine("a"), Machine("b", speed=random.choice([1, 2]))]]
    )
    jobs = []
    for at in range(random.randint(2, 6)):
        own = {kind.name: random.randint(1, 4) for kind in random.choice([kinds, kinds, kinds, kinds[:1]])}
        dates = {"due": random.randint(0, 8), "deadline": random.choice([None, None, None, 12])}
        jobs.append(Job(f"j{at}", own, random.choice([1, 1, 1, 2]), weight=random.randint(0, 3), **dates))
    return Sequencing(jobs, random.choice(["tardiness", "tardiness", "completion", "late"]), machines=kinds)


def tight_bins(random):
    sizes = [random.randint(3, 12) for _ in range(7)]
    return random.choice([Packing(sizes, 17), Balancing(sizes, 3), Balancing(sizes, 2)])


def stock(random):
    """Several lengths, of which some are scarce or free."""
    kinds = [
        Machine(name, random.choice([None, 1, 2]), deadline=length, price=random.choice([0, 3, 5, length, length]))
        for name, length in zip("abc", random.sample(range(6, 20), 3), strict=True)
    ]
    cuts = [Job(f"j{at}", random.randint(2, 9), random.randint(1, 2)) for at in range(4)]
    return Packing(cuts, machines=kinds, kerf=random.choice([0, 0, Fraction(1, 2)]))


def bids(random):
    jobs = []
    for at in range(6):
        dates = {"release": random.randint(0, 6), "due": random.randint(3, 9), "deadline": random.randint(6, 16)}
        jobs.append(
            Job(f"j{at}", random.randint(1, 4), profit=random.randint(1, 9), weight=random.randint(0, 2), **dates)
        )
    return Selection(jobs, random.choice([None, 0, 2, 3]))


def unrelated(random):
    kinds = [Machine(name, ready=random.choice([0, 0, 2]), speed=random.choice([1, 1, 2])) for name in "abc"]
    return Balancing([Job(f"j{at}", {name: random.randint(1, 9) for name in "abc"}) for at in range(6)], kinds)


# A view, problems, their reference, and the share of them that it must prove.
FAMILIES = [
    ("placements", bins.awkward, bins.optimum, 1),
    ("placements", bins.in_order, bins.optimum, 1),
    ("placements", lambda random: assignment.awkward(random, 5), assignment.optimum, 1),
    ("knapsacks", unrelated, optimum.optimum, 1),
    ("knapsacks", lambda random: assignment.knapsacks(random, 6), assignment.optimum, 0.4),
    ("knapsacks", lambda random: assignment.rounded(random, 5), assignment.optimum, 0.1),
    ("subsets", lambda random: problems.sequencing(random, 5), optimum.optimum, 0.4),
    ("subsets", lambda random: problems.selection(random, 5), optimum.optimum, 0.4),
    ("lists", lambda random: timed.shop(random, 4), timed.optimum, 1),
    ("lists", lambda random: random.choice(tied.MAKERS)(random, 3), every_start.optimum, 0.9),
    ("lists", working_days, every_start.optimum, 1),
    ("shops", workshop, timed.optimum, 1),
    ("shops", working_days, every_start.optimum, 1),
    ("shops", heads_and_tails, timed.optimum, 1),
    ("shops", lambda random: tied.bottleneck(random, 3), every_start.optimum, 0.1),
    ("sums", orders, timed.optimum, 1),
    ("sums", lambda random: timed.shop(random, 4), timed.optimum, 0),
    ("patterns", tight_bins, optimum.optimum, 1),
    ("patterns", bins.awkward, bins.optimum, 0),
    ("patterns", stock, bins.optimum, 1),
    ("rejections", lambda random: problems.rejection(random, 5), optimum.optimum, 0.2),
    ("picks", bids, optimum.optimum, 1),
    ("picks", lambda random: problems.sequencing(random, 4), optimum.optimum, 0),
    ("paths", parallel, timed.optimum_of_lines, 0.8),
]


def trial(path, name, make, reference, seed, looks=600):
    """Whether the view proved the optimum."""
    random = Random(seed)
    best = reference(problem := make(random))
    false_claims = [] if best is None else [just_beyond(problem, best), None]
    for false in false_claims:
        assert proof_of(name, problem, false, looks) is None, (seed, problem, false)
    if (lines := proof_of(name, problem, best)) is None:
        return False
    assert is_accepted(path, problem, best, lines), (seed, problem)
    assert not is_accepted(path, problem, best, lines[: random.randrange(len(lines))])
    for false in false_claims:
        assert not is_accepted(path, problem, false, lines), (seed, problem)
        for changes in range(3):
            forged = [HEADING, claim(false), *mutated(random, lines[2:], changes)]
            assert not is_accepted(path, problem, false, forged), (seed, problem, forged)
    return True


def mutated(random, lines, changes):
    lines = lines.copy()
    for _ in range(changes):
        at = random.randrange(len(lines))
        word, *numbers = lines[at].split()
        nudged = " ".join([word, *(str(int(n) + random.choice([0, 1, -1, 5000])) for n in numbers if word != "view")])
        lines[at : at + 1] = random.choice([[], ["closed"], [nudged], [lines[at]] * 2, [random.choice(lines)]])
    return lines


@pytest.mark.parametrize(("name", "make", "reference", "share"), FAMILIES)
def test_the_optimum_is_proved_and_nothing_beyond_it(tmp_path, name, make, reference, share):
    proved = [trial(tmp_path / "proof", name, make, reference, seed) for seed in range(10)]
    assert sum(proved) >= share * len(proved)


@pytest.mark.parametrize(("name", "make", "reference"), [family[:3] for family in FAMILIES if family[3] >= 0.8])
def test_a_proof_of_another_problem_is_refused_unless_it_holds(tmp_path, name, make, reference):
    one, other = (make(Random(seed)) for seed in (1, 2))
    lines, best = proof_of(name, one, reference(one)), reference(other)
    if lines and best is not None:
        false = just_beyond(other, best)
        assert not is_accepted(tmp_path / "proof", other, false, [HEADING, claim(false), *lines[2:]])


@pytest.mark.parametrize(("name", "make"), [("shops", workshop), ("knapsacks", unrelated), ("paths", parallel)])
def test_uncompiled_kernels_replay_what_compiled_ones_wrote(tmp_path, name, make):
    best = checks.solve(problem := make(Random(3))).value
    lines = proof_of(name, problem, best)
    with checks.interpreted():
        assert is_accepted(tmp_path / "proof", problem, best, lines)


@pytest.mark.parametrize(("name", "make"), [("patterns", tight_bins), ("knapsacks", unrelated), ("picks", bids)])
def test_no_prices_close_a_false_claim(name, make):
    for random in map(Random, range(10)):
        problem = make(random)
        view = view_of(name, problem, just_beyond(problem, optimum.optimum(problem)), Budget())
        assert view.narrow(box := view.root())
        for top in (0, 1, 5_000, 50_000, 50_000, 1 << 38):
            count = len(view.sizes if name == "patterns" else problem.jobs)
            assert view.priced(box, [random.randint(-top // 4, top) for _ in range(count)]) is not False


@pytest.mark.parametrize(("bound", "is_proved"), [(17, True), (18, False)])
def test_stock_that_is_filled_exactly_is_enough(bound, is_proved):
    kinds = [Machine("short", deadline=5, price=7), Machine("long", deadline=7, price=10)]
    view = view_of("patterns", Packing([4, 3, 3, 2], machines=kinds), bound, Budget())
    assert view.narrow(box := view.root())
    assert (view.priced(box, view.sizes) is False) == is_proved


def test_narrowing_keeps_every_schedule_of_a_shop():
    for random in map(Random, range(150)):
        tasks = [(random.randint(1, 3), random.randint(0, 5), random.randint(1, 5)) for _ in range(4)]
        jobs = [Job(f"j{at}", time, release=r, deadline=r + time + slack) for at, (time, r, slack) in enumerate(tasks)]
        view = view_of("shops", Sequencing(jobs), None, Budget())
        alive = view.narrow(box := view.root())
        for starts in product(*(range(release, release + slack + 1) for _, release, slack in tasks)):
            spans = [(start, start + time) for start, (time, _, _) in zip(starts, tasks, strict=True)]
            if all(one[1] <= other[0] or other[1] <= one[0] for one, other in combinations(spans, 2)):
                assert alive and (box.low <= starts).all() and (box.high >= starts).all(), tasks
