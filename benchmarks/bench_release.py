"""Whole commands beside those of an earlier release, in turns, so that both meet the same machine."""

import tempfile
from itertools import chain
from pathlib import Path

from harness import DENSEST, MissingData, baseline, command, cost, data_file, write_edges

_RUNS = 9
_REQUESTS = [
    ("facebook_combined.txt", ""),
    ("email-Enron.txt", "--top 5"),
    ("email-Enron.txt", "--problem clique -k 3"),
    ("email-Enron.txt", "--problem k-vertex-connected -k 20"),
    ("email-Eu-core.txt", "--problem directed"),
    ("cal.cedge", "--source 2 --target 3 --problem k-subgraph -k 50"),
    ("krogan2006_core.txt", "--weighted"),
    ("270.csv", ""),
]


def _in_turns(settings, name, *arguments):
    programs = DENSEST, settings.release.with_name("densest")
    runs = [[command(program, "solve", *arguments).seconds for program in programs] for _ in range(_RUNS)]
    return cost(f"{name}: over the earlier release", *map(min, zip(*runs, strict=True)), 1.1)


def commands(settings):
    if not settings.release:
        raise MissingData("it needs --release")
    for name, flags in _REQUESTS:
        yield _in_turns(settings, f"{name} {flags}".strip(), data_file(name), *flags.split())
    for name, edges, *_ in chain(baseline().graphs(), baseline().even_graphs()):
        with tempfile.TemporaryDirectory() as folder:
            write_edges(edges, path := Path(folder, "edges.txt"))
            yield _in_turns(settings, name, path)


PARTS = [commands]
