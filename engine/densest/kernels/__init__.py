"""Graph arrays and the small compiled routines that many solvers need. No checker uses these routines."""

from densest.kernels._disks import meet
from densest.kernels._edges import NO_WEIGHTS, Adjacency, Edges, adjacency, degrees, ends, induced, places
from densest.kernels._peeling import core, core_mask, peeling_order, prune
from densest.kernels._thinning import thinning, uphill_loads
from densest.kernels._traversal import DepthFirst, breadth_first, components, depth_first

__all__ = [
    "NO_WEIGHTS",
    "Adjacency",
    "DepthFirst",
    "Edges",
    "adjacency",
    "breadth_first",
    "components",
    "core",
    "core_mask",
    "degrees",
    "depth_first",
    "ends",
    "induced",
    "meet",
    "peeling_order",
    "places",
    "prune",
    "thinning",
    "uphill_loads",
]

# Each package's list of kernel signatures names these types, and must not depend on a private file.
Adjacency.__module__ = DepthFirst.__module__ = Edges.__module__ = __name__
