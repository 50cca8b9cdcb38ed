"""Failure-directed search on the propagation engine."""
