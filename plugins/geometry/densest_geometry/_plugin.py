"""Declares the graph views of disks and shapes, the disk solvers and their checker."""

from __future__ import annotations

from densest import Graph
from densest.plugin import GraphView, Task, hookimpl


class DiskView(GraphView):
    name = "disks"

    def graph(self, task: Task) -> Graph:
        from densest_geometry._disk_graph import BYTES_AN_EDGE, intersection_graph, whole_tree

        task.reserve(BYTES_AN_EDGE * task.edge_count, f"listing about {task.edge_count:,} intersecting pairs")
        return intersection_graph(task, whole_tree(task), task.data.labels)

    def edge_count(self, task: Task) -> int:
        from densest_geometry._disk_graph import estimated_edges

        return estimated_edges(task)


@hookimpl
def densest_graph_views() -> list[GraphView]:
    return [DiskView()]
