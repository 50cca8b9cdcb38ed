"""didppy: dynamic programs with dual bounds, under its complete anytime beam search."""

import time
from collections.abc import Callable
from itertools import accumulate

import didppy as dp

from benchmarks.peers.shapes import Answer, Problem, copies, loads_of, shape, smith_order, with_late_jobs

Built = tuple[dp.Model, Callable[[list[str]], Answer]]  # and how to read its transitions' names
REST = dp.IntExpr.state_cost()


def _packing(problem: Problem) -> Built:
    """Fill the open machine; open the next only when nothing fits, and number machines no higher than jobs."""
    items, capacity, model = copies(problem), problem["deadline"], dp.Model()
    times = [problem["jobs"][job]["time"] for job in items]
    item = model.add_object_type(number=len(items))
    left = model.add_set_var(object_type=item, target=list(range(len(items))))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    opened = model.add_element_resource_var(object_type=item, target=0, less_is_better=True)
    size, large = model.add_int_table(times), model.add_int_table([int(2 * t > capacity) for t in times])
    model.add_base_case([left.is_empty()])
    nothing_fits = [~left.contains(j) | (room < t) for j, t in enumerate(times)]
    for j, length in enumerate(times):
        effects = [(left, left.remove(j)), (room, room - length)]
        model.add_transition(dp.Transition(f"{j}", REST, [left.contains(j), room >= length, opened <= j + 1], effects))
        effects = [(left, left.remove(j)), (room, capacity - length), (opened, opened + 1)]
        model.add_transition(
            dp.Transition(f"+{j}", 1 + REST, [left.contains(j), opened <= j, *nothing_fits], effects), forced=True
        )
    model.add_dual_bound((size[left] - room + capacity - 1) // capacity)
    model.add_dual_bound(large[left] - (2 * room > capacity).if_then_else(1, 0))

    def read(names: list[str]) -> Answer:
        machines: list[list[int]] = []
        for name in names:
            machines += [[]] if name[0] == "+" else []
            machines[-1].append(items[int(name)])
        return Answer(False, loads_of(machines))

    return model, read


def _ordering(problem: Problem) -> Built:
    """The jobs left and the time, with Emmons's first rule where there are no releases."""
    jobs, model = problem["jobs"], dp.Model()
    origin = "release" if problem["objective"] == "flow" else "due"
    kind = model.add_object_type(number=len(jobs))
    left = model.add_set_var(object_type=kind, target=list(range(len(jobs))))
    clock = model.add_int_resource_var(target=0, less_is_better=True)
    model.add_base_case([left.is_empty()])
    ranks = [(job["time"], -job.get("weight", 1), job.get(origin, 0)) for job in jobs]
    together, alone = not any(job.get("release") for job in jobs), []
    for j, job in enumerate(jobs):
        before = [
            i
            for i, rank in enumerate(ranks)
            if (rank, i) < (ranks[j], j) and all(a <= b for a, b in zip(rank, ranks[j], strict=True))
        ]
        waiting = model.create_set_const(object_type=kind, value=before * together)
        end = dp.max(clock, job.get("release", 0)) + job["time"]
        cost = job.get("weight", 1) * dp.max(0, end - job.get(origin, 0))
        alone.append(left.contains(j).if_then_else(cost, 0))
        conditions = [left.contains(j), (left & waiting).is_empty()]
        model.add_transition(dp.Transition(f"{j}", cost + REST, conditions, [(left, left.remove(j)), (clock, end)]))
    model.add_dual_bound(sum(alone))
    return model, lambda names: Answer(False, order=list(map(int, names)))


def _one_pass(problem: Problem) -> Built:
    """Take or leave each job in a fixed order: by due date for late jobs, and Smith's for rejection."""
    jobs, late, model = problem["jobs"], shape(problem) == "late", dp.Model(float_cost=True)
    order = smith_order(problem)
    order = sorted(order, key=lambda j: jobs[j].get("due", 0)) if late else order
    at = model.add_element_var(object_type=model.add_object_type(number=len(jobs) + 1), target=0)
    clock, refused = (model.add_int_resource_var(target=0, less_is_better=True) for _ in range(2))
    columns = {
        name: [jobs[j].get(name, int(name == "weight")) for j in order] + [0]
        for name in ("time", "weight", "due", "penalty")
    }
    length, weight, due, penalty = (model.add_int_table(column) for column in columns.values())
    rest, end, limited = dp.FloatExpr.state_cost(), clock + length[at], "max_rejected" in problem
    model.add_base_case([at == len(jobs)])
    step = [(at, at + 1)]
    model.add_transition(
        dp.Transition(
            "take", rest if late else dp.float(weight[at]) * end + rest, [end <= due[at]] * late, [*step, (clock, end)]
        )
    )
    allowed = [refused < problem["max_rejected"]] if limited else []
    model.add_transition(
        dp.Transition(
            "leave", (weight if late else penalty)[at] + rest, allowed, step + [(refused, refused + 1)] * limited
        )
    )
    if late:  # the time left earns at most the best ratio still to come
        total = model.add_float_table([*accumulate(map(float, columns["weight"][::-1]))][::-1])
        ratios = [w / (t or 1) for w, t in zip(columns["weight"], columns["time"], strict=True)]
        best = model.add_float_table([*accumulate(ratios[::-1], max)][::-1])
        model.add_dual_bound(dp.max(0.0, total[at] - best[at] * (max(columns["due"]) - clock)))
    else:
        model.add_dual_bound(0.0)

    def read(names: list[str]) -> Answer:
        taken = [j for j, name in zip(order, names, strict=True) if name == "take"]
        return Answer(False, order=with_late_jobs(problem, taken) if late else taken)

    return model, read


def solve(problem: Problem, deadline: float, threads: int) -> Answer:
    builders = {"packing": _packing, "sequencing": _ordering, "late": _one_pass, "rejection": _one_pass}
    model, read = builders[shape(problem)](problem)
    found = dp.CABS(model, time_limit=max(0.01, deadline - time.perf_counter()), threads=threads, quiet=True).search()
    if found.cost is None:
        return Answer(False)
    return read([transition.name for transition in found.transitions])._replace(proved=found.is_optimal)
