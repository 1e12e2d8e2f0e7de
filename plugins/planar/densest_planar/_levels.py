"""Levels of an embedded graph, from an outer face that makes them few.

A vertex is at level i when it is 2i - 1 steps from the outer face in the graph that joins each face to its vertices.
The best outer face is thus a centre of that graph. The search starts at the largest face. The deepest vertex of each
try bounds every other face's depth from below, and the next try is the largest face with the least bound.
"""

from __future__ import annotations

import numpy as np

from densest.jit import Array, frozen, kernel
from densest_planar._embedding import Embedding, Levels
from densest_planar._rotation import Faces, trace_faces

_FEWEST_TRIES, _MOST_TRIES = 4, 24
_ARCS_TO_SEARCH = 5_000_000


def levels(embedding: Embedding) -> Levels:
    """Choose an outer face for each component, and number the levels from 1. An isolated vertex is at level 1."""
    n = len(embedding.start) - 1
    faces = trace_faces(embedding)
    start, neighbour = _incidence(embedding, faces)
    count, component = _label_components(start, neighbour, n)
    bound = np.zeros(len(faces.start) - 1, np.int32)
    depth, outer = np.full(count, len(start), np.int32), np.zeros(count, np.int32)
    distance = np.full(len(start) - 1, -1, np.int32)
    tries = min(_MOST_TRIES, max(_FEWEST_TRIES, _ARCS_TO_SEARCH // max(1, len(faces.arcs))))
    for _ in range(tries):
        tried = _promising_faces(faces.start, component[n:], bound, depth)
        if not len(tried):
            break
        from_face = _distances(start, neighbour, tried + np.int32(n))
        deepest = _deepest_vertices(from_face[:n], component, count)[component[n + tried]]
        better = np.zeros(count + 1, np.bool_)  # The last entry serves isolated vertices.
        better[component[deepest]] = from_face[deepest] < depth[component[deepest]]
        gained = better[component[deepest]]
        depth[better[:-1]], outer[better[:-1]] = from_face[deepest[gained]], tried[gained]
        np.copyto(distance, from_face, where=better[component])
        if depth.max() == 1:
            break
        np.maximum(bound, _distances(start, neighbour, deepest)[n:], out=bound)
    return _numbered(embedding, distance, faces.arcs[faces.start[outer]])


def levels_from(embedding: Embedding, outer_arcs: Array) -> Levels:
    """The levels from the faces of these arcs, which must be one face of each component that has an edge."""
    n = len(embedding.start) - 1
    faces = trace_faces(embedding)
    outer = np.unique(faces.of_arc[outer_arcs])
    distance = _distances(*_incidence(embedding, faces), outer + np.int32(n))
    return _numbered(embedding, distance, faces.arcs[faces.start[outer]])


def _numbered(embedding: Embedding, distance: Array, outer_arcs: Array) -> Levels:
    level = np.maximum((distance[: len(embedding.start) - 1] + 1) // 2, 1)
    return Levels(embedding, frozen(level), frozen(outer_arcs))


def _incidence(embedding: Embedding, faces: Faces) -> tuple[Array, Array]:
    """The adjacency lists of the graph of vertices and faces, in which face f is node n + f."""
    n = len(embedding.start) - 1
    start = np.concatenate((embedding.start[:-1], faces.start.astype(np.int64) + len(faces.arcs)))
    return start, np.concatenate((faces.of_arc + np.int32(n), embedding.neighbour[faces.arcs]))


@kernel
def _spread(start: Array, neighbour: Array, queue: Array, size: int, mark: Array, step: int) -> None:
    """Search breadth first from `queue[:size]`. A node whose mark is -1 gets that of its finder plus `step`."""
    done = 0
    while done < size:
        node = queue[done]
        done += 1
        for arc in range(start[node], start[node + 1]):
            other = neighbour[arc]
            if mark[other] < 0:
                mark[other], queue[size] = mark[node] + step, other
                size += 1


def _distances(start: Array, neighbour: Array, sources: Array) -> Array:
    """The steps from the nearest source, or -1."""
    distance, queue = np.full(len(start) - 1, -1, np.int32), np.empty(len(start) - 1, np.int32)
    distance[sources], queue[: len(sources)] = 0, sources
    _spread(start, neighbour, queue, len(sources), distance, 1)
    return distance


@kernel
def _label_components(start: Array, neighbour: Array, n: int) -> tuple[int, Array]:
    """The number of components that have an edge, and each node's component: -1 for an isolated vertex."""
    component, queue = np.full(len(start) - 1, -1, np.int32), np.empty(len(start) - 1, np.int32)
    count = 0
    for face in range(n, len(component)):
        if component[face] < 0:
            component[face], queue[0] = count, face
            _spread(start, neighbour, queue, 1, component, 0)
            count += 1
    return count, component


@kernel
def _promising_faces(start: Array, component: Array, bound: Array, depth: Array) -> Array:
    """In the order of the components, the largest face with the least bound, where that could lessen the depth."""
    choice = np.full(len(depth), -1, np.int32)
    for face in range(len(bound)):
        if max(bound[face], 1) >= depth[component[face]]:
            continue
        rival = choice[component[face]]
        if (
            rival < 0
            or bound[face] < bound[rival]
            or (bound[face] == bound[rival] and start[face + 1] - start[face] > start[rival + 1] - start[rival])
        ):
            choice[component[face]] = face
    count = 0
    for chosen in choice:
        if chosen >= 0:
            choice[count] = chosen
            count += 1
    return choice[:count]


@kernel
def _deepest_vertices(distance: Array, component: Array, count: int) -> Array:
    """The farthest vertex of each component, or -1 where none was reached."""
    deepest = np.full(count, -1, np.int32)
    for vertex in range(len(distance)):
        if distance[vertex] >= 0:
            rival = deepest[component[vertex]]
            if rival < 0 or distance[vertex] > distance[rival]:
                deepest[component[vertex]] = vertex
    return deepest
