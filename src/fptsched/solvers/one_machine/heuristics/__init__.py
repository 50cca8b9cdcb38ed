"""The quick tier: dispatch rules and greedy insertion, in plain Python."""
