"""Iterated dynasearch, which gives the searches their schedules."""
