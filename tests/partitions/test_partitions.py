import json
import os
import shlex
import sys
from dataclasses import replace

import dask.dataframe
import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from hypothesis import Phase, given, settings

import densest
from densest.plugin import Certificate
from support import ROOT, SMALL_WEIGHTS, WIDE_WEIGHTS, command, exhaustive_densest, graphs


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def on_cluster(client):
    return {"solver": "dask", "scheduler": client.scheduler.address}


def network(labels=int):
    """Sparse, with a dense part, and with every fifth pair repeated backwards at the end."""
    rng = np.random.default_rng(1)
    pairs = np.r_[rng.integers(0, 1500, (4000, 2)), rng.integers(0, 30, (300, 2)) * 7]
    pairs = np.r_[pairs, pairs[::5, ::-1]]
    names = np.array([labels(vertex) for vertex in range(1500)])
    return pd.DataFrame(
        {"source": names[pairs[:, 0]], "target": names[pairs[:, 1]], "weight": rng.integers(1, 40, len(pairs)) / 8}
    )


def written(frame, folder, suffix="parquet", count=4):
    for place, rows in enumerate(np.array_split(np.arange(len(frame)), count)):
        getattr(frame.iloc[rows], f"to_{suffix}")(folder / f"part-{place}.{suffix}", index=False)
    (folder / "_SUCCESS").touch()
    return folder


def assert_same(result, local):
    assert (result.status, result.bound_kind, result.density_exact) == ("optimal", "certificate", local.density_exact)
    assert set(result.vertices) == set(local.vertices)


@pytest.mark.parametrize(
    ("suffix", "labels", "options"),
    [
        ("parquet", int, {}),
        ("csv", "v{}".format, {"weight": True, "duplicates": "sum"}),
        ("parquet", lambda vertex: vertex * 10**12, {"weight": True, "duplicates": "first"}),
    ],
)
def test_a_folder_gives_the_local_answer(on_cluster, tmp_path, suffix, labels, options):
    frame = network(labels)
    local, folder = densest.solve(frame, **options), written(frame, tmp_path, suffix)
    result = densest.solve(folder, **on_cluster, **options)
    assert_same(result, local)
    assert f"{local.input.m:,} " in result.input_summary
    assert_same(densest.solve(f"{folder}/*.{suffix}", **options), local)


@given(graph=graphs(weights=SMALL_WEIGHTS) | graphs(weights=WIDE_WEIGHTS.map(float)))
@settings(max_examples=8, phases=[Phase.generate])
def test_it_equals_exhaustive_search(client, graph):
    graph.add_edge(0, 1, weight=2)
    rows = [(u, v, str(weight)) for u, v, weight in graph.edges(data="weight")]
    frame = dask.dataframe.from_pandas(pd.DataFrame(rows * 2, columns=["source", "target", "weight"]), npartitions=3)
    result = densest.solve(frame, weight=True, scheduler=client.scheduler.address)
    assert (result.solver, result.status) == ("dask", "optimal")
    assert (result.density_exact, set(result.vertices)) == exhaustive_densest(graph)


def test_a_worker_killed_midway_costs_only_time(client, on_cluster, tmp_path):
    killed = []

    def kill_once(message):
        if "pass 2" in message and not killed:
            victim, held = max(client.has_what().items(), key=lambda item: len(item[1]))
            killed.append(len(held))
            psutil.Process(client.run(os.getpid, workers=[victim])[victim]).kill()

    result = densest.solve(written(network(), tmp_path), progress=kill_once, **on_cluster)
    assert killed[0] > 0
    assert_same(result, densest.solve(network()))
    client.wait_for_workers(2)


def test_a_core_that_does_not_fit_gets_a_valid_bound(on_cluster, tmp_path):
    graph = nx.gnp_random_graph(120, 0.3, seed=1)
    result = densest.solve(written(nx.to_pandas_edgelist(graph), tmp_path), memory_limit="20kB", **on_cluster)
    assert (result.status, result.bound_kind) == ("feasible", "certificate")
    assert result.density <= densest.solve(graph).density <= result.upper_bound <= 2.1 * result.density
    assert any("--memory-limit" in warning for warning in result.warnings)


def test_verification_runs_on_the_partitions(on_cluster, tmp_path):
    data = densest.read(written(network(), tmp_path), scheduler=on_cluster["scheduler"])
    result = densest.solve(data)
    assert "optimal" in densest.verify(data, result)[-1]
    arrays = result.certificate.arrays
    corrupted = [
        replace(result, vertices=result.vertices[1:]),
        replace(result, certificate=Certificate("partition-loads", {"layers": arrays["layers"]})),
        replace(result, certificate=Certificate("partition-loads", arrays | {"layers": -arrays["layers"]})),
    ]
    for each in corrupted:
        with pytest.raises(densest.VerificationError):
            densest.verify(data, each)


