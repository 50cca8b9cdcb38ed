"""Good schedules for one machine: the first for a proof, and the last word at sizes beyond proof."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from fptsched.runtime.kernels import TINY, Backend
from fptsched.runtime.lanes import Lane
from fptsched.sequencing import search_kernel
from fptsched.sequencing.core import Core
from fptsched.sequencing.curves_kernel import FIRST, LAST, RELEASE, TIME
from fptsched.sequencing.search_kernel import BEST_LENGTH, LENGTH, WORK


def microseconds(backend: Backend, steps: float) -> int:
    """The work of so many inner steps of a kernel."""
    return 20 + int(steps / 250 if backend.native else steps * 2)


class LocalSearch:
    def __init__(self, core: Core) -> None:
        self.core = core
        # Fines for missed deadlines add up over a sequence.
        self.backend = core.backend(32 * (core.most + 2), TINY * len(core.rows) * core.most / 60)
        self.kernel = core.load(search_kernel, self.backend)
        self.jobs, self.curves = core.arrays(self.backend)
        self.order, self.best = np.zeros((2, core.most + 2), np.int64)
        self.record = self.backend.array([16 * core.magnitude * (core.most + 2)])
        self.state = np.array([0, 1, 0, 0])
        self._reported = self.record[0]

    def _run(self, kicks: int, allowance: int) -> Lane:
        core, settled = self.core, False
        limits = (self.jobs, self.curves, core.fewest, core.most)
        while not settled:
            ended = self.kernel.improve(*limits, self.order, self.best, self.record, self.state, kicks, allowance)
            settled = ended or kicks > 0
            if self.record[0] < min(self._reported, core.upper()) or (
                core.interrupts and self.record[0] < self._reported
            ):
                self._reported = self.record[0]
                yield from core.found(self.best[: self.state[BEST_LENGTH]].tolist())
            yield microseconds(self.backend, self.state[WORK])

    def polish(self, sequence: Iterable[int]) -> Lane:
        """Descend from any sequence; surplus copies are dropped and missing ones added."""
        seen: Counter[int] = Counter()
        kept = []
        for job in sequence:
            seen[job] += 1
            if seen[job] <= self.core.rows[job][4]:
                kept.append(job)
        self.state[LENGTH] = length = min(len(kept), self.core.most + 1)
        self.order[:length] = kept[:length]
        yield from self._run(0, 5_000_000 if self.backend.native else 20_000 + len(self.core.rows) * 20)

    def _dispatched(self, look_ahead: float) -> list[int]:
        """By apparent tardiness cost, a ratio discounted by slack; with no look-ahead, by modified due date."""
        time, release = self.jobs[:, TIME] + 1e-9, self.jobs[:, RELEASE]
        weight = np.log(self.curves[self.jobs[:, LAST] - 1, 2] / time + 1e-18)
        due = self.curves[self.jobs[:, FIRST], 0] * (self.curves[self.jobs[:, FIRST], 2] == 0)
        left = np.array([row[4] for row in self.core.rows])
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
        if self.backend.native and 100 < core.fewest <= core.most <= 10_000 >= len(core.rows):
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
            yield from self._run(8, 5_000_000 if self.backend.native else 20_000)
