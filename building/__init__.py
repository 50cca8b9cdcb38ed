"""Compiles the kernels when the package is built. It reads their source, and never imports the package."""
