"""The NetworkX backend `densest`. Every `import networkx` runs this file, so it imports nothing."""

_NOTES = {
    "core_number": "Takes graphs and digraphs.",
    "densest_subgraph": (
        "The default method gives the optimum, whatever `iterations` is. 'greedy++' may break ties in another way.\n"
        "Declines self-loops."
    ),
    "is_chordal": "Declines self-loops in a graph of more than three nodes.",
    "k_edge_subgraphs": "Declines digraphs, and self-loops if `k` is above 2.",
    "node_connectivity": (
        "Declines a digraph without `s` and `t`, and a `flow_func` that is not NetworkX's own.\n"
        "Before NetworkX 3.7, also declines self-loops and multigraphs without `s` and `t`."
    ),
}


def _info() -> dict[str, object]:
    """What NetworkX adds to its functions' documentation."""
    return {
        "backend_name": "densest",
        "project": "densest",
        "package": "densest_networkx",
        "short_summary": "Compiled algorithms for dense subgraphs, cores and connectivity.",
        "functions": {name: {"additional_docs": note} for name, note in _NOTES.items()},
    }
