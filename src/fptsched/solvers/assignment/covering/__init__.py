"""Least spread or makespan, as an exact cover by the loads that are near enough to the mean."""
