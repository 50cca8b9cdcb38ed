"""A depth-first search that knows every rule."""
