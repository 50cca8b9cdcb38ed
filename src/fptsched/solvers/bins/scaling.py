"""Balancing and packing under the further rules as a step: to integers, and back."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, brief, simplest
from fptsched.model.problems import Balancing, Packing, rules_of
from fptsched.model.results import MachineLoad, Proof, Result
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Evidence, Found
from fptsched.solvers.bins.heuristics.evening import even_out
from fptsched.solvers.bins.instance import RULES
from fptsched.solvers.bins.integers import Integers
from fptsched.solvers.loads.hints import wished_loads
from fptsched.solvers.loads.instance import RULES as PLAIN
from fptsched.solvers.loads.instance import Load, Plan
from fptsched.solvers.step import PER_ENTRY, Restatement

_TOO_FEW = "There are too few machines to place all jobs under these rules."
_SUBJECTS = {
    "load": "The jobs' lengths come",
    "patterns": "Weighed as in the certificate, the jobs come",
    "fleets": "Weighed in one of the certificate's ways, the jobs come",
}


class BinsScaling(Restatement):
    @staticmethod
    def applies(given: Any) -> bool:
        """Plain ones are left to `loads`."""
        return isinstance(given, Balancing | Packing) and rules_of(given) <= RULES and not rules_of(given) <= PLAIN

    def __init__(self, problem: Balancing | Packing) -> None:
        self.problem, self._integers = problem, Integers(problem)
        self.instance = self._integers.instance
        self.simpler, self.finishing = [self.instance], PER_ENTRY * len(problem.jobs)

    def value(self, *values: Number) -> Number:
        return simplest(values[0] * self._integers.worth)

    def hint(self, hint: Result) -> Plan:
        integers = self._integers
        items = {integers.jobs_of(row)[0].name: item for item, rows in enumerate(integers.members) for row in rows}
        kinds = {machine.name: kind for kind, fleet in enumerate(integers.fleets) for machine in fleet}
        return wished_loads(hint, kinds, items, {row[0].name for row in integers.rows if isinstance(row, list)})

    def _named(self, load: Load, left: dict[int, list[list[int]]]) -> Iterator[tuple[int, dict[int, int]]]:
        """So many machines, and the copies of each row on them. A load is cut where a row's copies end."""
        machines = load.machines
        while machines:
            alike, rows = min([machines, *(left[item][-1][1] // n or 1 for item, n in load.items.items())]), {}
            for item, copies in sorted(load.items.items()):
                while copies:
                    row, count = own = left[item][-1]
                    rows[row] = taken = min(copies, count)
                    copies, own[1] = copies - taken, count - taken * alike
                    if not own[1]:
                        left[item].pop()
            yield alike, rows
            machines -= alike

    def _jobs(self, rows: dict[int, int]) -> dict[str, int]:
        known: list[Any] = self._integers.rows
        if Rule.GROUPS not in self._integers.rules:
            return {known[row].name: copies for row, copies in rows.items()}
        pairs = ((job, copies, row) for row, copies in rows.items() for job in self._integers.jobs_of(row))
        return {job.name: job.count if type(known[row]) is list else copies for job, copies, row in pairs}

    def schedule(self, found: Found) -> Found:
        instance, integers, entries = self.instance, self._integers, list[MachineLoad]()
        plan = found.solution if instance.packing or instance.in_order else even_out(instance, found.solution)
        ends = [(instance.finish(load), load) for load in plan if load.items]
        if not instance.in_order:
            ends.sort(key=lambda pair: (pair[1].kind, -pair[0], sorted(pair[1].items.items())))
        left = {
            item: [[row, job.count if isinstance(job := integers.rows[row], Job) else 1] for row in rows[::-1]]
            for item, rows in enumerate(integers.members)
        }
        spare = {machine.name: machine.count or instance.copies for machine in integers.machines}
        names = [[machine.name for machine in reversed(fleet)] for fleet in integers.fleets]
        for end, load in ends:
            finish = simplest(end * integers.tick - integers.kerf)
            for machines, rows in [(load.machines, load.items)] if instance.in_order else self._named(load, left):
                while machines:
                    name = names[load.kind][-1]
                    entry = MachineLoad(name, min(machines, spare[name]), finish, self._jobs(rows))
                    spare[name], machines = spare[name] - entry.count, machines - entry.count
                    if not spare[name]:
                        names[load.kind].pop()
                    if entries and (entries[-1].name, entries[-1].jobs) == (name, entry.jobs):
                        entry.count += entries.pop().count
                    entries.append(entry)
        if isinstance(self.problem, Balancing):
            entries += [MachineLoad(m.name, spare[m.name], m.ready, {}) for m in self.problem.machines if spare[m.name]]
        if self.problem.machines and not (instance.in_order and instance.packing):
            places = {machine.name: place for place, machine in enumerate(self.problem.machines)}
            entries.sort(key=lambda entry: places[entry.name])
        return Found(self.value(instance.value(plan)), {"machines": entries})

    def _rows_of(self, item: int) -> list[int]:
        return [item] if self.instance.in_order else self._integers.members[item]

    def _misfit(self, row: int, bound: Number | None) -> tuple[Proof, str]:
        jobs, whole = self._integers.jobs_of(row), type(self._integers.rows[row]) is list
        subject = f"group {quote(jobs[0].group)}" if whole else f"job {quote(jobs[0].name)}"
        proof = (
            Proof(kind="search")
            if whole and self.instance.in_order
            else Proof(kind="certificate", rule="misfit", job=jobs[0].name)
        )
        if row in self._integers.torn:
            one, other = map(quote, self._integers.torn[row])
            return proof, f"The {subject} must share a machine, but {one} must be apart from {other}."
        if bound is None:
            return proof, f"The {subject} fits no kind of machine, even alone."
        return proof, f"The {subject} alone cannot finish before {brief(bound)}."

    def _weighing(self, own: Evidence) -> dict[str, dict[str, int]]:
        integers = self._integers
        rows = ((row, weight) for item, weight in enumerate(own["weights"]) if weight for row in self._rows_of(item))
        return {
            "weights": {integers.jobs_of(row)[0].name: weight for row, weight in rows},
            "most": {m.name: most for fleet, most in zip(integers.fleets, own["most"], strict=True) for m in fleet},
        }

    def proof(self, evidence: Evidence, bound: Number | None, reason: str | None) -> tuple[Evidence, str | None]:
        proof, rule, integers = Proof(evidence), evidence.get("rule"), self._integers
        if rule == "misfit":
            return self._misfit(self._rows_of(proof["item"])[0], bound)
        if rule is None or (self.instance.in_order and Rule.GROUPS in integers.rules):  # its rows are not the checker's
            return Proof(kind="search" if rule else evidence["kind"]), _TOO_FEW if bound is None else None
        if rule == "ready":
            return proof, f"The last machine is only ready at {brief(bound or 0)}."
        if rule == "patterns":
            proof.update(self._weighing(proof))
        if rule == "fleets":
            proof["weighings"] = list(map(self._weighing, proof["weighings"]))
        subject = _SUBJECTS[rule]
        if bound is None:
            return proof, f"{subject} to more than all the machines or stock can hold."
        if isinstance(self.problem, Balancing):
            return proof, f"{subject} to more than the machines can do before {brief(bound)}."
        stock = (
            f"any stock for less than {brief(bound)}"
            if self.problem.machines
            else f"fewer than {brief(bound)} machines"
        )
        return proof, f"{subject} to more than {stock} can hold."
