"""The hooks. A plugin is a module or object, named in the `densest` entry-point group, that implements any of them."""

from densest._plugins.hookspecs import (
    densest_adopt,
    densest_checkers,
    densest_decompose,
    densest_detectors,
    densest_first_answer,
    densest_graph_views,
    densest_input_options,
    densest_plot,
    densest_problems,
    densest_read_vertex_values,
    densest_readers,
    densest_solvers,
    densest_steps,
    densest_verifiers,
    densest_writers,
)

__all__ = [
    "densest_adopt",
    "densest_checkers",
    "densest_decompose",
    "densest_detectors",
    "densest_first_answer",
    "densest_graph_views",
    "densest_input_options",
    "densest_plot",
    "densest_problems",
    "densest_read_vertex_values",
    "densest_readers",
    "densest_solvers",
    "densest_steps",
    "densest_verifiers",
    "densest_writers",
]
