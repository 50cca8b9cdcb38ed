"""Measurements of fptsched and its peers."""
