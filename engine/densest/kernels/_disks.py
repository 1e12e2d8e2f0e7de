"""When two disks are joined by an edge."""

from __future__ import annotations

from densest.jit import kernel


@kernel
def meet(
    squared_distance: float, sine: float, cosine: float, other_sine: float, other_cosine: float, lonlat: bool
) -> bool:
    """Whether two of `Disks.balls` meet: the definition of an edge between disks, and the same in either order."""
    reach = sine * other_cosine + cosine * other_sine
    span_the_globe = lonlat & (cosine * other_cosine <= sine * other_sine)
    return (squared_distance <= reach * reach) | span_the_globe
