"""Successive sublimation for one machine with set-ups, after Tanaka and Araki."""
