"""The configuration LP with one pricing problem for each kind, dives and branching."""
