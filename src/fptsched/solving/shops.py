"""A shop as `solve` sees it: scaled, handed to the one-machine solvers where it is theirs, and mapped back."""

from bisect import bisect_right
from itertools import accumulate
from typing import Any

from fptsched.model.errors import listing, quote
from fptsched.model.fields import Times
from fptsched.model.numbers import Number, brief, simplest
from fptsched.model.problems import Selection, Sequencing
from fptsched.model.results import Proof, Run
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Evidence, Found, Ledger
from fptsched.solvers.one_machine.heuristics import quick as one_machine
from fptsched.solvers.timed import bounds, reductions
from fptsched.solvers.timed.blocks import Builder
from fptsched.solvers.timed.instance import RULES, Placed
from fptsched.solving.shop_instance import ShopScaling


class ScaledShop:
    RULES = RULES | {Rule.SPEEDS}

    def __init__(self, problem: Sequencing | Selection, reduce: bool = True) -> None:
        self.problem, self._scaling = problem, ShopScaling(problem)
        self.shop = self._scaling.instance
        self._reduced = reduce and reductions.is_one_machine(self.shop) and bool(problem.jobs)
        self.instance: Any = reductions.on_one_machine(self.shop) if self._reduced else self.shop

    def begin(self, ledger: Ledger[Any]) -> None:
        if not self._reduced:
            from fptsched.solvers.timed.heuristics.quick import first_schedule

            first_schedule(self.shop, ledger)
        elif (evidence := bounds.obstacle(self.shop)) is not None:
            ledger.impossible = evidence
        else:
            one_machine.first_schedule(self.instance, ledger)

    def conclude(self, ledger: Ledger[Any]) -> None:
        """Its methods say themselves when they have found that there is no schedule."""

    def value(self, value: Number) -> Number:
        return simplest(value * self._scaling.worth)

    def _placed(self, solution: Any) -> list[Placed]:
        if not self._reduced:
            return solution.placed()
        builder = Builder(self.shop)
        for job, copies in solution:
            builder.add(job, 0, 0, copies)
        return builder.pieces

    def schedule(self, found: Found) -> tuple[Number, dict[str, Any]]:
        scaling, listed, runs = self._scaling, self.problem.machines is not None, []
        left: list[list[Any]] = [[[job.name, job.count] for job in reversed(members)] for members in scaling.members]
        firsts = [[0, *accumulate(machine.count for machine in fleet)] for fleet in scaling.fleets]
        tick, whole = scaling.tick, type(scaling.tick) is int
        pieces: list[tuple[Any, ...]] = []
        for piece in self._placed(found.solution):
            start, copies, time = piece.start, piece.copies, (piece.end - piece.start) // piece.copies
            while copies:  # a piece is cut where a name's copies end
                name, count = own = left[piece.job][-1]
                count = min(count, copies)
                pieces.append((start, len(pieces), name, start + count * time, count, piece))
                start, copies, own[1] = start + count * time, copies - count, own[1] - count
                if not own[1]:
                    left[piece.job].pop()
        for start, _, name, end, count, piece in sorted(pieces):
            begins, ends = (start * tick, end * tick) if whole else (simplest(start * tick), simplest(end * tick))
            runs.append(
                run := Run(name, begins, ends, count, setup=simplest(piece.setup * tick) if piece.setup else None)
            )
            if listed:
                at = bisect_right(firsts[piece.kind], piece.unit) - 1
                run.machine, run.unit = scaling.fleets[piece.kind][at].name, piece.unit - firsts[piece.kind][at] + 1
        return found.value, {"schedule": runs, "rejected": dict(sorted(tuple(own) for names in left for own in names))}

    def _names(self, jobs: list[int]) -> str:
        return listing(sorted(member.name for job in jobs for member in self._scaling.members[job]), 30)

    def _why_stuck(self, index: int) -> str:
        job, resources = self._scaling.members[index][0], self.problem.resources
        subject = f"Job {quote(job.name)} must run" + ", since a job that must run comes after it" * (
            job.penalty is not None
        )
        for name, amount in job.needs.items():
            if amount > resources[name]:
                supply = brief(resources[name])
                return f"{subject}, but needs {brief(amount)} of {quote(name)}, and there are only {supply}."
        if type(job.time) is Times and not job.time:
            return f"{subject}, but no machine can run it."
        return (
            f"{subject}, but cannot end by its deadline on any machine"
            + " after the jobs before it" * bool(job.after)
            + "."
        )

    def proof(self, evidence: Evidence, bound: Number | None) -> tuple[Proof, str | None]:
        """No certificate of the scaled shop is one of the problem as written, so the proof is the search's."""
        shop, proof = self.shop, Proof(kind="search" if evidence["kind"] == "certificate" else evidence["kind"])
        if "stuck" in evidence:
            return proof, self._why_stuck(evidence["stuck"])
        if evidence.get("rule") == "limits":
            return proof, f"{shop.required:,} jobs have to run, but max_scheduled allows only {shop.most:,}."
        return proof, self._clash(evidence["jobs"]) if "jobs" in evidence else None

    def _clash(self, jobs: list[int]) -> str:
        if any(self.shop.penalties[job] is not None for job in jobs):
            return (
                f"max_rejected leaves {self.shop.fewest:,} jobs to run, "
                f"but the deadlines and needs of {self._names(jobs)} allow no schedule of so many."
            )
        return f"Jobs {self._names(jobs)} must run, but cannot all meet their deadlines."

    def infeasible_reason(self) -> str:
        from fptsched.solvers.timed.branch_and_bound.conflicts import conflict

        return self._clash(conflict(self.shop))
