"""`explain`: what a problem is, what makes it easy or hard, and which methods apply."""

from dataclasses import asdict, dataclass
from typing import Any

from fptsched.formats.jsontext import dumps_document
from fptsched.model.fields import Times
from fptsched.model.numbers import Number, brief
from fptsched.model.problems import Balancing, Packing, Problem, Selection, Sequencing, check_problem
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solving import methods
from fptsched.solving.scaling import scale
from fptsched.solving.solve import default_gap

_HARD = 1e10  # steps: about a minute's work
_COSTS = {"completion": "C_j", "flow": "F_j", "tardiness": "T_j", "late": "U_j"}


@dataclass(frozen=True)
class MethodReport:
    """`work` is a rough count of steps for a method that applies; `reason` says why another does not."""

    name: str
    applies: bool
    work: float | None
    reason: str | None
    summary: str


@dataclass(frozen=True)
class Explanation:
    """`table_row` is the problem's place in Table 1 of Mnich and Wiese, and `auto` the method that `solve` picks."""

    notation: str
    parameters: dict[str, Number | None]
    table_row: str
    methods: tuple[MethodReport, ...]
    auto: str
    advice: tuple[str, ...]

    def to_json(self) -> str:
        document = asdict(self)
        return dumps_document(document | {field: list(document[field]) for field in ("methods", "advice")})

    def __str__(self) -> str:
        lines = [f"Problem     {self.notation}", f"Table 1     {self.table_row}", "", "Parameters"]
        for name, value in self.parameters.items():
            lines.append(f"  {name.replace('_', ' '):24} {'no limit' if value is None else brief(value)}")
        lines += ["", "Methods (* is auto's choice; work is a rough count of steps)"]
        for method in self.methods:
            detail = (
                f"{method.work:8.0e}  {method.summary}"
                if method.applies
                else f"{'-':>8}  does not apply: {method.reason}"
            )
            lines.append(f"{'*' if method.name == self.auto else ' '} {method.name:24}{detail}")
        return "\n".join([*lines, "", *self.advice])


def _notation(problem: Problem, instance: Any) -> str:
    jobs = problem.jobs
    if isinstance(problem, Balancing | Packing):
        kinds = instance.kinds
        fleet = "R" if not instance.uniform else "Q" if len({kind.unit for kind in kinds}) > 1 else "P"
        rules = {
            "a_i": any(kind.ready for kind in kinds),
            "groups": any(job.group for job in jobs),
            f"n_i <= {problem.max_jobs_per_machine}": problem.max_jobs_per_machine is not None,
            "C_max <= D": isinstance(problem, Packing),
        }
        fleet, goal = (fleet, "m") if isinstance(problem, Packing) else (f"{fleet}{instance.machines}", "C_max")
    else:
        rules = {
            "r_j": any(job.release for job in jobs),
            "deadlines": any(job.deadline is not None for job in jobs),
            "pmtn": problem.preemptive,
        }
        fleet, chosen = "1", "" if problem.max_scheduled is None else "_{<=s}"
        if isinstance(problem, Selection):
            goal = f"max sum{chosen} f_j(C_j)"
        else:
            weighted = "w_j " * any(job.weight not in (None, 1) for job in jobs)
            goal = f"sum{chosen} " + (
                "f_j(C_j)" if any(job.cost for job in jobs) else weighted + _COSTS[problem.objective]
            )
            if any(job.penalty is not None for job in jobs):
                goal = f"sum{'' if problem.max_rejected is None else '_{<=k}'} e_j + {goal}"
    return f"{fleet}|{', '.join(rule for rule, holds in rules.items() if holds)}|{goal}"


def _parameters(problem: Problem, instance: Any) -> dict[str, Number | None]:
    jobs = problem.jobs
    times = {time for job in jobs for time in (job.time.values() if type(job.time) is Times else [job.time])}
    found: dict[str, Number | None] = {
        "jobs": sum(job.count for job in jobs),
        "distinct_times": len(times),
        "longest_job": max(times, default=0),
    }
    if isinstance(problem, Balancing | Packing):
        found |= {"longest_in_steps": instance.longest, "types": len(instance.counts)}
        return found | ({"machines": instance.machines} if isinstance(problem, Balancing) else {})
    weights = [int(isinstance(problem, Sequencing)) if job.weight is None else job.weight for job in jobs]
    return found | {
        "longest_in_steps": max(instance.times, default=0),
        "distinct_weights": len(set(weights)),
        "types": len({(job.time, weight) for job, weight in zip(jobs, weights, strict=True)}),
        "k": problem.max_rejected if isinstance(problem, Sequencing) else None,
        "s": problem.max_scheduled,
    }


