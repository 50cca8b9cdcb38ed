"""The cases that have a classical algorithm of their own."""
