"""The checker of proof files, whose format docs/proofs.md gives. `replay.py` is the way in."""
