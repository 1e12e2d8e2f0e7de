"""Directed density and the discount, against RACDDS and the original FRAUDAR code where those are given."""

import importlib
import re
import sys
import tempfile
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from scipy import sparse

import densest
from harness import Row, agree, command, cost, data_file, faster, isolated, memory, timed, write_edges

_RACDDS_EXACT = "-t d -a e -red exact-xy-core -alloc fista -ext cp -ver cp -dc t -seq t -map t -res t -width 5 -it 10 -wshrink t -initwcore t"  # noqa: E501


def _power_law_arcs(m):
    rng, n = np.random.default_rng(1), m // 10
    share = np.cumsum((np.arange(n) + 10.0) ** (-1 / 1.5))
    return rng.permutation(n).astype(np.int32)[np.searchsorted(share / share[-1], rng.random((m, 2)))]


def real_graphs(settings):
    for name in ("email-Eu-core.txt", "polblogs.gml", "soc-sign-bitcoinotc.csv"):
        arcs = densest.read(data_file(name), directed=True).arcs()
        pairs = np.c_[arcs.tails, arcs.heads]
        ours, result = timed(partial(densest.solve, pairs, "directed"))
        agree(result.status, "optimal", name)
        if not settings.racdds:
            yield Row(f"{name}: directed, in memory", ours, "s")
            continue
        with tempfile.TemporaryDirectory() as folder:
            write_edges(pairs, path := Path(folder, "arcs.txt"), f"{arcs.n} {len(pairs)}\n")
            runs = [command(settings.racdds, *_RACDDS_EXACT.split(), "-path", path).output for _ in range(3)]
        theirs = min(float(re.findall(r"Total run time: ([\d.]+)", output)[-1]) for output in runs)
        yield faster(f"{name}: directed, against RACDDS, both in memory", ours, theirs, 7)


def _both_ways():
    arcs = _power_law_arcs(10**7)
    directed, result = timed(partial(densest.solve, arcs, "directed"))
    agree(result.status, "optimal", "10M arcs")
    return directed, timed(partial(densest.solve, arcs))[0]


def large_graph(_):
    times, peak = isolated(_both_ways)
    yield cost("10M power-law arcs: directed, over undirected", *times, 10)
    yield memory("10M power-law arcs", peak, 2)


def discount(settings):
    reviews = np.unique(_power_law_arcs(10**6), axis=0)
    table = pa.table({"user": reviews[:, 0], "item": reviews[:, 1]})
    ours, result = timed(partial(densest.solve, table, discount="log"))
    agree(result.status, "optimal", "the discount")
    if not settings.fraudar:
        yield Row("1M reviews: --discount log, in memory", ours, "s")
        return
    sys.path.insert(0, str(settings.fraudar))
    greedy, matrix = importlib.import_module("export.greedy"), sparse.csr_matrix((np.ones(len(reviews)), reviews.T))
    with redirect_stdout(None):
        theirs, (_, score) = timed(partial(greedy.logWeightedAveDegree, matrix))
    agree(result.density >= score * (1 - 1e-9), True, "a score at least as high")
    yield faster(
        "1M reviews: --discount log, against FRAUDAR", ours, theirs, 20, f"{result.density:.6g} against {score:.6g}"
    )


PARTS = [real_graphs, large_graph, discount]
