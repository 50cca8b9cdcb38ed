"""A problem in the field's terms: its notation, its parameters, and its place in Mnich and Wiese's Table 1."""

from typing import Any

from fptsched.model.fields import Times, is_square
from fptsched.model.numbers import Number
from fptsched.model.problems import Balancing, Packing, Problem, Selection, Sequencing, kinds_of, listed_jobs, rules_of
from fptsched.model.rules import Rule, spelt
from fptsched.solvers.loads import instance as loads
from fptsched.solvers.one_machine import instance as one_machine
from fptsched.solvers.timed import instance as timed
from fptsched.solvers.timed.parameters import chains, overlap

_COSTS = {"completion": "C_j", "flow": "F_j", "tardiness": "T_j", "late": "U_j"}
_BOTTLENECKS = {"makespan": "C_max", "max-tardiness": "T_max"}
_MARKS = {
    Rule.PRECEDENCES: "prec",
    Rule.LINKS: "temp",
    Rule.WINDOWS: "windows",
    Rule.MODES: "modes",
    Rule.CALENDARS: "off times",
    Rule.RESOURCES: "res",
    Rule.KERF: "kerf",
    Rule.APART: "conflicts",
    Rule.IN_ORDER: "in order",
    Rule.FINISH_BY: "C_i <= D_i",
    Rule.MINIMUM: "least n_i",
}


def _fleet(problem: Problem, instance: Any) -> str:
    machines = kinds_of(problem)
    if isinstance(instance, loads.Instance):
        letter = "R" if not instance.uniform else "Q" if len({kind.unit for kind in instance.kinds}) > 1 else "P"
    else:
        letter = "R" if Rule.UNRELATED in rules_of(problem) else "Q" if len({m.speed for m in machines}) > 1 else "P"
    if isinstance(problem, Packing):
        return letter
    count = instance.machines if isinstance(instance, loads.Instance) else sum(machine.count for machine in machines)
    return "1" if count == 1 and not isinstance(problem, Balancing) else f"{letter}{count}"


def _goal(problem: Problem) -> str:
    if isinstance(problem, Balancing) and problem.objective == "cost":
        return "sum e_j + " * (Rule.REJECTION in rules_of(problem)) + "sum c_ij"
    if isinstance(problem, Balancing) and problem.objective == "spread":
        return "C_max - C_min" + " + sum w_r range_r" * bool(problem.even)
    if isinstance(problem, Balancing | Packing):
        return "C_max" if isinstance(problem, Balancing) else "sum c_i" if problem.machines else "m"
    jobs, chosen = problem.jobs, "" if problem.max_scheduled is None else "_{<=s}"
    if isinstance(problem, Selection):
        return f"max sum{chosen} f_j(C_j)"
    weighted = "w_j " * any(job.weight not in (None, 1) for job in jobs)
    goal = _BOTTLENECKS.get(problem.objective) or f"sum{chosen} " + (
        "f_j(C_j)" if any(job.cost for job in jobs) else weighted + _COSTS[problem.objective]
    )
    goal += " + sum a_j E_j" * (Rule.EARLINESS in rules_of(problem)) + " + a sum s_j" * bool(problem.setup_weight)
    if any(job.penalty is not None for job in jobs):
        return f"sum{'' if problem.max_rejected is None else '_{<=k}'} e_j + {goal}"
    return goal


def notation(problem: Problem, instance: Any) -> str:
    jobs, machines, cap = problem.jobs, kinds_of(problem), getattr(problem, "max_jobs_per_machine", None)
    tables = [table for table in (problem.setups, *(machine.setups for machine in machines)) if table]
    rules = {
        "a_i": any(kind.ready for kind in (instance.kinds if isinstance(instance, loads.Instance) else machines)),
        "groups": any(job.group for job in jobs),
        f"n_i <= {cap}": cap is not None,
        "r_j": any(job.release for job in jobs),
        "deadlines": any(job.deadline is not None for job in jobs),
        "pmtn": getattr(problem, "preemptive", False),
        "s_fg" if any(map(is_square, tables)) else "s_f": tables or Rule.SETUPS in rules_of(problem),
        **{mark: rule in rules_of(problem) for rule, mark in _MARKS.items()},
        "C_max <= D": isinstance(problem, Packing),
    }
    return f"{_fleet(problem, instance)}|{', '.join(rule for rule, holds in rules.items() if holds)}|{_goal(problem)}"


def parameters(problem: Problem, instance: Any) -> dict[str, Number | None]:
    jobs = problem.jobs
    times = {
        time
        for own in listed_jobs(problem).modes
        for time in (own.time.values() if type(own.time) is Times else [own.time])
    }
    found: dict[str, Number | None] = {
        "jobs": sum(job.count for job in jobs),
        "distinct_times": len(times),
        "longest_job": max(times, default=0),
    }
    if isinstance(problem, Balancing | Packing) or isinstance(instance, loads.Instance):
        found |= {"longest_in_steps": instance.longest, "types": len(instance.counts)}
        return found | ({} if isinstance(problem, Packing) else {"machines": instance.machines})
    weights = [int(isinstance(problem, Sequencing)) if job.weight is None else job.weight for job in jobs]
    in_shop = isinstance(instance, timed.Instance)
    found |= {
        "longest_in_steps": max([0, *(instance.shortest if in_shop else instance.times)]),
        "distinct_weights": len(set(weights)),
        "types": len({(job.time, weight) for job, weight in zip(jobs, weights, strict=True)}),
        "k": problem.max_rejected if isinstance(problem, Sequencing) else None,
        "s": problem.max_scheduled,
    }
    if in_shop:
        found |= {"machines": instance.units, "families": instance.family_count, "window_overlap": overlap(instance)}
        found |= {"precedence_width": chains(instance)} if any(instance.after) else {}
    return found


def table_row(problem: Problem, instance: Any, found: dict[str, Any]) -> str:
    few_times = found["distinct_times"] <= 8
    if isinstance(instance, loads.Instance):
        if len(instance.kinds) == 1:
            return "P||C_max is FPT in the longest time (Theorem 2)"
        return "R||C_max is FPT in the number of distinct times and of machines (Theorem 3)"
    if not isinstance(instance, one_machine.Instance):
        return f"beyond the paper: {spelt(rules_of(problem) - one_machine.RULES - loads.RULES)}"
    if isinstance(problem, Sequencing) and instance.straight and instance.together:
        few_weights, limited = found["distinct_weights"] <= 8, found["k"] is not None
        if instance.mandatory == instance.copies:
            return "with nothing to reject, k = 0, and Smith's rule solves it in polynomial time"
        if limited and (few_times or few_weights):
            return f"rejection is FPT in k and the number of distinct {'times' if few_times else 'weights'} (Theorem 4)"
        if few_times and few_weights:
            return "rejection is FPT in the numbers of distinct times and weights (Theorem 6)"
        return "rejection is W[1]-hard in k alone (Theorem 5)"
    if found["s"] is None:
        return "general costs and profits are para-NP-hard in the number of distinct times alone (Theorem 10)"
    if few_times:
        source = (
            "Corollary 2" if isinstance(problem, Sequencing) else "Theorem 8" if instance.preemptive else "Theorem 7"
        )
        return f"choosing s jobs is FPT in s and the number of distinct times ({source})"
    return "choosing s jobs is W[1]-hard in s alone (Theorem 9)"
