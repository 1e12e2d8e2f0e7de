"""Graphs with negative weights: searches with an honest bound."""
