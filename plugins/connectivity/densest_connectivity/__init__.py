"""Densest k-vertex-connected and k-edge-connected subgraphs."""
