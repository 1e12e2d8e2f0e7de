"""Exhaustive search, random graphs and the real files, for all tests."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import networkx as nx
import pytest
from hypothesis import strategies as st

import densest
from densest._cli.entry import execute

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"

SMALL_WEIGHTS = st.integers(0, 9) | st.sampled_from([0.1, 0.25, 2.7])
WIDE_WEIGHTS = st.sampled_from([0.1, 1e15, 1 / 3, 1e-12, 7, 1e30, Fraction(2, 7)])


@st.composite
def graphs(draw, max_size=8, weights=None, min_size=1):
    """NetworkX graphs on 0..n-1, sparse to complete, with a 'weight' on every edge if `weights` is a strategy."""
    n = draw(st.integers(min_size, max_size))
    share = draw(st.sampled_from([0.15, 0.3, 0.5, 0.8]))
    graph = nx.gnp_random_graph(n, share, seed=draw(st.integers(0, 10**6)))
    if weights is not None:
        for _, _, attributes in graph.edges(data=True):
            attributes["weight"] = draw(weights)
    return graph


def weight_of(graph, vertices):
    inside = set(vertices)
    edges = graph.edges(data="weight", default=1)
    return sum((Fraction(str(weight)) for u, v, weight in edges if u in inside and v in inside), Fraction(0))


def density_of(graph, vertices):
    return weight_of(graph, vertices) / len(vertices)


def subsets(graph):
    for size in range(1, len(graph) + 1):
        yield from combinations(graph, size)


def exhaustive_densest(graph):
    """The optimum and the largest set that reaches it."""
    best = max(subsets(graph), key=lambda vertices: (density_of(graph, vertices), len(vertices)))
    return density_of(graph, best), set(best)


def exhaustive_optima(graph):
    """The most edge weight for each size from 0 to n."""
    return [max(weight_of(graph, each) for each in combinations(graph, size)) for size in range(len(graph) + 1)]


def solve(graph, problem="densest", **options):
    """Solve a NetworkX graph, with its weights if it has any."""
    return densest.solve(graph, problem, weight=nx.is_weighted(graph), **options)


def data_file(name):
    if not (DATA / name).exists():
        pytest.skip("the real data files are not beside this checkout, in ../shared/data")
    return DATA / name


def expected_cases():
    listing = DATA / "expected.jsonl"
    return [json.loads(line) for line in listing.read_text().splitlines()] if listing.exists() else []


def command(*arguments, stdin=None):
    """Run `densest` in this process; the result has exit_code, stdout and stderr."""
    piped = io.TextIOWrapper(io.BytesIO(stdin.encode() if isinstance(stdin, str) else stdin or b""))
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err, mock.patch("sys.stdin", piped):
        status = execute([str(each) for each in arguments])
    return SimpleNamespace(exit_code=status, stdout=out.getvalue(), stderr=err.getvalue())


def is_shown(printed, shown):
    """Whether the lines agree, but for the measured time. A line of three dots stands for one or more lines."""
    wildcards = {"...": r"(?:.*\n)+", "Time": r"Time .*\n"}
    lines = [wildcards.get(re.sub(r"^Time .*", "Time", line), re.escape(line) + "\n") for line in shown.splitlines()]
    return re.fullmatch("".join(lines), printed) is not None
