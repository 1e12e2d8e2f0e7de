"""The test of chordality alone, on any input."""

from __future__ import annotations

from typing import Any

import densest


def is_chordal(data: object, **options: Any) -> bool:
    """Whether every cycle of four or more vertices has a chord. `data` and `options` are those of `densest.read`.

    >>> is_chordal([(1, 2), (2, 3), (3, 4), (4, 1)])
    False
    """
    from densest_chordal._chordality import chordless_cycle, maximum_cardinality_order
    from densest_chordal._renumbering import breadth_first_copy

    arcs, _ = breadth_first_copy(densest.as_graph(data, **options).adjacency)
    return not len(chordless_cycle(arcs, maximum_cardinality_order(arcs)))
