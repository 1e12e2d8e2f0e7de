"""A density of the user's own: one set function over another."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.text import counted
from densest._inputs.base import Input
from densest.jit import Array

Function = Callable[[frozenset[Any]], Any]


class SetFunction(Input):
    """The density of a set of `elements` is `f(set) / p(set)`. Both functions take a frozenset and return a number.

    `f` must be supermodular and never negative, `p` submodular and positive, and both 0 for the empty set. The proof of
    an answer rests on that. Floats are read as the decimals that they print as.

    >>> SetFunction("abc", lambda chosen: len(chosen) ** 2)
    <set function on 3 elements>
    """

    kind = "set function"
    joins_pairs = False
    density_meaning = "f over p"

    def __init__(self, elements: Iterable[Hashable], f: Function, p: Function = len) -> None:
        labels = list(dict.fromkeys(elements))
        super().__init__(len(labels), labels)
        self._functions = {"f": f, "p": p}
        if self._value("f", np.arange(0)) or self._value("p", np.arange(0)):
            raise InputError("f and p must be 0 for the empty set. Subtract their values there.")

    def weight_of(self, vertices: Array) -> Fraction:
        """f of some element numbers."""
        return self._value("f", vertices)

    def cost_of(self, vertices: Array) -> Fraction:
        """p of some element numbers."""
        return self._value("p", vertices)

    def _value(self, name: str, vertices: Array) -> Fraction:
        chosen = frozenset(self.labels_of(vertices))
        value = self._functions[name](chosen)
        try:
            exact = Fraction(str(int(value) if isinstance(value, bool) else value))
        except ValueError:
            exact = Fraction(-1)
        if exact < 0 or (name == "p" and chosen and not exact):
            wanted = "a positive number" if name == "p" else "a number of at least 0"
            raise InputError(f"{name}({set(chosen)!r:.80}) is {value!r:.40}. It must be {wanted}.")
        return exact

    def describe(self) -> str:
        return f"set function on {counted(self.n, 'element')}"

    def content(self) -> Iterable[Array | str]:
        """A function has no digest, so its values on one chain of sets stand for it."""
        return (f"{self.weight_of(np.arange(size))} {self.cost_of(np.arange(size))}" for size in range(self.n + 1))
