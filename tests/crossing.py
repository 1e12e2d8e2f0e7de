"""Small inputs of every kind, and a value for every declared option, for the test that crosses them."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import pandas as pd

from densest import InputError
from densest._cli.flags import shared_options
from densest._plugins.registry import current

PAIRS = ["ab", "bc", "ca", "ab", "cd", "dd", "db", "ba"]
TIMES = [1, 2, 2, 3, 5, 6, 6, 9]
LOG = pd.DataFrame(map(tuple, PAIRS), columns=["source", "target"]).assign(time=TIMES, kind=list("ppqppqpp"))
REVIEWS = pd.DataFrame({"user": list("abcabcab"), "item": list("xxxyyxyx"), "time": TIMES, "kind": LOG["kind"]})


class Kind(NamedTuple):
    data: object
    """A file's name, or an object."""
    rows: pd.DataFrame | None = None
    """The rows of a log, for an answer that owes nothing to the search for windows."""
    options: tuple = ()
    """What it takes to read it at all."""


TABLES = {
    "log.csv": LOG.assign(weight=[1, 2, 2, 1, 3, 1, 5, 1]),
    "signed.csv": LOG.assign(weight=[3, -1, 2, -4, 2, 1, 1, 2]),
    "reviews.csv": REVIEWS,
    "teams.csv": pd.DataFrame({"team": ["a;b;c", "a;b", "c;d", "b;c;d"], "time": [1, 2, 5, 6], "kind": list("pppq")}),
    "disks.csv": pd.DataFrame({"id": list("abcd"), "x": [0, 1, 1, 3], "y": [0, 0, 1, 1], "radius": 1}).assign(
        time=[1, 2, 5, 6], kind=list("pppq")
    ),
    "intervals.csv": pd.DataFrame({"id": list("abcd"), "start": [0, 1, 2, 4], "end": [3, 3, 5, 6]}).assign(
        time=[1, 2, 5, 6], kind=list("pppq")
    ),
    "it's wide.csv": pd.DataFrame(
        {"row": range(8), "who's": REVIEWS["user"], "to whom": LOG["target"], "time": [1.5] * 8}
    ),
    "months/1.csv": LOG[:4],
    "months/2.csv": LOG[4:],
    "nodes.csv": pd.DataFrame({"id": list("abcd"), "name": ["Ann", "Bob", "Cy", "Di"]}),
    "values.csv": pd.DataFrame({"id": list("abcd"), "value": [1, 2, 1, 3]}),
}
TEXTS = {
    "sets.hyperedges": "a b c\na b\nc d\n",
    "region.geojson": '{"type": "Polygon", "coordinates": [[[-1, -1], [1, -1], [1, 2], [-1, 2], [-1, -1]]]}',
}


def sided_graph():
    graph = nx.from_pandas_edgelist(REVIEWS.drop_duplicates(["user", "item"]), "user", "item", "time")
    nx.set_node_attributes(graph, {node: int(node in "xy") for node in graph}, "bipartite")
    return graph


KINDS = {
    "log": Kind("log.csv", TABLES["log.csv"]),
    "signed": Kind("signed.csv", TABLES["signed.csv"], (("negative", "drop"), ("duplicates", "sum"))),
    "two-sided": Kind("reviews.csv", REVIEWS),
    "teams": Kind("teams.csv", TABLES["teams.csv"], (("members", "team"),)),
    "disks": Kind("disks.csv", TABLES["disks.csv"]),
    "intervals": Kind("intervals.csv", TABLES["intervals.csv"]),
    "hypergraph": Kind("sets.hyperedges"),
    "folder": Kind("months", LOG),
    "wide": Kind("it's wide.csv"),
    "arcs": Kind(nx.from_pandas_edgelist(LOG, edge_attr="time", create_using=nx.DiGraph)),
    "sided graph": Kind(sided_graph()),
}

# Values that make an option do something on these inputs. Any other option gets values from its declaration.
VALUES = {
    "weight": [True, "weight"],
    "window": [2, 3.5],
    "step": [3],
    "together": [1],
    "time": ["time"],
    "where": ["kind=p", "time<6"],
    "source": ["1"],
    "target": ["2"],
    "min_size": [3],
    "max_size": [3],
    "solver": ["flow", "peel"],
    "verify": ["lp"],
    "epsilon": [0.25],
    "time_limit": [30],
    "memory_limit": ["1GB"],
    "nodes": ["nodes.csv"],
    "label": ["name", "kind"],
    "vertex_weights": ["values.csv"],
    "vertex_bonuses": ["values.csv"],
    "near": ["0,0"],
    "inside": ["region.geojson"],
    "format": ["edgelist"],
}
GUESSES = (2, "kind", "comma", "utf-8", "a=b")


def write_files(folder):
    for name, content in (TABLES | TEXTS).items():
        (path := Path(folder, name)).parent.mkdir(exist_ok=True)
        path.write_text(content if isinstance(content, str) else content.to_csv(index=False))


def declared_values():
    """For every option that asks something, as opposed to saying where to run."""
    options = (each for each in shared_options("question") if each.saved and each.name not in ("quiet", "weighted"))
    return {option.name: VALUES.get(option.name) or values_of(option) for option in options}


def values_of(option):
    if option.name == "problem":
        return [name for name in current().problems if name != "densest"]
    if option.switch:
        return [True]
    if re.fullmatch(r"[a-z|]+", option.metavar):
        return option.metavar.split("|")
    for guess in GUESSES:
        with suppress(InputError):
            option.read(guess)
            return [guess]
    raise AssertionError(f"Add a value for {option.name} to VALUES.")
