"""The ways to make one graph of another. Each that changes edges or weights adds a step to the recipe."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from typing import Any, Self, cast

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._inputs.base import Columns, Input, Lazy
from densest._inputs.graph_merging import GraphMerging
from densest._inputs.recipe import RecipeStep
from densest._inputs.rows import Reweighing, Rows
from densest._inputs.weights import fitted, lowest_terms, magnitudes
from densest.jit import Array, frozen
from densest.kernels import NO_WEIGHTS, Edges, Wide, induced

EdgeRows = Callable[[set[Hashable]], tuple[list[tuple[Hashable, Hashable]], Columns]]


class GraphEdits(GraphMerging):
    def with_directions(self) -> Self:
        """The same graph with its `arcs`. In a two-sided graph they run from the first kind to the second."""
        other = copy.copy(self) if self.directed else self._with_arcs_found()
        other.warnings = tuple(each for each in other.warnings if Note.code_of(each) != "directions-ignored")
        return other

    def _with_arcs_found(self) -> Self:
        other, recipe, last = copy.copy(self), self.recipe, self.recipe.last
        source = last.source if last and last.again else None
        if self.sides is not None:
            first = np.where(self.sides[self.tails], self.heads, self.tails)
            other._direct(Rows(self.n, first, self.tails + self.heads - first, self.integers, self.unit, None, False))
            other.warnings = self.warnings
        elif last and last.again and isinstance(source, GraphEdits) and source.n == self.n and not source.directed:
            source = source.with_directions()
            made = cast("Self", last.again(source))._made_by(source, replace(last, on_rows=None, source=source))
            other.unit, other.recipe = made.unit, replace(recipe, steps=made.recipe.steps)
            other._take_arcs(made.arcs(), made.weighted)
        elif not recipe.afresh and recipe.rows is not None and recipe.rows.two_way is not None:
            other._direct(recipe.rows)
            other = other._ruled_by(recipe.rows.sign_rule)
        elif self._is_two_way:
            other._direct(Rows(self.n, self.tails, self.heads, self.integers, self.unit, None, True))
        else:
            raise InputError(f"This {self.describe()} has lost its directions. Read it again, with directed=True.")
        return other

    def arcs(self) -> Edges:
        """Like `exact_edges`, with each direction apart, sorted by tail and head. For a problem that is `directed`."""
        return self.with_directions().arcs() if self._arcs is None else self._arcs

    def with_sides(self, is_second: Array, names: tuple[str, str] = ("left", "right")) -> Self:
        """The same graph, known to be two-sided. The mask is true for the vertices of the second kind."""
        is_second = np.array(is_second, np.bool_)
        if is_second.shape != (self.n,) or (is_second[self.tails] == is_second[self.heads]).any():
            raise InputError("Each edge of a two-sided graph joins its two sides. Give each vertex its right side.")
        other = copy.copy(self)
        other.sides, other.side_names, other._arcs = frozen(is_second), names, None
        return other

    def with_edge_columns(self, fetch: EdgeRows) -> Self:
        """The same graph with a way back to its edges' attributes.

        Given some labels, `fetch` returns the listed pairs that have both ends among them, and those pairs' columns.
        """
        linked = copy.copy(self)
        linked._edge_rows = Lazy(fetch)
        return linked

    def with_rows(self, rows: Rows) -> Self:
        """The same vertices, joined by other rows, such as some of its own. Steps that are afresh are made on them."""
        steps = tuple(replace(step, again=None, is_derivation=False) for step in self.recipe.afresh)
        other = self._joined_by(self.recipe.run(rows))
        other.recipe = replace(self.recipe, listed=rows, steps=steps)
        return other

    def _joined_by(self, rows: Rows) -> Self:
        other = self._reweighted(None, Fraction(1))
        vars(other).pop("adjacency", None)
        other._is_two_way = rows.two_way is True
        if self.directed and self.sides is None:
            other._direct(rows)
        else:
            other._merge(rows, may_direct=False)
        other = other._ruled_by(rows.sign_rule)
        other.warnings = self.warnings
        return other.with_directions() if self.directed else other

    # Steps that keep what they learned: they are given an entry for each edge or vertex, which holds for any rows.

    def subgraph(self, vertices: Array) -> Self:
        """The graph on some vertex numbers. Its vertex `i` is the i-th smallest of them, and its unit is the same."""
        keep = self.mask_of(vertices)
        edges, _ = induced(self.exact_edges, keep)
        other = object.__new__(type(self))  # The edges are simple already, so the constructor's work is spared.
        kept = np.flatnonzero(keep)
        Input.__init__(other, edges.n, kept if self._labels_are_numbers else self.labels_of(kept))
        other.tails, other.heads, other.unit = edges.tails, edges.heads, self.unit
        if self.sides is not None:
            other.sides, other.side_names = frozen(self.sides[kept]), self.side_names
        other.weights = None if self.integers is None else fitted(edges.weights)
        other._arcs = self._arcs and induced(self._arcs, keep)[0]
        other._edge_rows, other._faults, other._is_two_way = self._edge_rows, self._faults, self._is_two_way
        other._note_signs(self.signed)
        steps = self.recipe.steps
        if steps and isinstance(earlier := steps[-1].on_rows, _Cut):  # A thousand groups must not leave as many cuts.
            steps, kept = steps[:-1], earlier.vertices[kept]
        other.recipe = replace(self.recipe, steps=(*steps, RecipeStep("subgraph", _Cut(kept))))
        return other

    def subset(self, vertices: Array) -> Self:
        return self._linked(self.subgraph(vertices).with_warnings(*self.warnings).with_reading(*self.reading), vertices)

    @property
    def _labels_are_numbers(self) -> bool:
        """Whether each vertex's label is its own number."""
        return isinstance(self.labels, range) and self.labels == range(self.n)

    def with_edges(self, keep: Array, *, relearn: bool = True) -> Self:
        """The same vertices, with the edges that a mask keeps. A last step that `relearns` weighs them anew."""
        last = self.recipe.last
        if relearn and last and last.relearns and last.again and isinstance(last.source, GraphEdits):
            return cast("Self", last.again(last.source.with_edges(keep)))
        dropped = self.exact_edges._replace(weights=NO_WEIGHTS).only(~np.asarray(keep))
        return self._only(keep)._after("with_edges", partial(Rows.without, pairs=dropped))

    def with_arcs(self, keep: Array) -> Self:
        """The same vertices, with the `arcs` that a mask keeps."""
        other, arcs = self._reweighted(None, self.unit), self.arcs()
        other._take_arcs(arcs.only(keep), self.weighted)
        dropped = arcs.only(~np.asarray(keep))
        if self.sides is not None:  # Its rows may be listed either way round.
            dropped = self.exact_edges.only(other.edge_numbers(self.tails, self.heads) < 0)
        return other._after("with_arcs", partial(Rows.without, pairs=dropped, are_arcs=self.sides is None))

    def times(self, factors: Array, unit: Fraction) -> Self:
        """With each edge's weight multiplied by its factor, an integer that counts in `unit`."""
        if self._arcs is None:
            weights = factors if self.integers is None else Wide.of(self.integers) * factors
            other = self._reweighted(*lowest_terms(weights, self.unit * unit))
        else:
            own = factors[self.edge_numbers(self._arcs.tails, self._arcs.heads)]
            weights, step = lowest_terms(
                own if self.integers is None else Wide.of(self._arcs.weights) * own, self.unit * unit
            )
            other = self._reweighted(None, step)
            other._take_arcs(
                self._arcs._replace(weights=weights if isinstance(weights, Wide) else frozen(weights)), True
            )
        pairs = Edges(self.n, self.tails, self.heads, factors)
        return other._after("times", partial(Rows.times, pairs=pairs, unit=unit))

    def positive_part(self) -> Self:
        """Without the edges of negative weight."""
        return self._with_sign_rule("positive_part", lambda weights: (weights, np.asarray(weights >= 0)))

    def absolute(self) -> Self:
        """With each negative weight made positive."""
        return self._with_sign_rule("absolute", lambda weights: (magnitudes(weights), np.ones(len(weights), np.bool_)))

    def _with_sign_rule(self, name: str, rule: Reweighing) -> Self:
        """It is a step even where no edge is negative, as some of an edge's rows may be."""
        other = copy.copy(self)._ruled_by(rule)
        return other._after(name, lambda rows: replace(rows, sign_rule=rows.sign_rule or rule))

    def _after(self, name: str, on_rows: Callable[[Rows], Rows]) -> Self:
        """For a copy that nothing else holds yet."""
        self.recipe = self.recipe.then(RecipeStep(name, on_rows))
        return self

    # Steps that are worked out afresh: they are functions of the merged weights.

    def with_weights(self, change: Reweighing) -> Self:
        """`change` takes the weights of the edges, or of the arcs, and gives new ones and a mask of those to keep."""

        def again(other: Any) -> Input:
            other = other._in_unit_of(self)
            if other.unit != self.unit:
                raise step.refusal(f"counts in units of {self.unit}, and some rows weigh a fraction of one")
            return cast("Input", other.with_weights(change))

        step = RecipeStep("with_weights", is_monotone=False, source=self, again=again)
        return self._changed_by(change)._made_by(self, step)

    def unweighted(self) -> Self:
        other = self._reweighted(None, Fraction(1))
        other._arcs, other._faults = self._arcs and self._arcs._replace(weights=NO_WEIGHTS), ()
        if self.recipe.steps:  # They may have dropped edges for their weights.
            return other._made_by(self, RecipeStep("unweighted", source=self, again=lambda each: each.unweighted()))
        return other._after("unweighted", partial(replace, weights=None, unit=Fraction(1)))

    def rounded_up(self, total: int) -> Self:
        """This graph with its weights rounded up, if need be, to integers that sum to at most `total`.

        A bound on the rounded graph, in its own unit, is a bound on this one.
        """
        exact = self.exact_edges.total()
        if self.integers is None or exact <= total:
            return self
        step = -(-exact // max(1, total - self.m))
        if isinstance(self.integers, Wide) and total < 2**61:
            shift = (step - 1).bit_length()
            other = self._reweighted(self.integers.rounded(shift, up=True), self.unit * 2**shift)
        else:
            other = self._reweighted(fitted(-(-self.integers // step), copy=False), self.unit * step)
        other.recipe = self.recipe.then(RecipeStep("rounded_up", is_afresh=True))
        return other

    def _made_by(self, source: Input, step: RecipeStep) -> Self:
        """Unless a step says what it makes of some rows, that follows from the methods that it called."""
        before, after = source.recipe, self.recipe
        is_continued = after.steps[: len(before.steps)] == before.steps
        has_own_rows = after.listed is not before.listed and after.listed is not None and after.listed.table is not None
        if has_own_rows or (after.steps and not is_continued):  # It went back to the rows, so its own recipe holds.
            step = replace(step, on_rows=lambda rows: rows, again=step.again if step.is_derivation else None)
            return self._with_recipe(replace(before, listed=after.listed, steps=(*after.steps, step)))
        calls = after.steps[len(before.steps) :]
        if calls and not step.on_rows and not any(call.is_afresh for call in calls):
            # What a selection leaves is the data itself. To select from a shuffled whole would leave far less.
            follows_derivation = self.n == source.n and any(each.is_derivation for each in before.steps)
            is_selection = self.bulk() < source.bulk() and not (step.is_derivation or follows_derivation)
            on_rows = partial(reduce, lambda rows, call: call.replay(rows), calls)
            step = replace(step, on_rows=on_rows, is_monotone=True, again=None if is_selection else step.again)
            return self._with_recipe(before.then(step))
        step = replace(step, is_afresh=True)
        if not isinstance(source, GraphEdits):
            return self._with_recipe(before.then(step))
        made = self.with_directions() if source.directed and after.listed is not before.listed and self.rows else self
        if not step.on_rows and step.again:
            step = replace(step, on_rows=partial(made._afresh, source, step))
        made = made._with_recipe(before.then(step))
        if source.has_edge_columns and self.labels is source.labels:
            made._edge_rows = Lazy(source._edge_rows.fetch or source._listed_among)
        return made

    def _afresh(self, source: GraphEdits, step: RecipeStep, rows: Rows) -> Rows:
        """Make a step again on the graph of some rows, and list the outcome in this graph's numbers."""
        given = source._joined_by(rows)._in_unit_of(source)
        given.recipe = replace(source.recipe, listed=rows, steps=())
        try:
            made = cast("Callable[[Input], GraphEdits]", step.again)(given)
        except (ValueError, IndexError) as error:
            if isinstance(error, InputError) and error.code == "not-replayable":
                raise
            raise step.refusal(f"fails on some of the rows ({error})") from None
        edges, present = made._arcs or made.exact_edges, np.union1d(rows.tails, rows.heads)
        if made.labels is not given.labels:
            held = set(given.labels_of(present))
            present = np.flatnonzero([label in held for label in made.labels_of(np.arange(made.n))])
        two_way = False if made.directed else made._is_two_way or None
        found = Rows.of(edges, made.unit if made.weighted else None, two_way, present)
        return found if made.labels is self.labels else self._renumbered(found, made, step)

    def _renumbered(self, rows: Rows, graph: Input, step: RecipeStep) -> Rows:
        """From another graph's vertex numbers to its own."""
        own = dict(zip(self.labels_of(np.arange(self.n)), range(self.n), strict=True))
        number = np.array([own.get(label, -1) for label in graph.labels_of(np.arange(graph.n))], np.int32)
        rows = replace(rows, n=self.n, tails=number[rows.tails], heads=number[rows.heads])
        is_known = np.minimum(rows.tails, rows.heads) >= 0
        if (rows.tails != rows.heads)[~is_known].any():
            raise step.refusal("gives some of the rows a vertex that all of them together do not have")
        return rows.take(np.flatnonzero(is_known))

    def _in_unit_of(self, other: GraphEdits) -> Self:
        """With its weights in the other's unit, or in the largest fraction of that unit in which they are whole."""
        if not self.weighted:
            return self
        ratio = self.unit / other.unit if (self._arcs or self.exact_edges).weights.any() else Fraction(1)
        scaled = self._changed_by(
            lambda weights: (fitted(Wide.of(weights) * ratio.numerator), np.ones(len(weights), np.bool_))
        )
        scaled.unit = other.unit / ratio.denominator
        return scaled


class _Cut:
    def __init__(self, vertices: Array) -> None:
        self.vertices = vertices

    def __call__(self, rows: Rows) -> Rows:
        return rows.among(self.vertices)
