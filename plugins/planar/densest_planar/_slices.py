"""Baker's slices of a b-outerplanar graph, as a table program.

After Gonzales and Migler, "The Densest k Subgraph Problem in b-Outerplanar Graphs". The construction is shorter than
theirs in three ways, so the slices have the same shape but need not be the same ones:

- The triangulation puts a virtual centre in each face, which makes one triangle of each arc. A *spoke* ties the centre
  of an inner face to its outermost vertex, and each vertex to the centre of a face one level further out. The spokes
  lead from any point to the outer face through one vertex a level. These paths are the boundaries.
- The triangles, joined across the sides that are not spokes, form one tree, which replaces the trees of the level
  components and their boundary numbers. A subtree is a slice: it lies between the boundaries of the two ends of a side.
  Bridges, cut vertices and several components in one face are then no special cases.
- A table leaves out the boundary vertices that have no edge in the slice, or none outside it.

A bag lies on the boundaries of the three corners of one triangle, so it holds at most 3b vertices.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges

from ._embedding import Embedding, Levels
from ._program import Program

# The calls of the paper's `table`, in postfix order, work on a stack of slices.
_CREATE = 0  # push the slice of one edge
_ISOLATED = 1  # push the slice of a vertex without edges
_ADJUST = 2  # add an edge to the top slice
_MERGE = 3  # unite the top two slices


class _Triangulation(NamedTuple):
    """The triangle of an arc borders those of its twin and of the arcs `before` and `after` it on its face."""

    before: Array
    after: Array
    spoke: Array
    """Whether the side from the arc's tail to the centre of its face is a spoke."""


class _Calls(NamedTuple):
    procedure: Array
    argument: Array


class _Draft(NamedTuple):
    """A program under construction. Its last step is the top slice."""

    start: Array
    bag: Array
    kept: Array
    parent: Array
    owner: Array
    counted: Array
    """Beside each entry of `bag`, how many edges of that vertex the slice holds."""
    below: Array
    """For each step, the slice under it on the stack."""


def slice_program(edges: Edges, levels: Levels) -> Program:
    """At most 2(m + n) steps, each with at most two children and 3b vertices, where b is the largest level."""
    if edges.n == 0:
        no_vertices, root = np.zeros(0, np.int32), np.full(1, -1, np.int32)
        return Program(np.zeros(2, np.int64), no_vertices, np.zeros(1, np.int32), root, np.zeros(0, np.int64))
    calls = _table(levels.embedding, _triangulate(levels), levels.outer_arcs)
    degree = np.diff(levels.embedding.start)
    most_steps, widest = len(calls.procedure), 3 * int(levels.level.max())
    draft = _Draft(
        start=np.zeros(most_steps + 1, np.int64),
        bag=np.empty(3 * most_steps + widest, np.int32),
        kept=np.zeros(most_steps, np.int32),
        parent=np.full(most_steps, -1, np.int32),
        owner=np.empty(len(edges.tails), np.int64),
        counted=np.empty(3 * most_steps + widest, np.int32),
        below=np.empty(most_steps, np.int32),
    )
    done, steps = 0, 0
    while True:
        done, steps = _emit(draft, calls, edges.tails, edges.heads, degree, widest, done, steps)
        if done == most_steps:
            break
        draft = draft._replace(bag=np.tile(draft.bag, 2), counted=np.tile(draft.counted, 2))
    start = draft.start[: steps + 1]
    return Program(start, draft.bag[: start[-1]].copy(), draft.kept[:steps], draft.parent[:steps], draft.owner)


@kernel
def _triangulate(levels: Levels) -> _Triangulation:
    start, neighbour, twin, _ = levels.embedding
    level, outer_arcs = levels.level, levels.outer_arcs
    arcs = len(twin)
    before, after = np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    for arc in range(arcs):
        head = neighbour[arc]
        after[arc] = twin[arc] + 1 if twin[arc] + 1 < start[head + 1] else start[head]
        before[after[arc]] = arc
    spoke, walked, tied = np.zeros(arcs, np.bool_), np.zeros(arcs, np.bool_), np.zeros(len(level), np.bool_)
    # The outer faces go first, each from its given arc. That arc gets a spoke, so a root has two children at most.
    for turn in range(-len(outer_arcs), arcs):
        first = outer_arcs[turn] if turn < 0 else turn
        if walked[first]:
            continue
        face_level = 0
        if turn >= 0:
            outermost, arc = first, after[first]
            while arc != first:
                if level[neighbour[arc]] < level[neighbour[outermost]]:
                    outermost = arc
                arc = after[arc]
            face_level = level[neighbour[outermost]]
            spoke[after[outermost]] = True
        arc = first
        while not walked[arc]:
            walked[arc] = True
            tail = neighbour[twin[arc]]
            if level[tail] > face_level and not tied[tail]:
                tied[tail] = spoke[arc] = True
            arc = after[arc]
    return _Triangulation(before, after, spoke)


