"""Balancing under the rules of assignment: least cost, least spread, deadlines and a minimum of jobs."""
