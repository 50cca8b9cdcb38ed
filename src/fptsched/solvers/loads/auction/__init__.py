"""Local search for nearly perfect packings with a few jobs a machine."""
