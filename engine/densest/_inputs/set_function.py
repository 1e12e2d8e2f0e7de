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


def _rounding_of(value: Any) -> Fraction:
    """A float that uses its last three digits has been rounded, and the last two are not to be trusted."""
    if not isinstance(value, float | np.floating):
        return Fraction(0)
    digits = min(int(np.finfo(type(value) if isinstance(value, np.floating) else float).precision), 15)
    is_whole = float(value).is_integer() and value < 10**digits
    is_short = float(f"{value:.{max(digits - 3, 1)}g}") == float(str(value))
    return Fraction(0) if is_whole or is_short else Fraction(1, 10 ** (digits - 2))


class SetFunction(Input):
    """The density of a set of `elements` is `f(set) / p(set)`. Both functions take a frozenset and return a number.

    `f` must be supermodular and never negative, `p` submodular and positive, and both 0 for the empty set. The proof of
    an answer rests on that. Floats are read as the decimals that they print as. One with more than 12 digits
    counts as rounded: the answer then has a bound just above it, and is not called optimal.

    >>> SetFunction("abc", lambda chosen: len(chosen) ** 2)
    <set function on 3 elements>
    """

    kind = "set function"
    noun = "element"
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

    def values_of(self, vertices: Array) -> tuple[Fraction, Fraction, Fraction]:
        """f and p of some element numbers, and the relative error to allow for: 0 unless a float shows rounding."""
        (f, f_error), (p, p_error) = self._measured("f", vertices), self._measured("p", vertices)
        return f, p, max(f_error, p_error)

    def _value(self, name: str, vertices: Array) -> Fraction:
        return self._measured(name, vertices)[0]

    def _measured(self, name: str, vertices: Array) -> tuple[Fraction, Fraction]:
        chosen = frozenset(self.labels_of(np.sort(vertices)))  # The order of a float sum must not vary.
        value = self._functions[name](chosen)
        try:
            exact = Fraction(str(int(value) if isinstance(value, bool) else value))
        except ValueError:
            exact = Fraction(-1)
        if exact < 0 or (name == "p" and chosen and not exact):
            wanted = "a positive number" if name == "p" else "a number of at least 0"
            raise InputError(f"{name}({set(chosen)!r:.80}) is {value!r:.40}. It must be {wanted}.")
        return exact, _rounding_of(value)

    def describe(self) -> str:
        return f"set function on {counted(self.n, 'element')}"

    def content(self) -> Iterable[Array | str]:
        """A function has no digest, so its values on one chain of sets stand for it."""
        return (f"{self.weight_of(np.arange(size))} {self.cost_of(np.arange(size))}" for size in range(self.n + 1))
