"""Annealing on the machines' queues of a shop, which times only the tasks that a move touches."""
