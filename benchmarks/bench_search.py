"""The default k-subgraph route on real graphs, against the plain integer program at the same time limit."""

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
    limit = 10 if settings.slow else 2
    for name in _GRAPHS.split():
        graph = densest.read(data_file(name), **{"source": 2, "target": 3} if name == "cal.cedge" else {})
        for k in (k for k in (10, 50, 200) if k <= graph.n):
            result, theirs = densest.solve(graph, "k-subgraph", k=k, time_limit=limit), plain_program(graph, k, limit)
            edges, bound = int(result.density_exact * k), int(result.upper_bound_exact * k)
            note = f"{edges:,} of {bound:,} against {theirs.edges:,} of {theirs.bound:,.0f}"
            lead = min(edges - theirs.edges, theirs.bound - bound)
            yield Row(f"{name}, k = {k}, {limit} s: least lead", lead, "edges", 0, note=note)


PARTS = [facebook, against_highs]
