"""Graphs larger than one machine, on Dask."""
