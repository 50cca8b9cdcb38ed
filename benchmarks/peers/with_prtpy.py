"""prtpy's exact methods: complete greedy for balancing, and bin completion for packing."""

import time

import prtpy

from benchmarks.peers.shapes import Answer, Problem, copies, loads_of, shape


def solve(problem: Problem, deadline: float, threads: int) -> Answer:
    left: dict[int, list[int]] = {}
    for job in copies(problem):
        left.setdefault(problem["jobs"][job]["time"], []).append(job)
    times = [length for length, jobs in left.items() for _ in jobs]
    if shape(problem) == "packing":
        bins = prtpy.pack(prtpy.packing.bin_completion, problem["deadline"], times)
    else:
        limit, goal = deadline - time.perf_counter(), prtpy.obj.MinimizeLargestSum
        try:
            bins = prtpy.partition(
                prtpy.partitioning.complete_greedy, problem["machines"], times, objective=goal, time_limit=limit
            )
        except TypeError:  # its way to say that time ran out before a first schedule
            return Answer(False)
    return Answer(time.perf_counter() < deadline, loads_of([[left[length].pop() for length in held] for held in bins]))
