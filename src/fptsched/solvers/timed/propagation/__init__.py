"""Narrows the times at which tasks can run, by one propagator for each kind of rule."""
