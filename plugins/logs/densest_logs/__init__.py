"""Logs of who did what, and when: projections, windows of time and timelines."""
