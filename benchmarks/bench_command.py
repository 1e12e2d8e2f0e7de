"""The whole command, with an empty compile cache, against other whole commands."""

import json
import os
import sys
import tempfile
from pathlib import Path

from harness import DENSEST, ROOT, Row, agree, baseline, command, cost, data_file, faster, peer_time, write_edges

_AGAINST_THE_PEER = {"power-law-1M": 1, "geometric": 1, "power-law-10M": 4}


def _cold(path, *flags, runs=3):
    with tempfile.TemporaryDirectory() as folder:
        empty_cache = os.environ | {"NUMBA_CACHE_DIR": folder}
        best = min(command(DENSEST, "solve", path, *flags, env=empty_cache) for _ in range(runs))
        agree(list(Path(folder).iterdir()), [], "the compile cache")
    return best


def _importing(module):
    return min(command(sys.executable, "-c", f"import {module}") for _ in range(10)).seconds


def small_file(_):
    ours = _cold(ROOT / "examples/les-miserables.csv", runs=10).seconds
    yield cost("small file: over importing NetworkX", ours, _importing("networkx"), 5)


def start_up(_):
    ours = _cold(data_file("facebook_combined.txt"), runs=10).seconds
    yield cost("facebook_combined.txt: over importing NumPy", ours, _importing("numpy"), 3.5)


def _against_the_peer(settings, graphs):
    for name, edges, *_ in graphs:
        with tempfile.TemporaryDirectory() as folder:
            write_edges(edges, path := Path(folder, "edges.txt"))
            ours, density = _cold(path).seconds, json.loads(_cold(path, "--json", runs=1).output)["density"]
        if settings.peer:
            theirs = peer_time(settings.peer, edges, density)
            yield faster(f"{name}: command, against the peer's", ours, theirs, _AGAINST_THE_PEER.get(name))
        else:
            yield Row(f"{name}: command", ours, "s")


def real_graphs(settings):
    yield from _against_the_peer(settings, baseline().real_graphs(data_file))


def synthetic_graphs(settings):
    yield from _against_the_peer(settings, baseline().graphs())


def even_graphs(settings):
    yield from _against_the_peer(settings, baseline().even_graphs())


PARTS = [small_file, start_up, real_graphs, synthetic_graphs, even_graphs]
