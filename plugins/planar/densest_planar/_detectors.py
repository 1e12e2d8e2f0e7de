"""The detectors of forests, outerplanar graphs, planar graphs and the outerplanarity level."""

from __future__ import annotations

from densest.plugin import Detector, Finding, Task, counted


class Forest(Detector):
    """The witness is each vertex's parent, -1 at a root, or else the vertices of a cycle in order."""

    name = "forest"

    def detect(self, task: Task) -> Finding:
        from densest.kernels import depth_first
        from densest_planar._cycle import find_cycle

        graph = task.graph
        forest = depth_first(graph.adjacency)
        cycle = find_cycle(graph.unweighted().edges, forest)
        if len(cycle):
            return Finding(False, f"a cycle of {counted(len(cycle), 'vertex')}", cycle)
        return Finding(True, counted(graph.n - graph.m, "tree"), forest.parent)


class Outerplanar(Detector):
    """The witness is an order of all vertices round a circle in which no two edges cross."""

    name = "outerplanar"

    def detect(self, task: Task) -> Finding:
        from densest_planar._outer_order import circular_order

        graph = task.graph
        if graph.n >= 2 and graph.m > 2 * graph.n - 3:
            return Finding(False, "more than 2n - 3 edges")
        order = circular_order(graph.unweighted().edges, graph.adjacency)
        if order is None:
            return Finding(False, "edges cross in every order round a circle")
        return Finding(True, "drawn on a circle without crossings", order)


class Planar(Detector):
    """The witness is an `Embedding`. That of an outerplanar graph has each component on one face."""

    name = "planar"

    def detect(self, task: Task) -> Finding:
        from densest_planar._outer_order import embed_on_circle
        from densest_planar._planarity import embed

        graph = task.graph
        if graph.n >= 3 and graph.m > 3 * graph.n - 6:
            return Finding(False, "more than 3n - 6 edges")
        circle = task.finding("outerplanar")
        arcs = graph.adjacency
        embedding = embed_on_circle(arcs, circle.witness) if circle.holds else embed(graph.unweighted().edges, arcs)
        if embedding is None:
            return Finding(False, "it fails the left-right test")
        return Finding(True, "drawn in the plane without crossings", embedding)


class OuterplanarityLevel(Detector):
    """Holds for every planar graph. The witness is `Levels`; another embedding may have fewer."""

    name = "b-outerplanar"

    def detect(self, task: Task) -> Finding:
        from densest_planar._levels import levels

        planar = task.finding("planar")
        if not planar.holds:
            return Finding(planar.holds, planar.summary if planar.holds is None else "not planar")
        found = levels(planar.witness)
        deepest = int(found.level.max(initial=1))
        return Finding(True, "level 1" if deepest == 1 else f"level at most {deepest}", found)


DETECTORS: list[Detector] = [Forest(), Outerplanar(), Planar(), OuterplanarityLevel()]
