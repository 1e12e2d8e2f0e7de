"""A conformance kit for plugin authors. It needs no test framework."""

from densest._conformance.solvers import check_solver

__all__ = ["check_solver"]
