"""The cost of a job at an end time, for all the one-machine kernels."""

from __future__ import annotations

from fptsched.runtime.kernels import Ints2

TIME, RELEASE, LATEST, LEAST, MOST, FIRST, LAST = range(7)  # the columns of the table of jobs


def cost_at(jobs: Ints2, curves: Ints2, job: int, end: int) -> int:
    """Rows of `curves` are (until, base, slope). A job's LAST row is a fine for ending after LATEST."""
    row, last = jobs[job, FIRST], jobs[job, LAST]
    while last - row > 4:
        middle = (row + last) >> 1
        row, last = (middle + 1, last) if curves[middle, 0] < end else (row, middle)
    while row < last and curves[row, 0] < end:
        row += 1
    return curves[row, 1] + curves[row, 2] * end
