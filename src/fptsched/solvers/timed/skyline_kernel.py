"""What is left of the resources over time: a linked list of steps."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel

FIRST, LAST = range(2)  # the steps that are always there


class Skyline(Kernel):
    """Amounts are packed into words, each below a guard bit that a subtraction clears if there is too little."""

    need: Ints2
    supply: Ints
    guards: Ints
    words: int
    count: int
    begin: Ints  # of each step, which lasts until the next begins
    next: Index
    left: Ints2
    at: int  # a step that begins no later than the task in hand
    visits: int  # to steps, so far

    def __init__(self, backend: Backend, need: Ints2, supply: Ints, guards: Ints, far: int) -> None:
        super().__init__(backend)
        self.need, self.supply, self.guards, self.words = need, supply, guards, len(supply)
        steps = 2 * len(need) + 2
        self.begin, self.left = backend.zeros(steps), backend.zeros(steps, len(supply))
        self.next, self.begin[LAST] = np.zeros(steps, np.int32), far

    def clear(self) -> None:
        self.count, self.at, self.next[FIRST], self.visits = 2, FIRST, LAST, 0
        for word in range(self.words):
            self.left[FIRST, word] = self.supply[word]

    def has(self, step: int, task: int) -> bool:
        """Most problems have one word, so that one is apart from the loop."""
        lacking = ~(self.left[step, 0] - self.need[task, 0]) & self.guards[0]
        for word in range(1, self.words):
            lacking |= ~(self.left[step, word] - self.need[task, word]) & self.guards[word]
        return not lacking

    def seek(self, moment: int) -> None:
        while self.begin[self.next[self.at]] <= moment:
            self.at, self.visits = self.next[self.at], self.visits + 1

    def clear_from(self, task: int, start: int, end: int) -> int:
        """`start` if the task fits until `end`; else a later moment, before which it cannot start."""
        self.seek(start)
        step = self.at
        while self.begin[step] < end:
            if not self.has(step, task):
                return self.begin[self.next[step]]
            step = self.next[step]
        return start

    def earliest(self, task: int, start: int, length: int) -> int:
        """The first start from this one on for a task that is never paused."""
        self.seek(start)
        step, visits = self.at, 0
        while self.begin[step] < start + length:
            if not self.has(step, task):
                self.at = self.next[step]
                start = self.begin[self.at]
            step, visits = self.next[step], visits + 1
        self.visits += visits
        return start

    def _split(self, step: int, moment: int) -> int:
        if self.begin[step] == moment:
            return step
        new, self.count = self.count, self.count + 1
        self.begin[new], self.next[new], self.next[step] = moment, self.next[step], new
        for word in range(self.words):
            self.left[new, word] = self.left[step, word]
        return new

    def take(self, task: int, start: int, end: int) -> int:
        """Returns the step that begins at its end."""
        self.seek(start)
        step = self._split(self.at, start)
        while self.begin[step] < end:
            if self.begin[self.next[step]] > end:
                self._split(step, end)
            for word in range(self.words):
                self.left[step, word] -= self.need[task, word]
            step = self.next[step]
        return step