@kernel
def _slice_tree(twin: Array, triangulation: _Triangulation, roots: Array) -> tuple[Array, Array]:
    """The triangles in preorder, and the parent of each: -1 for the one root of each component."""
    before, after, spoke = triangulation
    order, above = np.empty(len(twin), np.int32), np.empty(len(twin), np.int32)
    waiting = np.empty(len(twin), np.int32)
    height = len(roots)
    for index in range(height):
        waiting[index] = roots[index]
        above[roots[index]] = -1
    for index in range(len(twin)):
        height -= 1
        arc = order[index] = waiting[height]
        for other, blocked in ((twin[arc], False), (before[arc], spoke[arc]), (after[arc], spoke[after[arc]])):
            if not blocked and other != above[arc]:
                above[other] = arc
                waiting[height] = other
                height += 1
    return order, above


@kernel
def _table(embedding: Embedding, triangulation: _Triangulation, roots: Array) -> _Calls:
    """List the calls that build each slice from those of its children. Slices without a real edge need none."""
    start, _, twin, edge = embedding
    order, above = _slice_tree(twin, triangulation, roots)
    room = len(twin) + 2 * len(start)
    procedure, argument = np.full(room, _MERGE, np.int32), np.zeros(room, np.int32)
    children = np.zeros(len(twin), np.int32)
    count = components = 0
    for index in range(len(order) - 1, -1, -1):
        arc = order[index]
        closes_edge = above[arc] == twin[arc]
        if children[arc] == 2:
            count += 1  # Every call is a merge until it is overwritten.
        if closes_edge:
            procedure[count], argument[count] = _ADJUST if children[arc] else _CREATE, edge[arc]
            count += 1
        if above[arc] < 0:
            count += min(components, 1)
            components += 1
        elif closes_edge or children[arc]:
            children[above[arc]] += 1
    for vertex in range(len(start) - 1):
        if start[vertex] == start[vertex + 1]:
            procedure[count], argument[count] = _ISOLATED, vertex
            count += 1 + min(components, 1)
            components += 1
    return _Calls(procedure[:count], argument[:count])


@kernel
def _emit(
    draft: _Draft, calls: _Calls, tails: Array, heads: Array, degree: Array, widest: int, done: int, steps: int
) -> tuple[int, int]:
    """Turn calls into steps for as long as the bags have room. Return how many of each there are then."""
    while done < len(calls.procedure) and draft.start[steps] + widest <= len(draft.bag):
        procedure, argument = calls.procedure[done], calls.argument[done]
        top = steps - 1
        if procedure == _MERGE:
            _create(draft, steps)
            _merge(draft, steps, top)
            _merge(draft, steps, draft.below[top])
            steps += 1
        elif procedure == _ISOLATED:
            _create(draft, steps)
            _extend(draft, steps, argument, 0)
            steps += 1
        else:
            x, y = tails[argument], heads[argument]
            # An edge between two boundary vertices adjusts the top step; any other needs a step of its own.
            if procedure == _CREATE or _place(draft, top, x) < 0 or _place(draft, top, y) < 0:
                _create(draft, steps)
                if procedure == _ADJUST:
                    _merge(draft, steps, top)
                steps += 1
            _extend(draft, steps - 1, x, 1)
            _extend(draft, steps - 1, y, 1)
            draft.owner[argument] = steps - 1
        _contract(draft, steps - 1, degree)
        done += 1
    return done, steps


@kernel
def _place(draft: _Draft, step: int, vertex: int) -> int:
    """Where the step's boundary has the vertex, or -1."""
    for place in range(draft.start[step], draft.start[step] + draft.kept[step]):
        if draft.bag[place] == vertex:
            return place
    return -1


@kernel
def _create(draft: _Draft, step: int) -> None:
    """Push an empty slice."""
    draft.start[step + 1] = draft.start[step]
    draft.below[step] = step - 1


@kernel
def _extend(draft: _Draft, step: int, vertex: int, edge_count: int) -> None:
    """Count edges at a vertex. If it is new it joins the boundary, which must then be the whole bag."""
    place = _place(draft, step, vertex)
    if place < 0:
        place = draft.start[step + 1]
        draft.bag[place], draft.counted[place] = vertex, 0
        draft.start[step + 1] += 1
        draft.kept[step] += 1
    draft.counted[place] += edge_count


@kernel
def _merge(draft: _Draft, step: int, child: int) -> None:
    """Take the slice under the step off the stack and into the step."""
    draft.parent[child] = step
    draft.below[step] = draft.below[child]
    for place in range(draft.start[child], draft.start[child] + draft.kept[child]):
        _extend(draft, step, draft.bag[place], draft.counted[place])


@kernel
def _contract(draft: _Draft, step: int, degree: Array) -> None:
    """Move the vertices whose edges are all in the slice off its boundary."""
    bag, counted, first = draft.bag, draft.counted, draft.start[step]
    for place in range(first + draft.kept[step] - 1, first - 1, -1):
        if counted[place] == degree[bag[place]]:
            draft.kept[step] -= 1
            last = first + draft.kept[step]
            bag[place], bag[last] = bag[last], bag[place]
            counted[place] = counted[last]
