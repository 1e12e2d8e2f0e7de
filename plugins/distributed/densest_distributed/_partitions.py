"""A graph whose edges stay on a Dask cluster. This process holds only an entry per vertex.

Every piece is the result of a task and none is scattered, so the cluster can rebuild whatever a lost worker held.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import Input, Note, counted, without_warnings_from
from densest_distributed._accounts import names_of
from densest_distributed._cluster import gathered
from densest_distributed._pieces import (
    Census,
    PieceReader,
    census_of,
    combined,
    notes_on,
    renumbered,
    simplified,
)

_BUCKET_EDGES = 1_000_000


class Bucket(NamedTuple):
    """Some of the edges; no other bucket has any of them. `weights` is None where each counts 1."""

    tails: Array
    heads: Array
    weights: Array | None

    def among(self, inside: Array) -> Bucket:
        keep = inside[self.tails] & inside[self.heads]
        return Bucket(self.tails[keep], self.heads[keep], None if self.weights is None else self.weights[keep])

    def weight(self) -> int:
        return len(self.tails) if self.weights is None else int(self.weights.sum())

    def __sizeof__(self) -> int:
        """Dask spills to disk by this."""
        return sum(each.nbytes * (6 if each.dtype.hasobject else 1) for each in self if each is not None)


class Partitions(Input):
    kind = "partitions"

    def __init__(self, client: Any, stack: ExitStack, pieces: list[Any], reader: PieceReader) -> None:
        """`pieces` are files or delayed data frames. Closing this input closes the `stack`."""
        self._lease = set[None]()  # Copies of this input share it, so the cluster lives as long as any of them.
        self._client, self._finalizer = client, weakref.finalize(self._lease, stack.close)
        self._weighted, self._count = reader.is_weighted, len(pieces)
        census, self._held = self._shuffled(pieces, reader)
        super().__init__(len(census.labels), census.labels)
        self.unit = census.unit or Fraction(1)
        self._sum_type = np.int32 if 2 * census.weight < 2**31 * self.unit else census.weight_type()
        sizes, digests = zip(*self.each(_size_and_digest, self.buckets), strict=True)
        self.m: int = sum(sizes)
        self._digest = sum(digests) % 2**64
        self.warnings = tuple(notes_on(census))
        if repeats := census.edges - self.m:
            self.warnings += (Note("repeated-pairs", f"Merged {counted(repeats, 'pair')} repeated across partitions."),)
        self.reading, self.first_rows = tuple(census.account.phrases(pieces)), census.account.first_rows
        self.marked = census.marked
        self._is_second = census.is_second() if census.account.side_names else None
        self.side_names = census.account.side_names or self.side_names

    def _shuffled(self, pieces: list[Any], reader: PieceReader) -> tuple[Census, list[Any]]:
        """Count and number the vertices, then bring the repeats of each pair together in one bucket."""
        import dask
        import dask.dataframe

        counts = [
            dask.delayed(_count)(piece, reader, name) for piece, name in zip(pieces, names_of(pieces), strict=True)
        ]
        while len(counts) > 1:
            pairs = [dask.delayed(combined)(*counts[i : i + 2]) for i in range(0, len(counts) - 1, 2)]
            counts = pairs + counts[2 * len(pairs) :]
        with self._client.as_current():
            counted_whole = self._client.compute(counts[0])
            (census,) = gathered(self._client, [counted_whole])
            frames = [dask.delayed(_frame)(piece, reader, counted_whole, i) for i, piece in enumerate(pieces)]
            empty = np.empty(0, np.int32)
            shape = _as_frame(empty, empty, np.empty(0, census.weight_type()) if self._weighted else None, 0)
            buckets = max(2, -(-census.edges // _BUCKET_EDGES))
            table = dask.dataframe.from_delayed(frames, shape, verify_meta=False)
            parts = table.shuffle(["tail", "head"], ignore_index=True, npartitions=buckets).to_delayed()
            merged = [dask.delayed(_bucket)(part, counted_whole, reader.duplicates) for part in parts]
            return census, list(self._client.compute(merged))

    @property
    def buckets(self) -> list[Any]:
        """Futures of the buckets."""
        if not self._finalizer.alive:
            raise InputError("This input's cluster is closed. Pass the files again, or read them with densest.read.")
        return self._held

    def close(self) -> None:
        self._held.clear()
        self._finalizer()

    def shared(self, value: Any) -> Any:
        """A future of a value that many tasks need."""
        with without_warnings_from("distributed"):  # Dask advises scattering instead.
            return self._client.submit(_same, value, pure=False)

    def among(self, buckets: list[Any], inside: Array) -> list[Any]:
        """Futures of the buckets' edges within a mask of the vertices."""
        bits = self.shared(np.packbits(inside))
        return [self._client.submit(_among, bucket, bits) for bucket in buckets]

    def each(self, work: Callable[[Bucket], Any], buckets: list[Any], stopped: Callable[[], bool] = bool) -> list[Any]:
        return gathered(self._client, [self._client.submit(work, bucket) for bucket in buckets], stopped)

    def summed(
        self, add: Callable[..., None], buckets: list[Any], *more: Any, stopped: Callable[[], bool] = bool
    ) -> Array:
        """A sum for each vertex, where `add(sums, bucket, *more)` adds a bucket's part. Each worker keeps one total."""
        self.each(Bucket.weight, buckets, stopped)  # Only then is it known where the buckets lie.
        homes, totals = self._client.who_has(buckets), dict[Any, Any]()
        for bucket in buckets:
            home = min(homes.get(bucket.key, ()), default=None)
            start = totals.get(home, (self.n, self._sum_type))
            place = {"workers": home, "allow_other_workers": True} if home else {}
            totals[home] = self._client.submit(_added, add, start, bucket, *more, pure=False, **place)
            del start
        total: Array = np.zeros(self.n, np.promote_types(self._sum_type, np.int64))
        for future in totals.values():
            total += gathered(self._client, [future], stopped)[0]
        return total

    def collected(self, buckets: list[Any], inside: Array, stopped: Callable[[], bool] = bool) -> Graph:
        """The graph on a mask of the vertices, in this process, numbered in their order."""
        parts, number = (
            gathered(self._client, self.among(buckets, inside), stopped),
            np.cumsum(inside, dtype=np.int32) - 1,
        )
        tails, heads = (number[np.concatenate([part[end] for part in parts])] for end in (0, 1))
        weights = np.concatenate([part.weights for part in parts]) if self._weighted else None
        return Graph(int(inside.sum()), tails, heads, weights, unit=self.unit)

    def sides_of(self, vertices: Array) -> tuple[Array, Array] | None:
        if self._is_second is None:
            return None
        return vertices[~self._is_second[vertices]], vertices[self._is_second[vertices]]

    def weight_of(self, vertices: Array) -> Fraction:
        inside = np.zeros(self.n, np.bool_)
        inside[vertices] = True
        return int(sum(self.each(Bucket.weight, self.among(self.buckets, inside)))) * self.unit

    @property
    def weighted(self) -> bool:
        return self._weighted

    def unweighted(self) -> Self:
        if self._weighted:
            raise InputError("These partitions were read with weights. Pass weight=True, or read them without.")
        return self

    def describe(self) -> str:
        edges = counted(self.m, "weighted edge" if self._weighted else "edge")
        return f"graph with {counted(self.n, 'vertex')} and {edges} in {counted(self._count, 'partition')}"

    def content(self) -> Iterable[Array | str]:
        return (f"{self.m} {self._digest} {self.unit}",)


