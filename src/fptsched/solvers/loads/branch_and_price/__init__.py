"""The configuration LP, with dives and branching."""
