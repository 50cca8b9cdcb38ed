"""Race fptsched against its peers, check every answer, and print a table.

    python -m benchmarks.race SUITE... --sample 10 --journal race.jsonl --plot race.png

Each solver gets its own process, the same limit and the same threads. Building a model counts as time.
With a journal, a race that was stopped goes on where it was.
"""

import argparse
import json
import statistics
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.peers.shapes import SHAPES, shape
from benchmarks.suites import Case, cases, contradicts, title
from fptsched import InvalidSchedule, Result, parse_result, verify
from fptsched.model.jobs import time_on
from fptsched.model.problems import kinds_of
from fptsched.model.results import MachineLoad, Run
from fptsched.solvers.one_machine.instance import Instance
from fptsched.verify import one_machine, value_of

SOLVERS = {
    "fptsched": "fptsched",
    "cpsat": "CP-SAT",
    "highs": "HiGHS",
    "prtpy": "prtpy",
    "didppy": "didppy",
    "pyjobshop": "PyJobShop",
}
Outcome = float | str  # the seconds of a proof; or "open", "wrong" or "no model"


class Entry(NamedTuple):
    outcome: Outcome
    cost: str | None  # of its best schedule; a profit is negated


def _value(problem: Any, answer: dict[str, Any]) -> Any:
    """The value of a peer's schedule, from fptsched's verifier, which raises if it is not valid."""
    jobs = problem.jobs
    if answer["result"] is not None:
        return value_of(problem, parse_result(answer["result"]))
    if answer["loads"] is None and answer["order"] is None:
        return None
    if answer["loads"] is not None:
        kinds, loads = {kind.name: kind for kind in kinds_of(problem)}, []
        for name, count, held in answer["loads"]:
            finish = sum(time_on(jobs[int(j)], kinds[name]) * n for j, n in held.items())
            finish += getattr(problem, "kerf", 0) * max(0, sum(held.values()) - 1)
            loads.append(MachineLoad(name, count, finish, {jobs[int(j)].name: n for j, n in held.items()}))
        return value_of(problem, Result(problem.kind, "feasible", machines=loads))
    times, releases, order = [job.time for job in jobs], [job.release for job in jobs], answer["order"]
    if answer["ends"] is not None:
        runs = [Run(jobs[j].name, end - times[j], end) for j, end in zip(order, answer["ends"], strict=True)]
        return value_of(problem, Result(problem.kind, "feasible", schedule=runs, rejected={}))
    timing = Instance(times, releases, [1] * len(jobs), [], [], 0, len(jobs), problem.preemptive)
    runs = [Run(jobs[j].name, start, end) for j, start, end, _ in timing.pieces([(j, 1) for j in order])]
    rejected = {jobs[j].name: 1 for j in set(range(len(jobs))).difference(order)}
    return one_machine.value_of(problem, Result(problem.kind, "feasible", schedule=runs, rejected=rejected))


def attempt(solver: str, case: Case, options: argparse.Namespace, optimum: Any) -> tuple[Outcome, Any]:
    """The outcome and the value. `optimum` stands in where the case has no exact reference."""
    command = [sys.executable, "-m", "benchmarks.peers.worker", solver, str(options.time_limit), str(options.threads)]
    try:
        done = subprocess.run(
            command, input=case.problem.to_json(), capture_output=True, text=True, timeout=options.time_limit + 2
        )
    except subprocess.TimeoutExpired:
        return "open", None
    if done.returncode:
        print(f"  {solver} failed on {case.id}: {done.stderr.strip().splitlines()[-1:]}", file=sys.stderr)
        return "open", None
    answer = json.loads(done.stdout.splitlines()[-1])
    if "no_model" in answer:
        return "no model", None
    try:
        if solver == "fptsched":
            verify(case.problem, result := parse_result(answer["result"]))
            value = result.value
        else:
            value = _value(case.problem, answer)
    except InvalidSchedule:
        return "wrong", None
    if contradicts(case, "feasible", value, value if answer["proved"] else None):
        return "wrong", value
    if answer["proved"] and ((value is None and not case.infeasible) or optimum not in (None, value)):
        return "wrong", value
    return answer["seconds"] if answer["proved"] and answer["seconds"] <= options.time_limit else "open", value


