"""Integer linear models, for HiGHS and CP-SAT alike."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from math import lcm

from benchmarks.peers.assignment_model import assigned
from benchmarks.peers.programs import Program, Solver
from benchmarks.peers.shapes import Answer, NoModel, Problem, by_end, cost, ends, smith_order, with_late_jobs


def _average(problem: Problem) -> int:
    total = sum(job["time"] * job.get("count", 1) for job in problem["jobs"])
    return max(-(-total // problem["machines"]), *(job["time"] for job in problem["jobs"]))


def assignment(problem: Problem, solver: Solver) -> Answer:
    """An integer for each job type and machine. On identical machines the k-th longest job uses the first k."""
    jobs, program, identical = problem["jobs"], Program(), isinstance(problem["machines"], int)
    if identical and problem["machines"] > 1_000:
        raise NoModel
    names = ["machine"] * problem["machines"] if identical else [machine["name"] for machine in problem["machines"]]
    times = [[job["time"] if identical else job["time"].get(name, 0) for name in names] for job in jobs]
    low = _average(problem) if identical else 0
    high = (
        low + max(map(max, times))
        if identical
        else sum(min(job["time"].values()) * job.get("count", 1) for job in jobs)
    )
    makespan, placed, seen = program.variable(high, 1, low), [{} for _ in names], 0
    for j in sorted(range(len(jobs)), key=lambda j: -times[j][0]):
        count = jobs[j].get("count", 1)
        seen += count
        usable = (
            placed[:seen] if identical else [own for own, n in zip(placed, names, strict=True) if n in jobs[j]["time"]]
        )
        for machine in usable:
            machine[j] = program.variable(count)
        program.row(((machine[j], 1) for machine in usable), count, count)
    for i, machine in enumerate(placed):
        program.row([(makespan, -1), *((x, times[j][i]) for j, x in machine.items())], high=0)
    proved, point = solver(program)
    if point is None:
        return Answer(False)
    return Answer(
        proved,
        [
            (name, 1, {j: point[x] for j, x in held.items() if point[x]})
            for name, held in zip(names, placed, strict=True)
        ],
    )


def _arc_flow(problem: Problem, capacity: int, machines: int | None, solver: Solver) -> Answer:
    """Valério de Carvalho's arc flow, with jobs in falling order along a path. It fits `machines`, or minimises."""
    program, jobs = Program(), problem["jobs"]
    types = defaultdict(list)
    for j, job in enumerate(jobs):
        types[job["time"]].append([j, job.get("count", 1)])
    reached, arcs = {0}, defaultdict(list)
    balance = defaultdict(list)
    for time in sorted(types, reverse=True):
        count = sum(n for _, n in types[time])
        tails = {t + k * time for t in reached for k in range(min(count, (capacity - t) // time))}
        flows = [(tail, program.variable(count, int(tail == 0 and machines is None))) for tail in tails]
        for tail, flow in flows:
            arcs[tail].append((time, flow))
            balance[tail].append((flow, -1))
            balance[tail + time].append((flow, 1))
        program.row(((flow, 1) for _, flow in flows), count, count)
        reached |= {tail + time for tail in tails}
        if len(program.variables) > 1_000_000:
            return Answer(False)
    for node, terms in balance.items():
        program.row(terms, 0 if node else None if machines is None else -machines)
    proved, point = solver(program)
    if point is None:
        return Answer(proved)
    loads = []
    while True:  # take off one path at a time
        node, path = 0, []
        while arc := next((arc for arc in arcs[node] if point[arc[1]] > 0), None):
            node, path = node + arc[0], [*path, arc]
        if not path:
            return Answer(proved, loads)
        needs = Counter(time for time, _ in path)
        alike = min([point[flow] for _, flow in path] + [max(1, types[t][-1][1] // n) for t, n in needs.items()])
        held = Counter[int]()
        for time, flow in path:
            point[flow] -= alike
            held[types[time][-1][0]] += 1
            types[time][-1][1] -= alike
            if types[time][-1][1] <= 0 and len(types[time]) > 1:
                types[time].pop()
        loads.append(("machine", alike, dict(held)))


def packing(problem: Problem, solver: Solver) -> Answer:
    return _arc_flow(problem, problem["deadline"], None, solver)


def _first_fit_count(jobs: list[dict], rooms: dict[str, int], apart: set[tuple[str, str]]) -> int:
    """Machines of one kind that hold all the jobs that fit on it."""
    machines: list[tuple[dict[str, int], list[str]]] = []
    for job in sorted(jobs, key=lambda job: -job["time"]):
        needs = _needs(job)
        for _ in range(job.get("count", 1) * all(needs.get(what, 0) <= room for what, room in rooms.items())):
            fitting = (
                (free, names)
                for free, names in machines
                if all(needs.get(what, 0) <= free[what] for what in free)
                and not any((job["name"], name) in apart for name in names)
            )
            if (home := next(fitting, None)) is None:
                machines.append(home := (dict(rooms), []))
            home[0].update({what: home[0][what] - needs.get(what, 0) for what in rooms})
            home[1].append(job["name"])
    return len(machines)


def _needs(job: dict) -> dict[str, int]:
    return {**job.get("needs", {}), "time": job["time"], "jobs": 1}


def _whole(numbers: list[Fraction | int]) -> list[int]:
    """In the same ratios."""
    scale = lcm(*(number.denominator for number in numbers))
    return [int(number * scale) for number in numbers]


def _keep_apart(program: Program, jobs: list[dict], held: list[int], job: int, others: list[int]) -> None:
    """`held` counts each job's copies on one machine. A job may be its own rival."""
    if job in others:
        program.row([(held[job], 1)], high=1)
    if others := [other for other in others if other != job]:
        present, most = held[job], sum(jobs[other].get("count", 1) for other in others)
        if (count := jobs[job].get("count", 1)) > 1:
            program.row([(held[job], 1), (present := program.variable(1), -count)], high=0)
        program.row([(present, most), *((held[other], 1) for other in others)], high=most)


def bins(problem: Problem, solver: Solver) -> Answer:
    """An integer for each job and machine, for stock sizes, resources and conflicts. Machines open in order."""
    problem = json.loads(json.dumps(problem), parse_float=Fraction)
    kerf, program, held = problem.get("kerf", 0), Program(), []
    jobs = [job | {"time": job["time"] + kerf} for job in problem["jobs"]]
    if sum(job.get("count", 1) for job in jobs) > 20_000:
        raise NoModel
    apart = {
        pair for job in jobs for name in job.get("apart", ()) for pair in ((job["name"], name), (name, job["name"]))
    }
    rivals = [[k for k, other in enumerate(jobs) if (job["name"], other["name"]) in apart] for job in jobs]
    kinds = problem.get("machines") or [{"name": "machine", "deadline": problem["deadline"], "price": 1}]
    prices = _whole([kind.get("price", kind["deadline"]) for kind in kinds])
    for kind, price in zip(kinds, prices, strict=True):
        rooms = {**problem.get("capacity", {}), **kind.get("capacity", {}), "time": kind["deadline"] + kerf}
        rooms |= {"jobs": problem["max_jobs_per_machine"]} if "max_jobs_per_machine" in problem else {}
        enough, before = _first_fit_count(jobs, rooms, apart), None
        for _ in range(min(enough, kind.get("count", enough))):
            used = program.variable(1, price)
            own = [program.variable(job.get("count", 1)) for job in jobs]
            for what, room in rooms.items():
                amounts = _whole([-room, *(_needs(job).get(what, 0) for job in jobs)])
                program.row(zip([used, *own], amounts, strict=True), high=0)
            for j, others in enumerate(rivals):
                _keep_apart(program, jobs, own, j, others)
            if before is not None:
                program.row([(before, 1), (used, -1)], 0)
            held.append((kind["name"], own))
            before = used
    for j, job in enumerate(jobs):
        program.row(((own[j], 1) for _, own in held), job.get("count", 1), job.get("count", 1))
    proved, point = solver(program)
    loads = [(name, 1, {j: point[x] for j, x in enumerate(own) if point[x]}) for name, own in held] if point else []
    return Answer(proved and bool(loads), [load for load in loads if load[2]] or None)


def identical(problem: Problem, solver: Solver) -> Answer:
    """Arc flow, galloping up from the average, where the times are small; otherwise the assignment model."""
    low, high, stride, best = _average(problem), None, 0, Answer(False)
    if low > 5_000:
        return assignment(problem, solver)
    while high is None or low < high:
        target = low + stride if high is None else (low + high) // 2
        answer = _arc_flow(problem, target, problem["machines"], solver)
        if answer.loads is not None:
            high, best = target, answer
        elif answer.proved:
            low, stride = target + 1, 2 * stride + 1
        else:
            return best._replace(proved=False)
    return best._replace(proved=True)


def rejection(problem: Problem, solver: Solver) -> Answer:
    """In Smith's order, an accepted job ends at the accepted time so far; a rejected one is let off by a big M."""
    program, jobs, accepted = Program(), problem["jobs"], {}
    clock, longest = program.variable(0), 0
    for j in smith_order(problem):
        time, longest = jobs[j]["time"], longest + jobs[j]["time"]
        accepted[j] = program.variable(1, -jobs[j]["penalty"])
        later, end = program.variable(longest), program.variable(longest, jobs[j].get("weight", 1))
        program.row([(later, 1), (clock, -1), (accepted[j], -time)], 0, 0)
        program.row([(end, 1), (clock, -1), (accepted[j], -longest)], time - longest)
        clock = later
    program.row(((x, 1) for x in accepted.values()), len(jobs) - problem.get("max_rejected", len(jobs)))
    proved, point = solver(program)
    return Answer(proved, order=point and [j for j, x in accepted.items() if point[x]])


def late(problem: Problem, solver: Solver) -> Answer:
    """A knapsack row for each due date."""
    program, jobs = Program(), problem["jobs"]
    on_time = {
        j: program.variable(1, -jobs[j].get("weight", 1))
        for j in sorted(range(len(jobs)), key=lambda j: jobs[j].get("due", 0))
    }
    for due in {job.get("due", 0) for job in jobs}:
        program.row(((x, jobs[j]["time"]) for j, x in on_time.items() if jobs[j].get("due", 0) <= due), high=due)
    proved, point = solver(program)
    return Answer(proved, order=point and with_late_jobs(problem, [j for j, x in on_time.items() if point[x]]))


def _by_end(
    problem: Problem, solver: Solver, machine_rows: Callable[[Program, list[tuple[int, int, int]]], None]
) -> Answer:
    """A binary for each job and end."""
    program, slots, optional = Program(), [], problem["problem"] == "selection"
    for j, (job, possible) in enumerate(zip(problem["jobs"], ends(problem), strict=True)):
        own = [
            (end, j, program.variable(1, price))
            for end in possible
            if (price := cost(problem, job, end)) < 0 or not optional
        ]
        program.row(((x, 1) for _, _, x in own), int(not optional), 1)
        slots += own
    program.row(((x, 1) for _, _, x in slots), high=problem.get("max_scheduled"))
    machine_rows(program, slots)
    proved, point = solver(program)
    return by_end(problem, proved, [(end, j) for end, j, x in slots if point[x]]) if point else Answer(proved)


def time_indexed(problem: Problem, solver: Solver) -> Answer:
    """The machine as one unit of flow through time, which is as strong as the usual rows and far sparser."""

    def rows(program: Program, slots: list[tuple[int, int, int]]) -> None:
        balance = defaultdict(list)
        for end, j, x in slots:
            balance[end - problem["jobs"][j]["time"]].append((x, 1))
            balance[end].append((x, -1))
        moments = sorted(balance)
        for now, then in pairwise(moments):
            balance[now].append((idle := program.variable(), 1))
            balance[then].append((idle, -1))
        for moment in moments[:-1]:
            program.row(balance[moment], *[int(moment == moments[0])] * 2)

    return _by_end(problem, solver, rows)


def preemptive(problem: Problem, solver: Solver) -> Answer:
    """Horn's condition: the jobs inside any interval fit in it. Running sums keep the rows short."""

    def rows(program: Program, slots: list[tuple[int, int, int]]) -> None:
        jobs, by_end = problem["jobs"], defaultdict(list)
        for end, j, x in slots:
            by_end[end].append((j, x))
        for release in {job.get("release", 0) for job in jobs}:
            work = program.variable(0)
            for end in sorted(end for end in by_end if end > release):
                added = [(x, jobs[j]["time"]) for j, x in by_end[end] if jobs[j].get("release", 0) >= release]
                program.row([*added, (work, 1), (work := program.variable(end - release), -1)], 0, 0)

    return _by_end(problem, solver, rows)


MODELS = {
    "identical": identical,
    "unrelated": assignment,
    "assigned": assigned,
    "packing": packing,
    "bins": bins,
    "rejection": rejection,
    "late": late,
    "sequencing": time_indexed,
    "early": time_indexed,
    "selection": time_indexed,
    "preemptive": preemptive,
}