def _same(value: Any) -> Any:
    return value


def _count(piece: Any, reader: PieceReader, name: str) -> Census:
    return census_of(reader.graph_of(piece), name)


def _frame(piece: Any, reader: PieceReader, census: Census, place: int) -> Any:
    tails, heads, weights = renumbered(reader.graph_of(piece), census)
    return _as_frame(tails, heads, weights if reader.is_weighted else None, place)


def _as_frame(tails: Array, heads: Array, weights: Array | None, place: int) -> Any:
    """Weights beyond 64 bits travel as text. The place keeps the partitions' order, for --duplicates first."""
    import pandas

    frame = pandas.DataFrame({"tail": tails, "head": heads}, copy=False)
    if weights is not None:
        frame["weight"] = pandas.Series(list(map(str, weights)), dtype=object) if weights.dtype.hasobject else weights
        frame["place"] = np.int32(place)
    return frame


def _bucket(frame: Any, census: Census, duplicates: str | None) -> Bucket:
    weights = None
    if "weight" in frame:
        frame = frame.sort_values("place", kind="stable")
        weights = frame["weight"].to_numpy()
        weights = np.array(list(map(int, weights)), object) if census.weight_type() is object else weights
    graph = simplified(frame["tail"].to_numpy(), frame["head"].to_numpy(), weights, census, duplicates)
    if graph.weights is not None:
        factor = int(graph.unit / census.unit) if graph.weights.any() else 0
        weights = graph.weights.astype(census.weight_type()) * factor
    return Bucket(graph.tails, graph.heads, weights)


def _size_and_digest(bucket: Bucket) -> tuple[int, int]:
    """A sum of mixed edges does not depend on how they are split among buckets."""
    mixed: Array = bucket.tails.astype(np.uint64) << np.uint64(32) | bucket.heads.astype(np.uint64)
    for addend in (0, 0 if bucket.weights is None else (bucket.weights % (2**61 - 1)).astype(np.uint64), 0):
        mixed = (mixed + addend) * np.uint64(0x9E3779B97F4A7C15)
        mixed = np.bitwise_xor(mixed, np.right_shift(mixed, np.uint64(31)))
    return len(mixed), int(mixed.sum())


def _among(bucket: Bucket, bits: Array) -> Bucket:
    return bucket.among(np.unpackbits(bits).view(np.bool_))


def _added(add: Callable[..., None], start: Array | tuple[int, type], bucket: Bucket, *more: Any) -> Array:
    sums = start.copy() if isinstance(start, np.ndarray) else np.zeros(*start)
    add(sums, bucket, *more)
    return sums
