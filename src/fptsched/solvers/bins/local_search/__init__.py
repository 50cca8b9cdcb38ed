"""Repairs a packing that is too tight."""
