"""Good schedules for one machine: the first for a proof, and the last word at sizes beyond proof."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from fptsched.runtime.lanes import Lane
from fptsched.solvers.one_machine.core import Core
from fptsched.solvers.one_machine.local_search.search_kernel import Search

_MANY_JOBS = 100  # from which dispatch rules give a better start than descent alone
_SLICE = 5_000_000  # steps between two looks at the ledger


class LocalSearch:
    def __init__(self, core: Core) -> None:
        self.core = core
        self.backend = core.backend(32 * (core.most + 2))  # fines for missed deadlines add up over a sequence
        self.jobs = core.jobs(self.backend)
        self._reported = 16 * core.magnitude * (core.most + 2)
        self._search = Search(self.backend, self.jobs, core.fewest, core.most, self._reported)
        self._slice = _SLICE if self.backend.native else 20_000 + len(core.rows) * 20

    def _report(self) -> Lane:
        """With preemption a sequence may be worth more than the kernel knows, so every better one is tried."""
        core, search = self.core, self._search
        if search.record < self._reported and (core.interrupts or search.record < core.upper()):
            self._reported = search.record
            yield from core.found(search.best[: search.best_length].tolist())
        yield self.backend.microseconds(search.line.work)

    def polish(self, sequence: Iterable[int]) -> Lane:
        """Descend from any sequence; surplus copies are dropped and missing ones added."""
        seen: Counter[int] = Counter()
        kept = []
        for job in sequence:
            seen[job] += 1
            if seen[job] <= self.core.rows[job].most:
                kept.append(job)
        line, settled = self._search.line, False
        line.length = min(len(kept), self.core.most + 1)
        line.order[: line.length] = kept[: line.length]
        while not settled:
            settled = self._search.descend(self._slice)
            yield from self._report()

    def _dispatched(self, look_ahead: float) -> list[int]:
        """By apparent tardiness cost, a ratio discounted by slack; with no look-ahead, by modified due date."""
        jobs = self.jobs
        time, release, first = jobs.time + 1e-9, jobs.release, jobs.first[:-1]
        weight = np.log(jobs.slope[jobs.first[1:] - 2] / time + 1e-18)
        due = jobs.until[first] * (jobs.slope[first] == 0)
        left = np.array([row.most for row in self.core.rows])
        clock, sequence, scale = 0.0, [], look_ahead * time.mean()
        for _ in range(self.core.most):
            clock = max(clock, release[left > 0].min())
            slack = np.maximum(due - time - clock, 0)
            urgency = weight - (slack / scale if look_ahead else np.log1p(slack / time))
            job = int(np.where((left > 0) & (release <= clock), urgency, -np.inf).argmax())
            sequence.append(job)
            left[job] -= 1
            clock += time[job]
        return sequence

    def lane(self) -> Lane:
        """Descend from the best schedule, then kick and descend for ever."""
        core = self.core
        start = core.sequence()
        if self.backend.native and _MANY_JOBS < core.fewest <= core.most <= 10_000 >= len(core.rows):
            starts = []
            for look_ahead in (0, 1, 3, 10, 30, 100, 300):
                sequence = self._dispatched(look_ahead)
                yield len(sequence) * (20 + len(core.rows) // 100)
                for finding in core.found(sequence):
                    starts.append((finding.value, sequence))
                    yield finding
            start = min(starts)[1] if starts and min(starts)[0] <= core.ledger.upper else start
        yield from self.polish(start)
        while True:
            self._search.kick_and_descend(8, self._slice)
            yield from self._report()
