"""One seed of the hunt for wrong answers: a problem, its optimum by a reference, and every method against that."""

from collections import Counter
from contextlib import contextmanager
from functools import partial
from itertools import product
from random import Random

from fptsched import InputError
from tests.naive import (
    assignment,
    bins,
    checks,
    every_start,
    extremes,
    problems,
    realistic,
    relations,
    tables,
    tied,
    timed,
)
from tests.naive.optimum import optimum

MODES = {checks.unaided: 0.5, checks.hurried: 0.5, checks.as_if_large: 0.3, checks.without_incumbent: 0.2}
CHECKS = 600  # looks at the budget that a method gets on a mid-size problem


@contextmanager
def _noted(seed, method, modes, problem):
    try:
        yield
    except Exception as error:
        error.add_note(f"seed {seed}, method {method}, modes {[mode.__name__ for mode in modes]}, {problem}")
        raise


def _every_method(seed, random, problem, best, small):
    """Each in a random mix of modes, and some stopped at a random moment. Returns how often each proved its answer."""
    runs = Counter()
    for method in checks.NAMES:
        modes = [mode for mode, chance in MODES.items() if random.random() < chance]
        modes += [checks.interpreted] * (random.random() < (0.3 if small else 0.02))
        moment = int(2 ** random.uniform(0, 7)) if random.random() < 0.15 else None if small else CHECKS
        stop = [partial(checks.stopped_after, moment)] * (moment is not None)
        with _noted(seed, method, modes, problem), checks.together(*modes, *stop):
            result = checks.check(problem, best, method, proved=moment is None, time_limit=0.2 if stop else 60)
        if result is not None:
            runs[method if result.status in ("optimal", "infeasible") else "left open"] += 1
    return runs


def _against_each_other(seed, random, problem, looks, seconds):
    """The results of the methods that apply, of which no bound passes the value of another."""
    results = []
    for method in checks.NAMES:
        modes = [mode for mode, chance in MODES.items() if random.random() < chance / 2]
        with _noted(seed, method, modes, problem), checks.together(*modes), checks.stopped_after(looks):
            results.append(checks.solve_if_it_applies(problem, method, time_limit=seconds))
    results = [result for result in results if result is not None]
    for result, other in product(results, repeat=2):
        with _noted(seed, f"{result.method} against {other.method}", [], problem):
            if other.value is not None:
                checks.agrees_with_planted(problem, result, other.value)
    return results


def _proofs(results):
    return Counter(result.method if result.status in ("optimal", "infeasible") else "left open" for result in results)


def small(seed):
    """Up to 8 jobs with awkward numbers, against exhaustive search."""
    random = Random(seed)
    problem = problems.MAKERS[seed % len(problems.MAKERS)](random)
    best = optimum(problem)
    return _every_method(seed, random, problem, best, small=True) + _rechecked(seed, problem, best)


def mid_size(seed):
    """14 to 18 jobs on one machine, or 20 to 30 on several, against the tables; a relation; a planted value."""
    random, makers = Random(seed), realistic.ONE_MACHINE[:2] + realistic.ONE_MACHINE + realistic.SEVERAL * 2
    maker = makers[seed % len(makers)]
    copies = random.randint(20, 30) if maker in realistic.SEVERAL else random.choice([14] * 8 + [15, 15, 16, 17, 18])
    few_types = maker in (*realistic.SEVERAL, realistic.rejection) and random.random() < 0.15
    problem = maker(random, 4 * copies, 20_000) if few_types else maker(random, copies)
    with _noted(seed, "auto", [], problem):
        first = checks.solve(problem, gap=0, threads=1, time_limit=2)
        best = tables.optimum(problem, first.value)
        checks.agrees(problem, first, best)
    runs = _every_method(seed, random, problem, best, small=False)
    related, value = random.choice(relations.RELATIONS)(random, problem, best)
    with _noted(seed, "auto", [], related), checks.stopped_after(CHECKS):
        checks.check(related, value, proved=False, time_limit=0.2)
    if random.random() < 0.2:
        planted, value = relations.planted(random, maker(random, random.randint(30, 60), 1 << 60))
        with _noted(seed, "auto", [], planted):
            checks.agrees_with_planted(planted, checks.solve(planted, gap=0, threads=1, time_limit=0.15), value)
    return runs + Counter({"auto, as it is, left open": first.status in ("feasible", "unknown")})


def _rechecked(seed, problem, best):
    """The second opinion confirms the optimum, and refutes a bound just beyond it."""
    with _noted(seed, "recheck", [], problem):
        return Counter(checks.second_opinions(problem, best))


