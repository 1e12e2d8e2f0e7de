"""What every input has, whatever its kind."""

from __future__ import annotations

import copy
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from densest._base.errors import InputError, unknown_name
from densest._inputs.names import name_columns
from densest._inputs.recipe import Recipe, RecipeStep
from densest._inputs.table import Columns as Columns
from densest._inputs.table import Table
from densest.jit import Array, frozen

if TYPE_CHECKING:
    from densest._inputs.graph import Graph

Labels = Sequence[Hashable] | Array


def require_eastwards(west: float, east: float) -> None:
    if west > east:
        raise InputError("west is beyond east, which only longitudes allow. Swap them.")


def json_label(label: Any) -> Any:
    """A label as JSON holds it: tuples become lists, and what JSON has no form for becomes text."""
    if isinstance(label, np.generic):
        label = label.item()
    if label is None or isinstance(label, str | int) or (isinstance(label, float) and np.isfinite(label)):
        return label
    if isinstance(label, tuple | list):
        return [json_label(part) for part in label]
    if isinstance(label, frozenset):
        return sorted((json_label(part) for part in label), key=json.dumps)
    return str(label)


class Lazy:
    """It leads back to an open table, so a pickled input goes without it."""

    def __init__(self, fetch: Callable[[Any], Any] | None = None) -> None:
        self.fetch = fetch

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Lazy, ()


class Derivation(NamedTuple):
    """An input was made from `source`, and `again` does the same to another, such as a shuffled copy of it."""

    source: Input
    again: Callable[[Input], Input]


