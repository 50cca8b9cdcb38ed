"""The paper's hardness constructions, runnable: each gives a problem, a threshold and a way back."""

from fptsched.reductions.matching import matching_to_selection, matching_to_sequencing
from fptsched.reductions.reduction import Reduction
from fptsched.reductions.subset_sum import subset_sum_to_rejection, subset_sum_to_selection

__all__ = [
    "Reduction",
    "matching_to_selection",
    "matching_to_sequencing",
    "subset_sum_to_rejection",
    "subset_sum_to_selection",
]
