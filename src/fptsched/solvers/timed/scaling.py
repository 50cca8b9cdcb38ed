"""Sequencing and selection under the further rules as a step: to integers, and back."""

from bisect import bisect_right
from itertools import accumulate
from typing import Any

from fptsched.model.numbers import Number, ratio, simplest
from fptsched.model.problems import Selection, Sequencing, rules_of
from fptsched.model.results import Proof, Result, Run
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Evidence, Found, certificate
from fptsched.solvers.step import PER_ENTRY, Restatement
from fptsched.solvers.timed.instance import NEVER, RULES, Placed
from fptsched.solvers.timed.integers import Integers
from fptsched.solvers.timed.reasons import why_none
from fptsched.solvers.timed.tidying import MOST_TIDIED, tidied

_BY_PRICES = (
    "With a price on each machine's time, the orders' cheapest paths cost that much more than all of that time."
)


class TimedScaling(Restatement):
    @staticmethod
    def applies(given: Any) -> bool:
        return isinstance(given, Sequencing | Selection) and rules_of(given) <= RULES | {Rule.SPEEDS}

    def __init__(self, problem: Sequencing | Selection) -> None:
        self.problem, self._integers = problem, Integers(problem)
        self.instance = self._integers.instance
        entries = self.instance.copies if self.instance.expandable else len(problem.jobs)
        self.simpler, self.finishing = (
            [self.instance],
            PER_ENTRY * entries * (1 if type(self._integers.tick) is int else 3),
        )

    def value(self, *values: Number) -> Number:
        return simplest(values[0] * self._integers.worth)

    def hint(self, hint: Result) -> list[Placed]:
        instance, integers, pieces = self.instance, self._integers, []
        jobs = {member.name: job for job, members in enumerate(integers.members) for member in members}
        firsts = {
            machine.name: (kind, first)
            for kind, fleet in enumerate(integers.fleets)
            for machine, first in zip(fleet, accumulate((own.count for own in fleet), initial=0), strict=False)
        }
        left = list(instance.counts) if instance.expandable else []
        for run in sorted((run for run in hint.schedule or () if left and run.job in jobs), key=lambda run: run.start):
            job, (kind, first) = jobs[run.job], firsts.get(run.machine or "machine", (-1, 0))
            unit, copies = first + (run.unit or 1) - 1, min(run.count, left[job])
            if kind >= 0 and (unit >= instance.kinds[kind].count or instance.kinds[kind].times[job] == NEVER):
                kind = -1
            start, end = (moment // integers.tick for moment in (run.start, run.end))
            pieces += [Placed(job, kind, unit, start, end, mode=min(run.mode or 1, 1 << 30) - 1)] * copies
            left[job] -= copies
        return pieces

    def schedule(self, found: Found) -> Found:
        if self.instance.tied and self.instance.expandable and 0 < self.instance.copies <= MOST_TIDIED:
            found = tidied(self.instance, found)
        integers, listed, runs = self._integers, self.problem.machines is not None, []
        left: list[list[Any]] = [[[job.name, job.count] for job in reversed(members)] for members in integers.members]
        firsts = [[0, *accumulate(machine.count for machine in fleet)] for fleet in integers.fleets]
        tick, whole = integers.tick, type(integers.tick) is int
        pieces: list[tuple[Any, ...]] = []
        for piece in found.solution.placed():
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
            if integers.members[piece.job][0].modes:
                run.mode = piece.mode + 1
            if listed:
                at = bisect_right(firsts[piece.kind], piece.unit) - 1
                run.machine, run.unit = integers.fleets[piece.kind][at].name, piece.unit - firsts[piece.kind][at] + 1
        rejected = dict(sorted(tuple(own) for names in left for own in names))
        return Found(self.value(found.value), {"schedule": runs, "rejected": rejected})

    def _can_be_priced(self) -> bool:
        """Whether the checker, which knows fewer rules, finds paths that are no cheaper than the search's."""
        return isinstance(self.problem, Sequencing) and not any(
            job.penalty is not None
            or job.cost is not None
            or job.deadline is not None
            or job.modes
            or job.needs
            or job.uses
            or not job.pausable
            or any(link.max_lag is not None for link in job.links)
            for job in self.problem.jobs
        )

    def _priced(self, evidence: Evidence) -> Proof:
        integers, rates = self._integers, evidence["rates"].tolist()
        prices = {machine.name: own for fleet, own in zip(integers.fleets, rates, strict=True) for machine in fleet}
        unit = ratio(integers.worth, evidence["factor"])
        return Proof(certificate("capacity", tick=integers.tick, unit=unit, moments=evidence["moments"], prices=prices))

    def proof(self, evidence: Evidence, bound: Number | None, reason: str | None) -> tuple[Evidence, str | None]:
        """But for prices on its own machines, no certificate of the scaled shop is one of the problem as written."""
        if evidence.get("instance") is self.instance and self._can_be_priced():
            return self._priced(evidence), _BY_PRICES
        proof = Proof(kind="search" if evidence["kind"] == "certificate" else evidence["kind"])
        return proof, why_none(self._integers, evidence) if bound is None else None
