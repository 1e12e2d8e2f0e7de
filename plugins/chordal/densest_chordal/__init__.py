"""Chordal graphs and intervals."""
