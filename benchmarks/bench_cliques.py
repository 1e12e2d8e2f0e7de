"""Clique density, command against command: beside the research code ccas, and beside an earlier release."""

import json
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import densest
from harness import DENSEST, MissingData, agree, command, data_file, faster, memory, once, write_edges

_CASES = [("email-Enron.txt", 4), ("email-Enron.txt", 5), ("email-Enron.txt", 7), ("facebook_combined.txt", 4)]
_LARGEST_CLIQUE = {"email-Enron.txt": 20, "facebook_combined.txt": 69}  # ccas does best when it is told.
_CUT_OFF = 30


def _best(program, name, k, *flags):
    line = (program, "solve", data_file(name), "--problem", "clique", "-k", k, "--json", *flags)
    run = min(command(*line) for _ in range(3))
    return run, json.loads(run.output)


def _ccas_seconds(binary, name, k):
    graph = densest.read(data_file(name))
    with tempfile.TemporaryDirectory() as folder:
        write_edges(np.c_[graph.tails, graph.heads], path := Path(folder, "edges.txt"), f"{graph.n} {graph.m}\n")
        line = list(map(str, (binary, path, k, 0, 0.01, _LARGEST_CLIQUE[name])))
        run = partial(subprocess.run, line, capture_output=True, timeout=_CUT_OFF, check=True, cwd=folder)
        try:
            return min(once(run)[0] for _ in range(3))
        except subprocess.TimeoutExpired:
            return _CUT_OFF


def within_a_percent(settings):
    if not settings.ccas:
        raise MissingData("it needs --ccas")
    peaks = []
    for name, k in _CASES:
        (run, result), theirs = _best(DENSEST, name, k, "--epsilon", 0.01), _ccas_seconds(settings.ccas, name, k)
        agree(result["density"] >= 0.99 * result["upper_bound"], True, "the accuracy")
        note = f"density {result['density']:,.1f}" + "; ccas cut off" * (theirs == _CUT_OFF)
        peaks.append(run.peak)
        yield faster(f"{name}, k = {k}: against ccas", run.seconds, theirs, 1, note)
    yield memory("The largest of those", max(peaks), 1)


def exact(settings):
    if not settings.release:
        raise MissingData("it needs --release")
    (ours, result), (theirs, before) = (
        _best(each, *_CASES[0]) for each in (DENSEST, settings.release.with_name("densest"))
    )
    agree((result["density_exact"], result["status"]), (before["density_exact"], "optimal"), "the optimum")
    yield faster("email-Enron.txt, k = 4, exact: against the earlier release", ours.seconds, theirs.seconds, 3)


PARTS = [within_a_percent, exact]
