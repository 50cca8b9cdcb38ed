"""Sequencing and selection under the further rules: which machine each job goes to, and when."""
