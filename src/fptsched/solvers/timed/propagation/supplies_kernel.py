"""What is used up for good. An option is shut if the least that the other tasks use leaves too little for it."""

from typing import Any

from fptsched.runtime.arrays import Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.options_kernel import Options
from fptsched.solvers.timed.propagation.ranges_kernel import Ranges


class Supplies(Kernel):
    options: Options
    total: Ints  # less what the plain tasks use
    uses: Ints2  # for each supply and option
    least: Ints  # for each task, of the supply in hand

    def __init__(self, backend: Backend, options: Options, tasks: list[Any], totals: list[int]) -> None:
        super().__init__(backend)
        self.options, self.least = options, backend.zeros(len(tasks))
        plain = [task.options[0] for task in tasks if task.is_plain]
        others = [option for task in tasks if not task.is_plain for option in task.options]
        self.total = backend.array([total - sum(own.uses[at] for own in plain) for at, total in enumerate(totals)])
        uses = [[own.uses[at] for own in others] for at in range(len(totals))]
        self.uses = backend.array(uses).reshape(len(totals), len(others))

    def propagate(self, supply: int) -> bool:
        options: Options = self.options
        ranges: Ranges = options.ranges
        left, widest = self.total[supply], 0
        for task in range(len(self.least)):
            least, most = self.total[supply] + 1, 0
            for option in range(options.first[task], options.first[task + 1]):
                if ranges.most(options.gate[option]):
                    least, most = min(least, self.uses[supply, option]), max(most, self.uses[supply, option])
            self.least[task] = least = min(least, most)
            left, widest = left - least, max(widest, most - least)
        ranges.work += len(self.least) + len(options.gate)
        if left < 0:
            return False
        for task in range(len(self.least) if widest > left else 0):
            for option in range(options.first[task], options.first[task + 1]):
                if self.uses[supply, option] - self.least[task] > left and not ranges.shut(int(options.gate[option])):
                    return False
        return True
