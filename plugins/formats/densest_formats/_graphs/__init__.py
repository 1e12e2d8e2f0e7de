"""Graph formats, and tables of edges, to `Graph` and `Hypergraph`."""