def test_the_manuals_commands(on_cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges").mkdir()
    written(network(), tmp_path / "edges")
    page = (ROOT / "docs/reference/distributed.md").read_text().replace("tcp://scheduler:8786", on_cluster["scheduler"])
    lines = [shlex.split(line, comments=True)[1:] for line in page.splitlines() if line.startswith("densest ")]
    assert [json.loads(command(*line, "--json").stdout)["solver"] for line in lines] == ["flow", "dask", "dask"]


def test_the_command_starts_a_cluster_for_what_does_not_fit(on_cluster, tmp_path):
    folder, saved = tmp_path / "edges", tmp_path / "result.json"
    folder.mkdir()
    assert command("solve", written(network(), folder), "--memory-limit", "300kB", "-o", saved).exit_code == 0
    assert json.loads(saved.read_text())["solver"] == "dask"
    assert command("verify", folder, saved, "--scheduler", on_cluster["scheduler"]).exit_code == 0
    assert "scheduler" not in densest.solve(folder, **on_cluster).options


def test_conflicting_weights_across_partitions_are_an_error(on_cluster, tmp_path):
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "a"], "weight": [0.5, 2]})
    with pytest.raises(densest.InputError, match=r"pair a, b.*--duplicates"):
        densest.solve(written(frame, tmp_path, count=2), weight=True, **on_cluster)


def test_a_missing_extra_is_named(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(densest.InputError, match=r"pip install .*\[dask\]"):
        densest.solve(written(network(), tmp_path), memory_limit="300kB")


def write_parts(folder, header, parts):
    (folder / "parts").mkdir()
    for place, rows in enumerate(parts):
        (folder / "parts" / f"{place}.csv").write_text(header + rows)
    (folder / "whole.csv").write_text(header + "".join(parts))
    return folder / "parts", folder / "whole.csv"


def by_label(graph):
    edges = {(frozenset((u, v)), weight) for u, v, weight in graph.to_networkx().edges(data="weight")}
    return edges, None if graph.sides is None else (graph.side_names, set(graph.labels_of(np.flatnonzero(graph.sides))))


@pytest.mark.parametrize(
    ("header", "parts", "options"),
    [
        ("user,item\n", ["1,2\n", "2,1\n", "", "3,1\n"], {}),
        ("user,item\n", ["1,1\n1,2\n", "2,3\n", "x,1\n"], {"duplicates": "count"}),
        ("user,item\n", ["1,7\n", "2,7\n2,8\n"], {}),
        ("user,item\n", ["1,2\n", "2,1\n2,3\n"], {"two_sided": "no"}),
        ("", ["1,2\n1,3\n", "2,1\n"], {"two_sided": "yes"}),
        ("from,to\n", ["a,b\na,b\nb,c\n", "", "b,a\n"], {"duplicates": "count"}),
    ],
)
def test_a_folder_is_the_graph_of_one_file(on_cluster, tmp_path, header, parts, options):
    folder, whole = write_parts(tmp_path, header, parts)
    expected = by_label(densest.read(whole, **options))
    assert by_label(densest.read(folder, **options)) == expected
    assert by_label(densest.as_graph(folder, **options, scheduler=on_cluster["scheduler"])) == expected
    result = densest.solve(folder, **options, **on_cluster)
    assert result.density_exact == densest.solve(whole, **options).density_exact
    assert f"; {len(parts)} files joined; ends" in result.reading


def test_warnings_name_their_file(tmp_path):
    folder, _ = write_parts(tmp_path, "from,to\n", ["1,2\n", "3,3\n", "4,4\n", "1.0,5\n1.0,5\n"])
    loops, repeats, spellings = densest.read(folder).warnings
    assert loops == "1.csv and 1 more: Dropped 1 self loop."
    assert repeats.startswith("3.csv: Merged 1 repeated pair")
    assert "'1' and '1.0'" in spellings


def test_files_that_disagree_about_their_sides_are_refused(tmp_path):
    folder, _ = write_parts(tmp_path, "", ["user,item\n1,1\n", "1,2\n"])
    with pytest.raises(densest.InputError, match=r"0\.csv .* and 1\.csv .*--two-sided no"):
        densest.read(folder)
