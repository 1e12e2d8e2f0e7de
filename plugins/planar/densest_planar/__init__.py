"""The densest k-subgraph of outerplanar, planar and narrow graphs."""
