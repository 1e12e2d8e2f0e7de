"""The decomposition and triangle density of email-Enron.txt."""

import json
from functools import partial

import numpy as np

import densest
from harness import DENSEST, agree, baseline, command, cost, data_file, memory, timed

_ENRON = "email-Enron.txt"


def decomposition(_):
    graph = densest.read(data_file(_ENRON))
    edges = np.c_[graph.tails, graph.heads]
    (ours, found), (theirs, optimum) = (
        timed(partial(work, edges)) for work in (densest.decompose, baseline().max_density)
    )
    agree(found.densities[0], optimum, "the first layer")
    yield cost("enron: decomposition, over baseline", ours, theirs, 30, f"{len(found.densities)} layers")


def triangles(_):
    run = min(command(DENSEST, "solve", data_file(_ENRON), "--problem", "clique", "-k", 3, "--json") for _ in range(2))
    result = json.loads(run.output)
    agree((result["status"], result["bound_kind"]), ("optimal", "certificate"), "triangles")
    yield memory(f"enron: triangle density, verified, in {run.seconds:.2g} s", run.peak, 2)


PARTS = [decomposition, triangles]
