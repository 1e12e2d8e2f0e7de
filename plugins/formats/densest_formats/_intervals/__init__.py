"""Interval formats, and tables of starts and ends, to `Intervals`."""
