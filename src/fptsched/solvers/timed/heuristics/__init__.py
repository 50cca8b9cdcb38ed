"""The quick tier: dispatch rules, and a fixed amount of local and exact search."""
