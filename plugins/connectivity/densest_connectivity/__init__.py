"""Densest k-vertex-connected and k-edge-connected subgraphs, and the two decompositions that they rest on."""

from densest_connectivity._public import k_edge_connected_subgraphs, k_vertex_connected_subgraphs, vertex_connectivity

__all__ = ["k_edge_connected_subgraphs", "k_vertex_connected_subgraphs", "vertex_connectivity"]