class Input(ABC):
    """Vertices numbered 0 to n - 1, with the user's own labels. Subclasses say how they are joined."""

    kind: str
    """The name by which solvers accept this type."""

    joins_pairs: ClassVar[bool] = True
    """Whether its vertices are joined two at a time, so that an answer can be shown as a graph."""

    density_meaning: ClassVar[str | None] = None
    """What `weight_of` over `cost_of` is, in a few words, if not edge weight per vertex."""

    signed: bool = False
    """Whether some weights are negative. Only solvers and checkers that ask for such inputs get them."""

    warnings: tuple[str, ...] = ()
    """What was dropped, merged or assumed in building it."""

    reading: tuple[str, ...] = ()
    """How it was read, in short phrases: the format, the columns of the ends, the weights, the sides."""

    reading_options: Mapping[str, Any] | None = None
    """The options that it was read with. They hold when it is solved. None for one that was built in Python."""

    file_name: str | None = None
    """The name of the file that it was read from, without the folder."""

    first_rows: tuple[str, ...] = ()
    """The first few rows of its source as they were understood, where the reader gives them."""

    side_names: tuple[str, str] = ("left", "right")
    """What the two kinds of vertex are called, where there are two."""

    noun: str = "vertex"
    """What to call one of its vertices."""

    labels_are_rows: bool = False
    """Whether the labels are only row numbers, from 0."""

    recipe: Recipe = Recipe()
    """The files that were read, their rows, and the steps that made this input of them."""

    _columns = _frame = _table = Lazy()
    _name_column: str | None = None
    _by_vertex: ClassVar[tuple[str, ...]] = ()

    def __init__(self, n: int, labels: Labels | None = None) -> None:
        if labels is not None and len(labels) != n:
            raise InputError(f"There are {len(labels):,} labels for {n:,} vertices. Give one label per vertex.")
        self.n = n
        if labels is None and self._by_vertex:
            self.labels_are_rows = True
        self._labels: Labels = range(n) if labels is None else _own_copy(labels)

    @property
    def labels(self) -> Labels:
        """The label of each vertex."""
        return self._labels

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return False

    def unweighted(self) -> Self:
        """The same input with every edge counting 1."""
        return self

    def own_graph(self) -> Graph | None:
        """The graph that this input is. None for one that needs a `GraphView`, or has no graph."""
        return None

    def weight_of(self, vertices: Array) -> Fraction | None:
        """The exact weight among some vertex numbers. None leaves that to the input's `GraphView`."""
        return None

    def cost_of(self, vertices: Array) -> Fraction:
        """What that weight is divided by."""
        return Fraction(len(vertices))

    @property
    def has_plain_density(self) -> bool:
        """Whether its density is edge weight per vertex, which is all that the solvers of graphs know."""
        return self.density_meaning is None and type(self).cost_of is Input.cost_of

    def bulk(self) -> int:
        """About how many items one pass over the input meets."""
        return self.n

    def sides_of(self, vertices: Array) -> tuple[Array, Array] | None:
        """Some vertex numbers by kind, where the input has two kinds."""
        return None

    def is_divisible(self) -> bool:
        """Whether `subset` works."""
        return bool(self._by_vertex)

    def inside_box(self, west: float, south: float, east: float, north: float) -> Array:
        """The ascending numbers of the vertices that lie in a box, for an input that has places."""
        raise InputError(f"A box needs disks or shapes, not a {self.describe()}.")

    def place_of(self, vertices: Array) -> dict[str, Any] | None:
        """Where one or more vertex numbers are, as `Result.place` holds it. None for an input without places."""
        return None

    def labels_of(self, vertices: Array) -> list[Hashable]:
        """The labels of some vertices, as plain Python objects."""
        if isinstance(self._labels, np.ndarray):
            return list(self._labels[vertices].tolist())
        if isinstance(self._labels, range) and self._labels == range(self.n):
            return list(vertices.tolist())
        return [self._labels[vertex] for vertex in vertices.tolist()]

    def numbers_of(self, labels: Iterable[Hashable]) -> Array:
        """The vertex numbers of some labels, or of their text, as a flag gives it. Raises InputError for a stranger."""
        own = self.labels_of(np.arange(self.n))
        number: dict[Hashable, int] = {str(json_label(label)): vertex for vertex, label in enumerate(own)}
        number |= zip(own, range(self.n), strict=True)
        keys = [
            label if isinstance(label, Hashable) and label in number else str(json_label(label)) for label in labels
        ]
        for key in keys:
            if key not in number:
                raise InputError(f"The input has no {self.noun} {key!r}. Correct the label.")
        return np.array([number[key] for key in keys], np.int64)

    def mask_of(self, vertices: Array) -> Array:
        """For each vertex, whether it is among some vertex numbers."""
        mask = np.zeros(self.n, np.bool_)
        mask[np.asarray(vertices, np.int64)] = True
        return mask

    def subset(self, vertices: Array) -> Self:
        """The input on some ascending vertex numbers, with their labels and original columns."""
        if not self._by_vertex:
            raise InputError(f"A part cannot be cut from this {self.describe()}. Filter it before reading it.")
        part = copy.copy(self)
        for name in [name for name in vars(part) if isinstance(getattr(type(part), name, None), cached_property)]:
            delattr(part, name)
        for name in self._by_vertex:
            setattr(part, name, frozen(getattr(self, name)[vertices]))
        Input.__init__(part, len(vertices), self.labels_of(vertices))
        return self._linked(part, vertices)

    def _linked(self, part: Self, vertices: Array) -> Self:
        """A part that is cut from this input, with its way back to the source."""
        part._columns = Lazy(self._columns.fetch and (lambda chosen: self.columns_of(vertices[chosen])))
        part._frame = Lazy(self._frame.fetch and (lambda chosen: self.frame_of(vertices[chosen])))
        part._table = Lazy(self._table.fetch and cache(lambda _: self.table and self.table.part(vertices)))
        part._name_column, part.reading_options = self._name_column, self.reading_options
        return part

    def with_labels(self, labels: Labels, *, are_rows: bool = False) -> Self:
        """The same input with other labels."""
        renamed = copy.copy(self)
        renamed.labels_are_rows = are_rows
        Input.__init__(renamed, self.n, labels)
        return renamed

    def close(self) -> None:  # noqa: B027
        """Release what the input holds outside this process. A call that reads an input for itself ends with this."""

    @property
    def derivation(self) -> Derivation | None:
        """How its weights or its edges were worked out from another input, while it is still whole."""
        last = self.recipe.last
        if last is None or not last.is_derivation or last.source is None or last.again is None:
            return None
        return Derivation(last.source, last.again)

    def derived_from(self, source: Input, again: Callable[[Input], Input] | None, **more: Any) -> Self:
        """The same input, with its `derivation` as a step of its recipe. The keywords are fields of `RecipeStep`."""
        step = RecipeStep("derived_from", source=source, again=again, is_derivation=True, is_monotone=False)
        return self._made_by(source, replace(step, **more))

    def _made_by(self, source: Input, step: RecipeStep) -> Self:
        """The same input, with all that was done since `source` as one step."""
        return self._with_recipe(source.recipe.then(step))

    def _with_files(self, files: Collection[Path]) -> Self:
        return self._with_recipe(replace(self.recipe, files=self.recipe.files.union(files))) if files else self

    def _with_recipe(self, recipe: Recipe) -> Self:
        other = copy.copy(self)
        other.recipe = recipe
        return other

    def with_warnings(self, *warnings: str) -> Self:
        """The same input with more warnings."""
        noted = copy.copy(self)
        noted.warnings = (*self.warnings, *warnings)
        return noted

    def with_reading(self, *phrases: str, first_rows: Iterable[str] = ()) -> Self:
        """The same input with more on how it was read."""
        noted = copy.copy(self)
        noted.reading, noted.first_rows = (*self.reading, *phrases), tuple(first_rows) or self.first_rows
        return noted

    def spelled(self, count: int) -> list[str]:
        """Its first few edges or items in words, so that a user can see that they are the right ones."""
        return [str(label) for label in self.labels_of(np.arange(min(count, self.n)))]

    def with_columns(self, fetch: Callable[[Array], Columns]) -> Self:
        """The same input with a way back to its source's rows. `fetch` does the work of `columns_of`, when asked."""
        linked = copy.copy(self)
        linked._columns, linked._table = Lazy(fetch), Lazy()
        return linked

    def with_table(self, table: Table) -> Self:
        """The same input with a table that has a row for each vertex, in order. It serves `columns_of` too."""
        linked = self.with_columns(table.rows)
        linked._table = Lazy(lambda _: table)
        return linked

    @property
    def table(self) -> Table | None:
        """The original columns, with a row for each vertex. The columns of a graph's edges are in its `rows`."""
        if self._table.fetch:
            table: Table = self._table.fetch(None)
            return table
        columns = self.columns_of(np.arange(self.n))
        return Table.of(self.file_name or "the input", dict(columns)) if columns else None

    def columns_of(self, vertices: Array) -> Columns:
        """The name and cells of each original column for some vertices; none unless each vertex was a row."""
        return self._columns.fetch(vertices) if self._columns.fetch else []

    def with_frame(self, fetch: Callable[[Array], Any]) -> Self:
        """The same input with a way back to the data frame that it came from. `fetch` does the work of `frame_of`."""
        linked = copy.copy(self)
        linked._frame = Lazy(fetch)
        return linked

    def frame_of(self, vertices: Array) -> Any:
        """Some vertices' rows of the original data frame, or None if there was none."""
        return self._frame.fetch(vertices) if self._frame.fetch else None

    def own_columns(self, vertices: Array) -> Columns:
        """What the input itself knows of some vertices, such as their coordinates."""
        return [(name, getattr(self, name)[vertices].tolist()) for name in self._by_vertex if name[0] != "_"]

    def with_names_from(self, column: str) -> Self:
        """The same input with its names in one of its columns."""
        present = [name for name, _ in self.columns_of(np.arange(0))]
        if not present:
            raise InputError(f"This {self.describe()} has no columns for each {self.noun}. Leave out --label.")
        matches = [name for name in present if name == column] or [
            n for n in present if str(n).lower() == column.lower()
        ]
        if not matches and column.isdecimal():
            matches = present[int(column) - 1 : int(column)]
        if not matches:
            raise unknown_name("column", column, map(str, present))
        named = copy.copy(self)
        named._name_column = matches[0]
        return named

    def names_of(self, vertices: Array) -> list[str] | None:
        """What people call some vertices, where that says more than their labels. A gap gets the label."""
        if self._columns.fetch is None:
            return None
        chosen = [self._name_column] if self._name_column else name_columns(dict(self.columns_of(np.arange(0))))
        if not chosen:
            return None
        columns, labels = dict(self.columns_of(vertices)), list(map(str, self.labels_of(vertices)))
        for column in chosen:
            cells = zip(columns[column], labels, strict=True)
            names = [label if cell is None or cell == "" else str(cell) for cell, label in cells]
            if names != labels or self._name_column:
                return names
        return None

    @abstractmethod
    def describe(self) -> str:
        """A short phrase, such as 'graph with 77 vertices and 254 edges'."""

    @abstractmethod
    def content(self) -> Iterable[Array | str]:
        """Everything besides the labels that makes this input what it is, for the fingerprint."""

    def fingerprint(self) -> str:
        """A digest that changes with any vertex, label, edge or weight."""
        import hashlib

        digest = hashlib.sha256(f"{self.kind} {self.n}".encode())
        for part in (self._label_content(), *self.content()):
            if isinstance(part, np.ndarray) and not part.dtype.hasobject:
                chunk = np.ascontiguousarray(part, part.dtype.newbyteorder("<")).reshape(-1).view(np.uint8).data
            else:
                chunk = memoryview((part if isinstance(part, str) else str(part.tolist())).encode())
            digest.update(f" {chunk.nbytes} ".encode())
            digest.update(chunk)
        return f"sha256:{digest.hexdigest()}"

    def _label_content(self) -> Array | str:
        labels = self._labels
        if isinstance(labels, range):
            return np.arange(labels.start, labels.stop, labels.step, dtype=np.int64)
        if isinstance(labels, np.ndarray) and labels.dtype.kind == "i":
            return np.asarray(labels, np.int64)
        if set(map(type, labels)) == {str}:
            return json.dumps(list(labels))
        plain = [json_label(label) for label in labels]
        if all(type(label) is int and -(2**63) <= label < 2**63 for label in plain):
            return np.array(plain, np.int64)
        return json.dumps(plain)

    def __repr__(self) -> str:
        return f"<{self.describe()}>"


def _own_copy(labels: Labels) -> Labels:
    if isinstance(labels, np.ndarray):
        return frozen(labels.copy()) if labels.flags.writeable else labels
    return labels if isinstance(labels, range) else tuple(labels)
