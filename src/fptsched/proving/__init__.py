"""Writing proof files: a second, plainer search for a bound that is known, in the checker's own terms."""
