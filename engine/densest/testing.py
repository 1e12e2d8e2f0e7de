"""A conformance kit for plugin authors. It needs no test framework."""

from densest._conformance.inputs import check_input
from densest._conformance.others import check_checker, check_problem, check_reader
from densest._conformance.solvers import check_solver

__all__ = ["check_checker", "check_input", "check_problem", "check_reader", "check_solver"]
