"""Whether groups are the known ones, and what cohesion and shuffles cost beside igraph."""

import importlib
import sys
from collections import defaultdict
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pyarrow as pa

import densest
from densest_chance._swapping import _SWAPS_AN_EDGE, shuffled
from densest_cohesion._weights import factors
from harness import ROOT, Row, baseline, data_file, faster, isolated, timed

_GROUPS = 10


def _rows(name):
    return [line.split() for line in data_file(name).read_text().splitlines() if line.strip() and line[0] != "#"]


def _graph(name):
    return nx.Graph(row[:2] for row in _rows(name) if row[0] != row[1])


def _by_label(pairs):
    members = defaultdict(set)
    for vertex, label in pairs:
        members[label].add(vertex)
    return members.values()


def _score(graph, known, **options):
    """The mean over ten groups of each one's best F1 against a known group of three or more."""
    known = [members for members in (set(each) & set(graph) for each in known) if len(members) >= 3]
    found = [set(group.vertices) for group in densest.top(graph, _GROUPS, **options)]
    return sum(max(2 * len(one & other) / (len(one) + len(other)) for other in known) for one in found) / _GROUPS


def known_groups(_):
    football, complexes = nx.read_gml(data_file("football.gml")), _rows("CYC2008_complexes.txt")
    networks = {
        "football": (football, _by_label(football.nodes(data="value"))),
        "email-Eu-core": (_graph("email-Eu-core.txt"), _by_label(_rows("email-Eu-core-departments.txt"))),
        "krogan": (_graph("krogan2006_core.txt"), complexes),
        "collins": (_graph("collins2007.txt"), complexes),
    }
    scores = {name: (_score(*each, cohesion=True), _score(*each)) for name, each in networks.items()}
    for name, (score, plain) in scores.items():
        yield Row(f"known groups, {name}: F1 with cohesion", score, "", at_least=plain, note=f"{plain:.2f} without")
    mean, plain = np.mean(list(scores.values()), axis=0)
    yield Row("known groups, mean: F1 with cohesion", mean, "", at_least=0.78, note=f"{plain:.2f} without")


def planted_rings(_):
    sys.path.insert(0, str(ROOT / "examples"))
    for disguise in (1, 3, 6):
        for name, options in {
            "no flag": {},
            "--discount log": {"discount": "log"},
            "--cohesion": {"cohesion": True},
        }.items():
            hits = flagged = planted = 0
            for seed in range(20):
                reviews, rings = importlib.import_module("make_reviews").invent(seed, disguise)
                table = pa.table(dict(zip(("account", "shop"), map(list, zip(*reviews, strict=True)), strict=True)))
                found = {
                    each for group in densest.top(table, 3, disjoint="edges", **options) for each in group.vertices
                }
                members = {each for ring in rings for each in ring}
                hits, flagged, planted = hits + len(found & members), flagged + len(found), planted + len(members)
            target = 95 if (disguise, name) == (3, "--cohesion") else None
            case, recall = f"planted rings, camouflage {disguise}, {name}", 100 * hits / planted
            yield Row(f"{case}: precision", 100 * hits / flagged, "%", target, note=f"recall {recall:.1f}%")
            yield Row(f"{case}: recall", recall, "%", target, is_shown=False)


def _in_igraph(graph):
    return igraph.Graph(graph.n, np.column_stack([graph.tails, graph.heads]))


def shuffles(_):
    enron, random = densest.read(data_file("email-Enron.txt")), np.random.default_rng(1)
    rival = _in_igraph(enron)
    ours = timed(lambda: shuffled(enron, random, np.zeros(1, bool)))[0]
    usual, alike = (timed(partial(rival.rewire, swaps * enron.m))[0] for swaps in (20, _SWAPS_AN_EDGE))
    yield faster("email-Enron: one shuffle, against igraph's rewire", ours, usual, 10, "igraph at 20 swaps per edge")
    yield faster("email-Enron: the same, with as many swaps on both sides", ours, alike)
    copies = densest.solve(data_file("as-caida20071105.txt"), shuffles=10).shuffled
    yield Row("as-caida: mean density of ten shuffled copies", float(np.mean(copies)), "", 20.4, 21.4)


def hubs(edges):
    """Every account reviews three of ten shops, so the paths of two edges are the square of the accounts."""
    accounts = edges // 3
    shops = (np.arange(accounts)[:, None] + [0, 1, 3]) % 10
    graph = densest.Graph(accounts + 10, np.repeat(np.arange(accounts), 3), accounts + shops.ravel())
    return len(factors(graph.with_sides(np.arange(graph.n) >= accounts)))


def cohesion(_):
    for size in (10**6, 10**7):
        graph = densest.read(baseline().power_law(size, 1))
        rival, pairs = _in_igraph(graph), list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
        ours = timed(partial(factors, graph), 0)[0]
        theirs = timed(partial(rival.similarity_jaccard, pairs=pairs, loops=True), 0)[0]
        yield faster(f"{size // 10**6}M edges: cohesion, against igraph's similarity_jaccard", ours, theirs, 1)
    small, large = (isolated(hubs, size)[1] for size in (10**6, 10**7))
    yield Row(
        "two-sided hubs: peak memory at ten times the edges", large / small, at_most=10, note=f"{large / 1e9:.2f} GB"
    )


PARTS = [known_groups, planted_rings, shuffles, cohesion]
