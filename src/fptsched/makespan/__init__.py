"""Balancing and packing, on integers."""
