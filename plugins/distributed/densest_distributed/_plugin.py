"""Declares the input of partitions, its solver and its checker. Dask is imported only when a cluster is needed."""

from __future__ import annotations

import os
import sys
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from densest import Graph, InputError
from densest.plugin import (
    Answer,
    Bid,
    Certificate,
    Checker,
    GraphView,
    Input,
    InputOptions,
    Option,
    Solver,
    Task,
    byte_size,
    grouped,
    hookimpl,
    whole_number,
)
from densest_distributed import _files

if TYPE_CHECKING:
    from densest_distributed._partitions import Partitions

_KIND = "partitions"
_CLUSTER_OPTIONS = grouped(
    "Very large inputs",
    Option("scheduler", "Use the Dask scheduler at this address.", str, "ADDRESS", saved=False),
    Option("workers", "Start a local Dask cluster of this many workers.", whole_number(1), "N", saved=False),
    Option("worker_memory", "The memory limit of each of its workers, such as 2GB.", byte_size, "SIZE", saved=False),
)


def _partitions(task: Task) -> Partitions:
    return cast("Partitions", task.data)


class PartitionView(GraphView):
    name = _KIND

    def graph(self, task: Task) -> Graph:
        data = _partitions(task)
        self.edge_count(task)
        return data.marked(data.collected(data.buckets, np.ones(data.n, np.bool_)))

    def edge_count(self, task: Task) -> int:
        task.reserve(_files.BYTES_AN_EDGE * _partitions(task).m, "holding all partitions")
        return _partitions(task).m


class Dask(Solver):
    name = "dask"
    problems = ("densest",)
    inputs = (_KIND,)
    guarantee = "exact where the pruned core fits in memory, otherwise at least 10/21, with a certificate"
    source = "Bahmani, Kumar and Vassilvitskii, Densest Subgraph in Streaming and MapReduce"
    weights = True

    def bid(self, task: Task) -> Bid:
        from densest_distributed._solving import SLACK

        data = _partitions(task)
        if _files.BYTES_AN_EDGE * data.m <= task.memory_limit:
            return Bid(1, 9e-8 * data.m, 100 * data.n)
        return Bid(float(1 / (2 * SLACK)), 9e-8 * data.m, 100 * data.n, "exact if the core fits")

    def solve(self, task: Task) -> Answer:
        from densest_distributed._solving import Peeling

        return Peeling(task, _partitions(task)).solve()


class PartitionChecker(Checker):
    name = "partition-loads"

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        from densest_distributed._certificate import proven_bound

        return proven_bound(task, certificate)


@hookimpl
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    """A folder, a glob or a list of files is joined in memory if it fits and nothing asks for a cluster."""
    frames = sys.modules.get("dask.dataframe")
    wants_cluster = _KIND in options.kinds or any(option.name in options for option in _CLUSTER_OPTIONS)
    if frames and isinstance(data, frames.DataFrame):
        return _on_cluster(data.to_delayed(), options)
    if isinstance(data, list | tuple) and data and all(isinstance(each, str | os.PathLike) for each in data):
        files = _files.listed_files(list(map(str, data)))
    elif not isinstance(data, str | os.PathLike):
        return None
    elif (files := _files.partition_files(str(os.fspath(data)))) is None:
        return _on_cluster([Path(data).resolve()], options) if wants_cluster and Path(data).is_file() else None
    if files is None:
        return None
    if wants_cluster or _files.BYTES_AN_EDGE * sum(map(_files.estimated_edges, files)) > options.memory_limit:
        return _on_cluster([file.resolve() for file in files], options)
    from densest_distributed._pieces import PieceReader, joined

    return joined(files, PieceReader.of(options))


def _on_cluster(pieces: list[Any], options: InputOptions) -> Input:
    from densest_distributed._cluster import connect
    from densest_distributed._partitions import Partitions
    from densest_distributed._pieces import PieceReader

    if options.directed or options.signed:
        raise InputError(
            "Directions and negative weights need the whole graph in memory, not on Dask. "
            "Leave out the cluster's options, or raise --memory-limit."
        )
    with ExitStack() as stack:
        client = connect(stack, *(options.take(option.name) for option in _CLUSTER_OPTIONS))
        kept = ExitStack()
        data = Partitions(client, kept, pieces, PieceReader.of(options))
        kept.push(stack.pop_all())
        return data


@hookimpl
def densest_solvers() -> list[Solver]:
    return [Dask()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [PartitionChecker()]


@hookimpl
def densest_graph_views() -> list[GraphView]:
    return [PartitionView()]


@hookimpl
def densest_input_options() -> tuple[Option, ...]:
    return _CLUSTER_OPTIONS
