"""Graph arrays and the small compiled routines that many solvers need. Checkers use only the arithmetic."""

from densest.kernels._disks import meet
from densest.kernels._edges import NO_WEIGHTS, Adjacency, Edges, adjacency, degrees, ends, induced, places
from densest.kernels._integers import (
    as_words,
    from_words,
    greatest_ratio,
    is_less,
    is_wide,
    set_sum,
    shift_to_fit,
    sums_by,
    with_room,
)
from densest.kernels._peeling import core, core_mask, peeling_order, prune
from densest.kernels._thinning import thinning, uphill_loads
from densest.kernels._traversal import DepthFirst, breadth_first, components, depth_first
from densest.kernels._wide import Integers, Wide, slowdown

__all__ = [
    "NO_WEIGHTS",
    "Adjacency",
    "DepthFirst",
    "Edges",
    "Integers",
    "Wide",
    "adjacency",
    "as_words",
    "breadth_first",
    "components",
    "core",
    "core_mask",
    "degrees",
    "depth_first",
    "ends",
    "from_words",
    "greatest_ratio",
    "induced",
    "is_less",
    "is_wide",
    "meet",
    "peeling_order",
    "places",
    "prune",
    "set_sum",
    "shift_to_fit",
    "slowdown",
    "sums_by",
    "thinning",
    "uphill_loads",
    "with_room",
]

# Each package's list of kernel signatures names these types, and must not depend on a private file.
Adjacency.__module__ = DepthFirst.__module__ = Edges.__module__ = __name__