def _cell(own: list[Entry], other: list[Entry]) -> str:
    """Proved; how many times slower than fptsched on those that both prove; better schedules; and wrong answers."""
    outcomes, pairs = [entry.outcome for entry in other], list(zip(own, other, strict=True))
    if set(outcomes) == {"no model"}:
        return "-"
    times = [outcome for outcome in outcomes if isinstance(outcome, float)]
    if other is own:
        return (
            f"{len(times)}"
            + (f" ({statistics.median(times):.2g} s)" if times else "")
            + ", wrong" * ("wrong" in outcomes)
        )
    cell = str(len(times))
    if ratios := [b.outcome / a.outcome for a, b in pairs if type(a.outcome) is type(b.outcome) is float]:
        mean = statistics.geometric_mean(ratios)
        cell += f" ({mean:.0f}×)" if mean >= 10 else f" ({mean:.1f}×)"
    better = sum(b.cost is not None and (a.cost is None or Fraction(b.cost) < Fraction(a.cost)) for a, b in pairs)
    return cell + f", {better} better" * bool(better) + f", {outcomes.count('wrong')} wrong" * ("wrong" in outcomes)


def _entries(source: str, case: Case, options: argparse.Namespace, known: dict[Any, Entry]) -> dict[str, Entry]:
    entries, sign = dict[str, Entry](), -1 if case.problem.kind == "selection" else 1
    own_shape = shape(json.loads(case.problem.to_json()))
    for solver in SOLVERS:
        if (key := (title(source), case.id, solver)) not in known:
            own = entries.get("fptsched")
            optimum = sign * Fraction(own.cost) if own and own.cost and isinstance(own.outcome, float) else None
            modelled = solver not in SHAPES or own_shape in SHAPES[solver]
            outcome, value = attempt(solver, case, options, optimum) if modelled else ("no model", None)
            known[key] = Entry(outcome, None if value is None else str(sign * value))
            print(f"  {case.id} {solver}: {outcome}, {value}", file=sys.stderr, flush=True)
            if options.journal:
                with options.journal.open("a") as journal:
                    print(json.dumps([key, known[key]]), file=journal)
        entries[solver] = known[key]
    return entries


def plot(outcomes: dict[str, list[Outcome]], limit: float, path: str) -> None:
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
    for solver, listed in outcomes.items():
        times = sorted(outcome for outcome in listed if isinstance(outcome, float))
        label = f"{SOLVERS[solver]} (has a model for {len(listed) - listed.count('no model')})"
        axes.step([*times, limit], [*range(1, len(times) + 1), len(times)], where="post", label=label)
    axes.set(xscale="log", xlabel="seconds", ylabel="problems proved", xlim=(1e-3, limit))
    axes.legend(frameon=False)
    plt.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--sample", type=int, help="this many problems of each suite, evenly spread")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--journal", type=Path, help="a file of the runs so far")
    parser.add_argument("--plot", metavar="FILE")
    options = parser.parse_args()
    lines = options.journal.read_text().splitlines() if options.journal and options.journal.exists() else []
    known = {tuple(key): Entry(*entry) for key, entry in map(json.loads, lines)}
    everything: dict[str, list[Outcome]] = {solver: [] for solver in SOLVERS}
    print(f"| Suite | Problems | {' | '.join(SOLVERS.values())} |\n" + "|---" * (2 + len(SOLVERS)) + "|")
    for source in options.suites:
        listed = list(cases(source))
        size = min(options.sample or len(listed), len(listed))
        sample = [listed[(2 * at + 1) * len(listed) // (2 * size)] for at in range(size)]
        rows = [_entries(source, case, options, known) for case in sample]
        columns = {solver: [row[solver] for row in rows] for solver in SOLVERS}
        for solver, column in columns.items():
            everything[solver] += [entry.outcome for entry in column]
        cells = [_cell(columns["fptsched"], column) for column in columns.values()]
        print(f"| {title(source)} | {size} | {' | '.join(cells)} |", flush=True)
    if options.plot:
        plot(everything, options.time_limit, options.plot)


if __name__ == "__main__":
    main()
