"""What reading adds: labels and weights against plain integers, and a folder of Parquet against solving it; xlsx."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
from pyarrow import compute, csv

import densest
from bench_distributed import write_power_law
from harness import DENSEST, agree, baseline, command, cost, memory, timed


def write_variants(edges, folder):
    """The same edges with integers, with text labels, and with weights of two decimal places."""
    ends = [pa.array(np.ascontiguousarray(column)) for column in edges.T]
    weights = np.random.default_rng(1).integers(1, 1000, len(edges)) / 100
    variants = {
        "integers": ends,
        "text labels": [compute.binary_join_element_wise("user", end.cast(pa.string()), "") for end in ends],
        "weights": [*ends, pa.array(weights)],
    }
    options = csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
    for name, columns in variants.items():
        csv.write_csv(pa.table(columns, list("uvw")[: len(columns)]), Path(folder, f"{name}.txt"), options)
    return weights


def _text_files(edges, title):
    with tempfile.TemporaryDirectory() as folder:
        weights = write_variants(edges, folder)
        runs = {
            name: min(command(DENSEST, "solve", Path(folder, f"{name}.txt"), *flags) for _ in range(3))
            for name, flags in {"integers": [], "text labels": [], "weights": ["--weighted"]}.items()
        }
    plain = densest.solve(edges).density_exact
    weighted = densest.solve(densest.Graph.from_edges(edges, weights), weight=True).density_exact
    for name, run in runs.items():
        agree(f"({weighted if name == 'weights' else plain})" in run.output, True, f"the density with {name}")
        if name != "integers":
            yield cost(f"{title}: {name}, over integers", run.seconds, runs["integers"].seconds, 1.7)
        yield memory(f"{title}, {name}", run.peak, 1 if name == "integers" else None)


def sorted_text(_):
    return _text_files(baseline().power_law(10**7, 1), "10M sorted edges")


def shuffled_text(_):
    edges = baseline().power_law(10**7, 1)
    return _text_files(edges[np.random.default_rng(1).permutation(len(edges))], "10M shuffled edges")


def _folder(m, title):
    with tempfile.TemporaryDirectory() as folder:
        write_power_law(folder, m)
        reading, graph = timed(partial(densest.read, folder))
    solving, result = timed(partial(densest.solve, graph))
    agree(result.status, "optimal", title)
    yield cost(f"{title}: reading, over solving", reading, solving, 4)


def folder_30(_):
    return _folder(3 * 10**7, "30M edges in Parquet files")


def folder_100(_):
    return _folder(10**8, "100M edges in Parquet files")


def workbook(_):
    """openpyxl only fetches the cells, and builds no graph."""
    edges = baseline().power_law(300_000, 1)
    weights = np.random.default_rng(1).integers(1, 1000, len(edges)) / 100
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["source", "target", "weight"])
    for (tail, head), weight in zip(edges.tolist(), weights.tolist(), strict=True):
        sheet.append([f"user{tail}", f"user{head}", weight])
    with tempfile.TemporaryDirectory() as folder:
        book.save(path := Path(folder, "edges.xlsx"))
        ours, graph = timed(partial(densest.read, path, weight=True, duplicates="first"))
        start = time.perf_counter()
        rows = list(openpyxl.load_workbook(path, read_only=True, data_only=True).active.values)
        theirs = time.perf_counter() - start
    agree(graph.m, len({frozenset(row[:2]) for row in rows[1:] if row[0] != row[1]}), "the workbook's edges")
    yield cost("300,000 edges in xlsx: reading, over openpyxl", ours, theirs, 0.2)


PARTS = [workbook, sorted_text, shuffled_text, folder_30, folder_100]
