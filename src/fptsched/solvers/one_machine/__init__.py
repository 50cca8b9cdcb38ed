"""Sequencing and selection on one machine, with none of the further rules."""