def _table_row(problem: Problem, instance: Any, parameters: dict[str, Any]) -> str:
    few_times = parameters["distinct_times"] <= 8
    if isinstance(problem, Balancing | Packing):
        if len(instance.kinds) == 1:
            return "P||C_max is FPT in the longest time (Theorem 2)"
        return "R||C_max is FPT in the number of distinct times and of machines (Theorem 3)"
    if isinstance(problem, Sequencing) and instance.straight and instance.together:
        few_weights, limited = parameters["distinct_weights"] <= 8, parameters["k"] is not None
        if instance.mandatory == instance.copies:
            return "with nothing to reject, k = 0, and Smith's rule solves it in polynomial time"
        if limited and (few_times or few_weights):
            return f"rejection is FPT in k and the number of distinct {'times' if few_times else 'weights'} (Theorem 4)"
        if few_times and few_weights:
            return "rejection is FPT in the numbers of distinct times and weights (Theorem 6)"
        return "rejection is W[1]-hard in k alone (Theorem 5)"
    if parameters["s"] is None:
        return "general costs and profits are para-NP-hard in the number of distinct times alone (Theorem 10)"
    if few_times:
        source = (
            "Corollary 2" if isinstance(problem, Sequencing) else "Theorem 8" if problem.preemptive else "Theorem 7"
        )
        return f"choosing s jobs is FPT in s and the number of distinct times ({source})"
    return "choosing s jobs is W[1]-hard in s alone (Theorem 9)"


def _advice(problem: Problem, parameters: dict[str, Any], ledger: Ledger[Any]) -> list[str]:
    advice = ["A proof may take long. These would help:"]
    if parameters["longest_in_steps"] > 2_000:
        advice.append(
            f"- Round the times: the longest is {parameters['longest_in_steps']:,} steps, and tables want about 1,000."
        )
    elif parameters["distinct_times"] > 20:
        advice.append(f"- Round the times, so that fewer than {parameters['distinct_times']:,} are distinct.")
    if isinstance(problem, Sequencing | Selection):
        if problem.preemptive:
            advice.append("- Drop preemption, which needs a search over sets of jobs.")
        if problem.max_scheduled is None and isinstance(problem, Selection):
            advice.append("- Set max_scheduled, which confines the search to small sets.")
    known = ledger.best is not None and (nearest := min(abs(ledger.upper), abs(ledger.lower))) > 0
    reached = (
        f": the quick tier alone is within {float(min((ledger.upper - ledger.lower) / nearest, 1e6)):.2g}"
        if known
        else ""
    )
    return [*advice, f"- Allow a gap{reached}."]


def explain(problem: Problem) -> Explanation:
    """The problem's notation, parameters and methods. It runs the quick tier, as `auto` would, but no search."""
    check_problem(problem)
    scaled, ledger = scale(problem), Ledger[Any](default_gap(problem))
    instance, parameters = scaled.instance, _parameters(problem, scaled.instance)
    reports = {}
    for method in methods.for_instance(instance):
        work = method.estimate(instance)
        steps, reason = (None, work) if isinstance(work, str) else (float(min(work, 1e300)), None)
        reports[method.name] = MethodReport(method.name, reason is None, steps, reason, method.summary)
    scaled.begin(ledger)
    auto = "quick"
    for method in methods.automatic(instance, ledger) if ledger.impossible is None and problem.jobs else ():
        auto = method.name
        if method.role != "quick":
            break
        method.run(instance, ledger, Budget())
    if auto == "quick":
        advice = ["Easy: the quick tier settles it, with no search."]
    elif (reports[auto].work or 0) < _HARD:
        advice = [f"Expected to be easy for {auto}."]
    else:
        advice = _advice(problem, parameters, ledger)
    row = _table_row(problem, instance, parameters)
    return Explanation(_notation(problem, instance), parameters, row, tuple(reports.values()), auto, tuple(advice))
