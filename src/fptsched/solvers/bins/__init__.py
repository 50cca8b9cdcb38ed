"""Balancing and packing under the further rules: stock, resources, conflicts, set-ups and order."""