def shop(seed):
    """Up to 5 jobs under any mix of the timed rules, against exhaustive search."""
    random = Random(seed)
    best = timed.optimum(problem := timed.shop(random))
    with _noted(seed, "quick", [checks.as_if_countless], problem), checks.as_if_countless():
        checks.check(problem, best, "quick")
    with _noted(seed, "cp-sat on two threads", [], problem), checks.unaided():
        checks.check(problem, best, "cp-sat", threads=2)
    return _every_method(seed, random, problem, best, small=True) + _rechecked(seed, problem, best)


def lines(seed):
    """7 to 10 jobs on machines that do not wait for each other, against tables over all sets."""
    random = Random(seed)
    problem = timed.lines(random, random.choice([7, 8, 8, 9, 10]), **[{}, {}, timed.ONE_WITH_SETUPS][seed % 3])
    return _every_method(seed, random, problem, timed.optimum_of_lines(problem), small=False)


def linked(seed):
    """9 to 14 jobs with precedences, against the plain CP-SAT model."""
    random = Random(seed)
    problem = timed.linked(random, random.randint(9, 14))
    with _noted(seed, "auto", [], problem):
        first = checks.solve(problem, threads=1, time_limit=5)
    opinions = _rechecked(seed, problem, first.value) if first.status == "optimal" else Counter()
    if not opinions["confirmed"]:
        return Counter(["without a reference"])
    return _every_method(seed, random, problem, first.value, small=False)


def orders(seed):
    """8 to 12 jobs that wait for each other. The methods are held against each other and the second opinion."""
    random = Random(seed)
    problem = timed.all_accepted(random, random.randint(8, 12))
    results = _against_each_other(seed, random, problem, CHECKS, 0.3)
    proved = [result for result in results if result.status in ("optimal", "infeasible")]
    return _proofs(results) + (_rechecked(seed, problem, proved[0].value) if proved else Counter())


def stock(seed):
    """Up to 6 jobs with awkward numbers, or 9 to 13 with round ones, under any mix of the rules for loads."""
    random = Random(seed)
    best = bins.optimum(problem := bins.awkward(random) if seed % 3 else bins.rounded(random, random.randint(9, 11)))
    return _every_method(seed, random, problem, best, small=bool(seed % 3)) + _rechecked(seed, problem, best)


def purchase(seed):
    """6 to 11 pieces or services, with a wide choice of stock."""
    random = Random(seed)
    problem = bins.purchase(random, random.randint(6, 9))
    return _every_method(seed, random, problem, bins.optimum(problem), small=False)


def assigned(seed):
    """Up to 7 jobs with awkward numbers or equal times, or 8 to 10 with round ones, under any rules of assignment."""
    makers = [assignment.awkward, assignment.rounded, assignment.teams, assignment.equal_times, assignment.knapsacks]
    random = Random(seed)
    problem = makers[seed % len(makers)](random)
    best = assignment.optimum(problem)
    return _every_method(seed, random, problem, best, small=True) + _rechecked(seed, problem, best)


def tied_small(seed):
    """Up to 4 jobs under any mix of links, windows, modes, shifts and the rest, against a trial of every start."""
    random = Random(seed)
    best = every_start.optimum(problem := tied.MAKERS[seed % len(tied.MAKERS)](random))
    with _noted(seed, "auto", [checks.without_or_tools], problem), checks.without_or_tools():
        result = checks.check(problem, best, time_limit=60)
        assert best is None or not every_start.needless_waits(problem, result)
    return _every_method(seed, random, problem, best, small=True) + _rechecked(seed, problem, best)


def tied_mid_size(seed):
    """8 to 14 such jobs. The methods are held against each other, and the best of them against the second opinion."""
    random, maker = Random(seed), tied.MAKERS[seed % len(tied.MAKERS)]
    if maker is tied.just_in_time:
        problem = maker(random, random.randint(8, 11))
        return _every_method(seed, random, problem, every_start.optimum_of_one_machine(problem), small=False)
    problem = maker(random, random.randint(8, 14))
    results = _against_each_other(seed, random, problem, CHECKS, 0.3)
    proved = [result for result in results if result.status in ("optimal", "infeasible")]
    return _proofs(results) + (_rechecked(seed, problem, proved[0].value) if proved else Counter())


PROJECT = dict.fromkeys(["setups", "own_setups", "off", "shifts", "windows", "start"], False) | {"needs": True}


