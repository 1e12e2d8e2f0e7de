"""How a graph takes its edges and arcs from rows. The methods that return nothing fill in a new graph."""

from __future__ import annotations

import copy
from dataclasses import replace
from fractions import Fraction
from typing import Self

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._inputs.directions import UNDIRECTED_CODES, arcs_of
from densest._inputs.graph_arrays import GraphArrays
from densest._inputs.rows import Reweighing, Rows, row_name
from densest._inputs.simplify import UnequalRepeats, out_of_range, simple_edges
from densest._inputs.weights import fitted, lowest_terms
from densest.jit import Array, frozen
from densest.kernels import Edges, Integers

SIGNED = "signed graph"


class GraphMerging(GraphArrays):
    _is_two_way = False
    """Its source has no directions, so each edge is two arcs."""
    _faults: tuple[InputError, ...] = ()
    """What is wrong with it unless a request asks for directions or negative weights."""

    def _merge(self, rows: Rows, may_direct: bool) -> None:
        try:
            simple = simple_edges(self.n, rows.tails, rows.heads, rows.weights, rows.unit, rows.duplicates, rows.locate)
        except UnequalRepeats as fault:
            if not may_direct:
                raise
            self._direct(rows)  # It raises in its turn, unless the weights differ by direction alone.
            self._faults += (UnequalRepeats(*fault.args),)
            return
        self.tails, self.heads, self.unit = frozen(simple.tails), frozen(simple.heads), Fraction(1)
        if simple.weights is not None:
            self.weights, self.unit = lowest_terms(simple.weights, rows.unit)
        self.warnings = (*simple.warnings, *self.warnings)
        self._note_signs(self.weighted)

    def _note_signs(self, may_be_signed: bool) -> None:
        weights = self._arcs.weights if self._arcs else self.exact_edges.weights
        self.signed = may_be_signed and bool((weights < 0).any())
        self.kind = SIGNED if self.signed else type(self).kind

    def _direct(self, rows: Rows) -> None:
        tails, heads = rows.tails, rows.heads
        if len(rows) and not 0 <= min(tails.min(), heads.min()) <= max(tails.max(), heads.max()) < self.n:
            raise out_of_range(self.n)
        narrow = replace(rows, tails=tails.astype(np.int32, copy=False), heads=heads.astype(np.int32, copy=False))
        arcs, self.unit, warnings = arcs_of(narrow)
        self.warnings = (*warnings, *(each for each in self.warnings if Note.code_of(each) not in UNDIRECTED_CODES))
        self._take_arcs(arcs, rows.weights is not None)

    def _take_arcs(self, arcs: Edges, weighted: bool) -> None:
        """A pair that is joined both ways has the greater of its two weights."""
        weights = arcs.weights if weighted else None
        simple = simple_edges(self.n, arcs.tails, arcs.heads, weights, self.unit, "max", row_name)
        self.tails, self.heads, self._arcs = frozen(simple.tails), frozen(simple.heads), arcs
        self.weights = None if simple.weights is None else fitted(simple.weights)
        vars(self).pop("adjacency", None)
        self._note_signs(weighted)

    def _reweighted(self, weights: Integers, unit: Fraction) -> Self:
        other = copy.copy(self)
        other.weights, other.unit, other._arcs = weights, unit, None
        other._note_signs(other.weighted)
        return other

    def _only(self, keep: Array) -> Self:
        other = self._reweighted(None if self.integers is None else fitted(self.integers[np.asarray(keep)]), self.unit)
        other.tails, other.heads = frozen(self.tails[keep]), frozen(self.heads[keep])
        vars(other).pop("adjacency", None)
        return other

    def _changed_by(self, change: Reweighing) -> Self:
        weights, keep = change(self._arcs.weights if self._arcs else self.integers)
        if self._arcs is None:
            return self._reweighted(weights, self.unit)._only(keep)
        other = copy.copy(self)
        other._take_arcs(self._arcs._replace(weights=weights).only(keep), True)
        return other

    def _ruled_by(self, sign_rule: Reweighing | None) -> Self:
        return self._changed_by(sign_rule) if sign_rule and self.signed else self
