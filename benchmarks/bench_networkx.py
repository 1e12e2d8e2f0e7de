"""NetworkX's functions with and without the backend, and what the backend adds to importing NetworkX."""

import re
import subprocess
import sys
from functools import partial

import networkx as nx

from harness import Row, agree, faster, timed


def _parts(graph, backend):
    return set(map(frozenset, nx.k_edge_subgraphs(graph, 5, backend=backend)))


def functions(_):
    large = nx.powerlaw_cluster_graph(20_000, 5, 0.5, seed=1)
    groups = nx.random_partition_graph([30] * 10, 0.4, 0.001, seed=1)
    cases = [
        ("core_number", nx.core_number, large),
        ("k_edge_subgraphs", _parts, groups),
        ("node_connectivity", nx.node_connectivity, nx.random_regular_graph(6, 300, seed=1)),
        ("is_chordal", nx.is_chordal, nx.power(nx.path_graph(1000), 5)),
        ("densest_subgraph", nx.approximation.densest_subgraph, large),
    ]
    for name, function, graph in cases:
        ours, found = timed(partial(function, graph, backend="densest"))
        theirs, expected = timed(partial(function, graph, backend="networkx"))
        if name == "densest_subgraph":
            agree(found[0] >= expected[0], True, "at least NetworkX's density")
        else:
            agree(found, expected, name)
        yield faster(f"{name}, {graph.number_of_edges():,} edges", ours, theirs, 2)


def importing(_):
    """`-X importtime` does not see an entry point's own module, so the program loads it by name first."""
    line = [sys.executable, "-X", "importtime", "-c", "import densest_networkx, networkx"]
    logs = [subprocess.run(line, capture_output=True, text=True, check=True).stderr for _ in range(5)]
    ours, theirs = (
        min(int(re.search(rf"(\d+) \| {name}$", log, re.MULTILINE)[1]) for log in logs)
        for name in ("densest_networkx", "networkx")
    )
    note = f"{ours / 1000:.2g} ms of {theirs / 1000:.0f} ms"
    yield Row("the backend's share of importing NetworkX", 100 * ours / theirs, "%", at_most=1, note=note)


PARTS = [functions, importing]
