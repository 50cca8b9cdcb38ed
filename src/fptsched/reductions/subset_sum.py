"""From "do exactly k of these numbers sum to the target?" (Theorems 5 and 9)."""

from collections.abc import Iterable

from fptsched.model.fields import checked
from fptsched.model.jobs import Job
from fptsched.model.numbers import whole
from fptsched.model.problems import Selection, Sequencing
from fptsched.reductions.reduction import Reduction, check_size, listed


def _padded(numbers: Iterable[int], target: int, k: int) -> tuple[list[int], int, int]:
    """Adding more than their sum to each number makes "at most k" mean "exactly k"."""
    values = [checked(f"number {index}", whole, value) for index, value in enumerate(listed("numbers", numbers))]
    target, k = checked("target", whole, target), checked("k", whole, k)
    pad = sum(values) + 1
    if target >= pad or k > len(values):  # plainly no: one more than all numbers together keeps it so
        return [value + pad for value in values], (len(values) + 1) * pad, min(k, len(values))
    return [value + pad for value in values], target + k * pad, k


def subset_sum_to_rejection(numbers: Iterable[int], target: int, k: int) -> Reduction:
    """Theorem 5. The cost is a constant plus the square of (rejected length - target)."""
    sizes, goal, k = _padded(numbers, target, k)
    total = sum(sizes)
    check_size(len(sizes), 2 * total.bit_length() + 2)
    reachable = min(goal, total)  # a penalty may not be negative
    jobs = [
        Job(f"n{i}", size, weight=2 * size, penalty=2 * (total - reachable) * size + size**2)
        for i, size in enumerate(sizes)
    ]
    threshold = total**2 - reachable**2 + sum(size**2 for size in sizes) - (goal > total)
    return Reduction(
        Sequencing(jobs, max_rejected=k), threshold, lambda result: (int(name[1:]) for name in result.rejected or ())
    )


def subset_sum_to_selection(numbers: Iterable[int], target: int, k: int, preemptive: bool = False) -> Reduction:
    """Theorem 9. A job earns its length if it ends by the target."""
    sizes, goal, k = _padded(numbers, target, k)
    check_size(len(sizes), goal.bit_length() + 1)
    jobs = [Job(f"n{i}", size, profit=[(goal, size), (None, 0)]) for i, size in enumerate(sizes)]
    return Reduction(
        Selection(jobs, max_scheduled=k, preemptive=preemptive),
        goal,
        lambda result: {int(run.job[1:]) for run in result.schedule or () if run.end <= goal},
    )
