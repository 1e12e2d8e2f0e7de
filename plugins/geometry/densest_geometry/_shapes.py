"""The intersection graph of shapes, from shapely's STRtree."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import cast

import numpy as np

from densest import Graph, Shapes
from densest.jit import Array
from densest.plugin import GraphView, Task

_BYTES_AN_EDGE = 48  # The batches, their concatenation, the copy in a Graph, and its adjacency.
_BYTES_A_HIT = 64
_MOST_HITS = 1 << 24
_LARGEST_BATCH = 1_000
_SAMPLE = 2_000
_SPOTS = 32


class ShapeView(GraphView):
    name = "shapes"

    def graph(self, task: Task) -> Graph:
        n = task.data.n
        task.reserve(_BYTES_AN_EDGE * task.edge_count, f"listing about {task.edge_count:,} intersecting pairs")
        batches, m = [np.empty((2, 0), np.int32)], 0
        for pairs in _meetings(task, np.arange(n)):
            batches.append(pairs[:, pairs[0] < pairs[1]])
            m += batches[-1].shape[1]
            task.reserve(_BYTES_AN_EDGE * m, f"listing {m:,} or more intersecting pairs")
        tails, heads = np.concatenate(batches, axis=1)
        return Graph(n, tails, heads, labels=task.data.labels)

    def edge_count(self, task: Task) -> int:
        n = task.data.n
        sample = np.linspace(0, n - 1, min(n, _SAMPLE)).round().astype(np.int64)
        return sum(len(pairs[0]) for pairs in _meetings(task, sample)) * n // max(2 * len(sample), 1)

    def weight_of(self, task: Task, vertices: Array) -> Fraction:
        return Fraction(task.subgraph(np.unique(vertices)).m)

    def crowd(self, task: Task, size: int) -> Array:
        """The shapes whose boxes are nearest to a spot that many boxes cover."""
        import shapely

        boxes = shapely.bounds(cast("Shapes", task.data).geometries.copy())
        low, high = boxes[:, :2], boxes[:, 2:]

        def gaps(spot: Array) -> Array:
            return np.asarray(np.maximum(low - spot, spot - high).max(axis=1))  # Not a number for an empty shape.

        spots = ((low + high) / 2)[:: 1 + len(boxes) // _SPOTS]
        nearest = gaps(max(spots, key=lambda spot: int(np.count_nonzero(gaps(spot) <= 0))))
        return np.sort(np.argpartition(nearest, size - 1)[:size])


def _meetings(task: Task, vertices: Array) -> Iterator[Array]:
    """Batches of two rows: some of the vertices, and the other shapes that they meet."""
    import shapely

    shapes = cast("Shapes", task.data).geometries.copy()  # shapely asks for a writable array.
    tree = task.remember("shape tree", lambda: shapely.STRtree(shapes))
    # A batch must fit even if each of its shapes meets every other.
    hits = min(_MOST_HITS, task.memory_limit // (2 * _BYTES_A_HIT))
    size = max(1, min(_LARGEST_BATCH, hits // max(len(shapes), 1)))
    for start in range(0, len(vertices), size):
        task.progress(f"intersecting shapes: {start:,} of {len(vertices):,}")
        batch = vertices[start : start + size]
        asked, met = tree.query(shapes[batch], predicate="intersects")
        pairs = np.array([batch[asked], met], np.int32)
        yield pairs[:, pairs[0] != pairs[1]]
