"""Integer programs whose work does not grow with the counts."""
