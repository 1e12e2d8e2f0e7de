"""The default k-subgraph route on real graphs, against the plain integer program at the same time limit."""

import os
from functools import partial

import densest
from harness import Row, agree, data_file, once, timed
from plain_program import plain_program

_GRAPHS = """
    CA-HepTh.txt USAir97.net airfoil1.graph airlines.graphml as-caida20071105.txt brock200_2.clq ca-AstroPh.mtx
    ca-GrQc.txt ca-netscience.mtx cal.cedge delaunay_n15.graph dolphins.gml email-Enron.txt facebook_combined.txt
    football.gml krogan2006_core.txt lesmis.graph miles250.col minnesota.smat netscience.gml
    out.subelj_euroroad_euroroad rome99.gr sids2.gal
"""
# Each graph and k, with the edges that an answer must reach.
_HARD_CASES = [
    ("email-Enron.txt", 50, 932),
    ("email-Enron.txt", 200, 6469),
    ("brock200_2.clq", 50, 811),
    ("delaunay_n15.graph", 10, 23),
    ("delaunay_n15.graph", 50, 135),
    ("airfoil1.graph", 10, 20),
    ("airfoil1.graph", 50, 130),
    ("as-caida20071105.txt", 50, 766),
    ("ca-AstroPh.mtx", 200, 6275),
    ("CA-HepTh.txt", 50, 649),
    ("krogan2006_core.txt", 50, 370),
    ("facebook_combined.txt", 100, 4873),
]


def _search(graph, k, limit):
    """The edges found and their bound."""
    result = densest.solve(graph, "k-subgraph", k=k, time_limit=limit)
    return int(result.density_exact * k), int(result.upper_bound_exact * k)


def hard_cases(_):
    gaps = []
    for name, k, least in _HARD_CASES:
        seconds, (edges, bound) = once(partial(_search, densest.read(data_file(name)), k, 10))
        gaps.append(100 * (1 - edges / bound))
        note = f"at most {bound:,}, gap {gaps[-1]:.1f}%, {seconds:.1f} s"
        yield Row(f"{name}, k = {k}", edges, "edges", least, note=note)
        if k == 10:
            yield Row(f"{name}, k = {k}: gap", gaps[-1], "%", at_most=0)
    yield Row("mean gap", sum(gaps) / len(gaps), "%", at_most=5, note=f"load average {os.getloadavg()[0]:.1f}")
    edges, _ = _search(densest.read(data_file("ca-AstroPh.mtx")), 200, 2)
    yield Row("ca-AstroPh.mtx, k = 200: two seconds of search", edges, "edges", 6275)


def facebook(_):
    solve = partial(densest.solve, densest.read(data_file("facebook_combined.txt")), "k-subgraph")
    for k, edges in ((20, 190), (50, 1225)):
        seconds, result = timed(partial(solve, k=k))
        agree(result.status, "optimal", f"k = {k}")
        yield Row(
            f"facebook, k = {k}: optimal", float(result.density_exact * k), "edges", edges, note=f"{seconds:.2g} s"
        )
    solve(k=100, time_limit=0.5)  # One-time compilation is outside the limit.
    seconds, result = once(partial(solve, k=100, time_limit=1))
    yield Row("facebook, k = 100: one second of search", float(result.density_exact * 100), "edges", 4871)
    yield Row("facebook, k = 100: time taken at a limit of 1 s", seconds, "s", at_most=2.1)


def against_highs(settings):
    timed(partial(densest.solve, data_file("football.gml"), "k-subgraph", k=30, time_limit=0.3))  # Loads compiled code.
    limit, sizes = (10, (10, 20, 50, 100, 200)) if settings.slow else (2, (10, 50, 200))
    for name in _GRAPHS.split():
        graph = densest.read(data_file(name), **{"source": 2, "target": 3} if name == "cal.cedge" else {})
        for k in (k for k in sizes if k <= graph.n):
            (edges, bound), theirs = _search(graph, k, limit), plain_program(graph, k, limit)
            note = (
                f"{edges:,} of {bound:,} (gap {1 - edges / bound:.1%}) against {theirs.edges:,} of {theirs.bound:,.0f}"
            )
            lead = min(edges - theirs.edges, theirs.bound - bound)
            yield Row(f"{name}, k = {k}, {limit} s: least lead", lead, "edges", 0, note=note)


PARTS = [facebook, hard_cases, against_highs]
