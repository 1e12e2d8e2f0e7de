"""Chordal graphs and intervals."""

from densest_chordal._public import is_chordal

__all__ = ["is_chordal"]
