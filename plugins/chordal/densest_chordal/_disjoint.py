"""Li's program for the best k vertices in disjoint cliques of a proper interval graph."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.plugin import Answer, Task
from densest_chordal._greedy import bounded
from densest_chordal._proper_order import neighbourhoods

_IMPOSSIBLE = -(2**30)  # Stays negative when all edges of a graph are added.
_STEPS_BETWEEN_REPORTS = 10**7


def disjoint_cliques(task: Task) -> Answer:
    """The cliques hold at least a third of the optimum, which gives the bound."""
    graph, k = task.graph, task.options["k"]
    order = task.finding("proper-interval").witness
    first, _ = neighbourhoods(graph.adjacency, order)
    best = np.empty((graph.n + 1, k + 1), np.int32)
    best[0], best[0, 0] = _IMPOSSIBLE, 0
    done = 0
    while done < graph.n:
        if task.stopped:
            return Answer()
        task.progress(f"vertex {done:,} of {graph.n:,}")
        done = _fill(best, first, done, task.stop)
    return bounded(order[_trace(best)], min(3 * int(best[-1, k]), graph.m))


@kernel
def _fill(best: Array, first: Array, done: int, stop: Array) -> int:
    """`best[i, count]` is the most clique edges on `count` of the first i places. Fill some more rows."""
    k, steps = best.shape[1] - 1, 0
    while done < len(first) and steps < _STEPS_BETWEEN_REPORTS and not stop[0]:
        largest = min(done - int(first[done]) + 1, k)
        done += 1
        row = best[done]
        for count in range(k + 1):
            row[count] = best[done - 1, count]
        for size in range(1, largest + 1):
            before, after, edges = best[done - size], row[size:], size * (size - 1) // 2
            for count in range(len(after)):
                after[count] = max(after[count], before[count] + edges)
        steps += largest * k
    return done


@kernel
def _trace(best: Array) -> Array:
    end, count = best.shape[0] - 1, best.shape[1] - 1
    chosen = np.empty(count, np.int32)
    while count:
        if best[end, count] == best[end - 1, count]:
            end -= 1
            continue
        size = 1  # The first size that fits is no larger than the one that was used, so it is a clique too.
        while best[end - size, count - size] + size * (size - 1) // 2 != best[end, count]:
            size += 1
        for _ in range(size):
            end, count = end - 1, count - 1
            chosen[count] = end
    return chosen
