"""Is there a schedule by the goal? A depth-first search from event to event, with the most urgent tasks first.

A task that was passed over while it fitted may not start at the next event, since it could start sooner. Nor may one
start while a leader of its waits, since the two could trade places. Both rules spare the schedule whose starts, by
urgency, are least. A state that failed with no task passed over is kept, and rules out those with the same tasks begun
that are nowhere ahead of it: the cutset rule of Demeulemeester and Herroelen. None of this holds with set-ups.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.shop_kernel import NONE

GOING, FOUND, EXHAUSTED = range(3)
WORD = 60
NEXT, NOW, RUNNING, SET = range(4)  # a kept state; after its set come its running tasks and their ends


class Failures(Kernel):
    begun: Ints  # the present set, as bits
    digest: int
    heads: Index
    cells: Ints
    used: int

    def __init__(self, backend: Backend, tasks: int, room: int) -> None:
        super().__init__(backend)
        self.begun, self.cells = backend.zeros(tasks // WORD + 1), backend.scratch(room)
        self.heads, self.digest, self.used = np.zeros(1 << (room >> 5).bit_length(), np.int32), 0, 1

    def flip(self, task: int) -> None:
        self.begun[task // WORD] ^= 1 << task % WORD
        self.digest ^= ((task + 1) * 2_654_435_761 >> 7 & 0xFFFF_FFF) * 1_540_483_477 >> 16 & len(self.heads) - 1

    def keep(self, now: int, end: Ints) -> None:
        at = self.used
        if at + SET + len(self.begun) + 2 * len(end) > len(self.cells):
            return
        self.cells[at + NEXT], self.cells[at + NOW], self.heads[self.digest] = self.heads[self.digest], now, at
        for word in range(len(self.begun)):
            self.cells[at + SET + word] = self.begun[word]
        self.used += SET + len(self.begun)
        for task in range(len(end)):
            if end[task] > now:
                self.cells[self.used], self.cells[self.used + 1], self.used = task, end[task], self.used + 2
        self.cells[at + RUNNING] = self.used

    def _beats(self, at: int, now: int, end: Ints) -> bool:
        for word in range(len(self.begun)):
            if self.cells[at + SET + word] != self.begun[word]:
                return False
        cell = at + SET + len(self.begun)
        while cell < self.cells[at + RUNNING] and self.cells[cell + 1] <= max(now, end[self.cells[cell]]):
            cell += 2
        return cell == self.cells[at + RUNNING]

    def rule_out(self, now: int, end: Ints) -> int:
        """Positive if one of them does; its size is the number that were looked at, plus 1."""
        at, seen = int(self.heads[self.digest]), 1
        while at and not (self.cells[at + NOW] <= now and self._beats(at, now, end)):
            at, seen = self.cells[at + NEXT], seen + 1
        return seen if at else -seen


class Events(Kernel):
    """Tasks are numbered by urgency, which is topological too. Resources, the machines among them, are packed."""

    tasks: int
    time: Ints
    head: Ints
    reach: Ints  # from each one's start to the goal
    by_tail: Index  # from the longest down
    before: Links
    behind: Links
    leaders: Links  # more urgent tasks of the same size, before all that it comes before
    need: Ints2
    supply: Ints
    guards: Ints
    machines: int
    failures: Failures
    goal: int
    end: Ints  # NONE until it is begun
    unmet: Index
    arrival: Ints
    level: int  # the number of events so far; for each, its time, what is left then, and who has been passed over
    now: Ints
    left: Ints2
    idle_since: Ints2
    passed: Index
    trail: Index  # the tasks begun, and NONE for each event
    depth: int
    begun: int
    cursor: int  # the next task to try; NONE to go back
    ends: Ints  # of the running tasks, in order
    work: int

    def __init__(self, backend: Backend, time: Ints, before: Links, need: Ints2, supply: Ints, room: int) -> None:
        super().__init__(backend)
        self.tasks = tasks = len(time)
        self.time, self.before, self.behind, self.need, self.supply = time, before, before.reversed(), need, supply
        self.failures, self.unmet = Failures(backend, tasks, room), np.diff(before.first).astype(np.int32)
        self.end, self.ends, self.now = (
            backend.zeros(tasks) + NONE,
            backend.zeros(tasks + 1),
            backend.zeros(2 * tasks + 2),
        )
        self.left, self.idle_since = backend.zeros(2 * tasks + 2, len(supply)), backend.scratch(2 * tasks + 2, tasks)
        self.passed, self.trail = np.zeros(2 * tasks + 2, np.int32), np.zeros(3 * tasks + 2, np.int32)
        self.left[0], self.idle_since[0] = supply, NONE
        self.level = self.depth = self.begun = self.cursor = self.goal = self.work = 0

    def _is_ready(self, task: int) -> bool:
        if self.unmet[task] or self.end[task] != NONE or self.arrival[task] > self.now[self.level]:
            return False
        for word in range(len(self.supply)):
            if (self.left[self.level, word] - self.need[task, word]) & self.guards[word] != self.guards[word]:
                return False
        return True

    def _is_its_turn(self, task: int) -> bool:
        for link in range(self.leaders.first[task], self.leaders.first[task + 1]):
            if self._is_ready(self.leaders.items[link]):
                return False
        return self.idle_since[self.level, task] == NONE

    def _switch(self, task: int, sign: int) -> None:
        """Begin it, or with a sign of -1 take that back."""
        self.end[task] = self.now[self.level] + self.time[task] if sign > 0 else NONE
        self.begun += sign
        self.failures.flip(int(task))
        for word in range(len(self.supply)):
            self.left[self.level, word] -= sign * self.need[task, word]
        for link in range(self.behind.first[task], self.behind.first[task + 1]):
            other = self.behind.items[link]
            self.unmet[other] -= sign
            if self.unmet[other] == 0:
                self.arrival[other] = self.head[other]
                for back in range(self.before.first[other], self.before.first[other + 1]):
                    self.arrival[other] = max(self.arrival[other], self.end[self.before.items[back]])
        self.work += 4 + 2 * self.behind.size(task)

    def _next_moment(self) -> int:
        """Beyond the goal if some task can no longer make it."""
        now, later, latest = self.now[self.level], self.goal + 1, self.goal
        for task in range(self.tasks):
            if self.end[task] > now:
                later = min(later, self.end[task])
            elif self.end[task] == NONE:
                own = self.goal - self.reach[task]
                latest = min(latest, own if self.unmet[task] or self.arrival[task] <= own else NONE)
                if not self.unmet[task] and self.arrival[task] > now:
                    later = min(later, self.arrival[task])
        return later if later <= latest else self.goal + 1

    def _advance(self) -> bool:
        level, later, running = self.level, self._next_moment(), 0
        self.work += 3 * self.tasks
        if later > self.goal:
            return False
        self.passed[level + 1] = 0
        for word in range(len(self.supply)):
            self.left[level + 1, word] = self.supply[word]
        for task in range(self.tasks):
            self.idle_since[level + 1, task] = NONE
            if self.end[task] > later:
                running = self._note_running(task, running)
            elif self._is_ready(task):
                since = self.now[level] if self.idle_since[level, task] == NONE else self.idle_since[level, task]
                if since + self.time[task] <= later:
                    return False
                self.idle_since[level + 1, task], self.passed[level + 1] = since, 1
        self.ends[running] = self.goal + 1
        seen = self.failures.rule_out(later, self.end)
        self.work += 4 * max(seen, -seen)
        if seen > 0 or self._is_overfull(later, running):
            return False
        self.level, self.now[level + 1], self.trail[self.depth], self.depth = level + 1, later, NONE, self.depth + 1
        return True

    def _note_running(self, task: int, count: int) -> int:
        for word in range(len(self.supply)):
            self.left[self.level + 1, word] -= self.need[task, word]
        at = count
        while at and self.ends[at - 1] > self.end[task]:
            self.ends[at], at = self.ends[at - 1], at - 1
        self.ends[at] = self.end[task]
        return count + 1

    def _is_overfull(self, now: int, running: int) -> bool:
        """Whether, with every task as late as it can be, the machines cannot do all that is due by some moment."""
        clock, spare, rate, starting, ended = now, 0, self.machines - running, 0, 0
        for at in range(self.tasks):
            task = self.by_tail[at]
            if self.end[task] != NONE:
                continue
            due = self.goal - self.reach[task] + self.time[task]
            while starting < self.tasks and self.goal - self.reach[starting] <= due:
                if self.end[starting] == NONE:
                    spare, rate = spare - (clock - self.goal + self.reach[starting]), rate - 1
                starting += 1
            while ended < running and self.ends[ended] <= due:
                spare, rate, ended = spare + clock - self.ends[ended], rate + 1, ended + 1
            clock, spare, rate = due, spare + rate * (due - clock), rate + 1
            if spare < 0:
                return True
        return False

    def _go_back(self) -> None:
        self.depth -= 1
        task = self.trail[self.depth]
        if task == NONE:
            if not self.passed[self.level]:
                self.failures.keep(self.now[self.level], self.end)
            self.level, self.work = self.level - 1, self.work + self.tasks
            return
        self._switch(task, -1)
        if self.time[task] and self.now[self.level] + self.reach[task] < self.goal:
            self.cursor = task + 1

    @entry
    def run(self, goal: int, allowance: int) -> int:
        """With a lower goal than the last it starts again, and keeps what it knows of failures."""
        while goal != self.goal and self.depth:
            self.depth -= 1
            if self.trail[self.depth] != NONE:
                self._switch(self.trail[self.depth], -1)
            self.level -= int(self.trail[self.depth] == NONE)
        self.goal, self.cursor, self.work = goal, self.cursor if goal == self.goal else 0, 0
        while self.work < allowance and not self.stopped():
            task = self.cursor
            if task == NONE:
                if not self.depth:
                    return EXHAUSTED
                self._go_back()
                continue
            while task < self.tasks and not (self._is_ready(task) and self._is_its_turn(task)):
                task += 1
            self.work += task - self.cursor
            if task < self.tasks:
                self._switch(task, 1)
                self.trail[self.depth], self.depth, self.cursor = task, self.depth + 1, task + 1
            elif self.begun == self.tasks:
                self.cursor = NONE
                return FOUND
            else:
                self.cursor = 0 if self._advance() else NONE
        return GOING
