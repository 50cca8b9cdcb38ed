"""Balancing and packing: which machine each job goes to."""