def propagated(seed):
    """Failure-directed search by itself: up to 4 jobs against a trial of every start, or 7 to 24 against CP-SAT."""
    random, method = Random(seed), "failure-directed"
    modes = [mode for mode, chance in MODES.items() if random.random() < chance]
    modes.append(random.choice([checks.by_climbing, checks.by_learning]))
    if seed % 2:
        problem = tied.bottleneck(random, **random.choice([{}, PROJECT]))
        problem = extremes.degenerate(random, problem) if seed % 8 == 1 else problem
        modes += [checks.interpreted] * (random.random() < 0.1)
        with _noted(seed, method, modes, problem), checks.together(*modes):
            if checks.solve_if_it_applies(problem, method, time_limit=60) is None:
                return Counter(["out of its scope"])
            return Counter([checks.check(problem, every_start.optimum(problem), method, time_limit=60).method])
    problem = [
        partial(tied.bottleneck, size=random.randint(7, 11), setups=False),
        partial(timed.routed, orders=random.randint(3, 6), steps=random.randint(3, 4)),
        partial(timed.linked, copies=random.randint(9, 14), styles=["shop", "project"]),
        partial(timed.project, size=random.randint(6, 12)),
    ][seed // 2 % 4](random)
    with _noted(seed, method, modes, problem), checks.together(*modes), checks.stopped_after(5 * CHECKS):
        result = checks.solve_if_it_applies(problem, method)
    if result is None or result.status not in ("optimal", "infeasible"):
        return Counter(["left open" if result else "out of its scope"])
    with _noted(seed, method, modes, problem):
        checks.agrees(problem, result, result.value)
    return Counter([method]) + _rechecked(seed, problem, result.value)


_TINY = [  # a maker, and its reference
    *((partial(maker, most=5), optimum) for maker in problems.MAKERS),
    *[(partial(timed.shop, most=4), timed.optimum)] * 4,
    *[(partial(timed.linked, copies=4), timed.optimum)] * 2,
    *[(partial(bins.awkward, most=5), bins.optimum)] * 2,
    *[(partial(bins.rounded, copies=4), bins.optimum)] * 2,
]
_LARGER = [
    *(partial(maker, copies=14) for maker in realistic.ONE_MACHINE),
    *[partial(maker, copies=24) for maker in realistic.SEVERAL] * 2,
    *[partial(timed.lines, copies=13), partial(timed.linked, copies=14), partial(bins.rounded, copies=14)] * 3,
    partial(timed.lines, copies=13, **timed.ONE_WITH_SETUPS),
    partial(timed.shop, most=12),
]
_TIED = [partial(maker, size=size) for maker in tied.MAKERS for size in (3, 4, 8)]


def _extreme(change, seed):
    """A tiny one against its reference, or a larger one whose methods are held against each other."""
    random = Random(seed)
    if seed % 2:
        maker, reference = random.choice(_TINY)
        problem = change(random, maker(random))
        return _every_method(seed, random, problem, reference(problem), small=True)
    problem = change(random, random.choice(_LARGER)(random))
    return _proofs(_against_each_other(seed, random, problem, CHECKS // 4, 0.1))


def assigned_extreme(seed):
    """A tiny assignment, magnified or degenerate, against its reference; or a larger one, method against method."""
    random = Random(seed)
    if seed % 3 == 2:
        problem = assignment.rounded(random, random.randint(14, 40))
        return _proofs(_against_each_other(seed, random, problem, CHECKS // 4, 0.2))
    problem = [extremes.magnified, extremes.degenerate][seed % 3](random, assignment.rounded(random, 4))
    return _every_method(seed, random, problem, assignment.optimum(problem), small=True)


def tied_extreme(seed):
    """No reference can try every start among large numbers, so there the methods are held against each other."""
    random = Random(seed)
    if seed % 2:
        problem = extremes.degenerate(random, random.choice(tied.MAKERS)(random, 3))
        return _every_method(seed, random, problem, every_start.optimum(problem), small=True)
    try:
        problem = extremes.magnified(random, random.choice(_TIED)(random))
    except InputError as error:  # shifts that began ages before the first off time
        assert "limit of" in str(error)
        return Counter(["beyond a limit"])
    return _proofs(_against_each_other(seed, random, problem, CHECKS // 4, 0.1))


SIZES = {"small": small, "mid": mid_size, "shop": shop, "lines": lines, "linked": linked, "stock": stock}
SIZES |= {
    "orders": orders,
    "tied": tied_small,
    "tied-mid": tied_mid_size,
    "tied-extreme": tied_extreme,
    "propagated": propagated,
}
SIZES |= {"purchase": purchase}
SIZES |= {"assignment": assigned, "assignment-extreme": assigned_extreme}
SIZES |= {"magnified": partial(_extreme, extremes.magnified), "degenerate": partial(_extreme, extremes.degenerate)}
