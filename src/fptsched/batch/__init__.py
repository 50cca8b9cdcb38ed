"""Many problems at once, on Dask."""
