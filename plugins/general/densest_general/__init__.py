"""Solvers for any graph."""
