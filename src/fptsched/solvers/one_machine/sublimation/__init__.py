"""Priced paths through time, made ever stricter."""
