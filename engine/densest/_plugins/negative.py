"""--negative. It belongs to the merging of repeats, which every reader of edges leaves to the engine."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.options import Option, one_of
from densest._inputs.base import Input
from densest._inputs.weights import magnitudes
from densest._plugins.step_contracts import Transform
from densest.jit import Array
from densest.kernels import Integers


class Negative(Transform):
    name, is_reading_option, rank = "negative", True, -40
    options = (
        Option(
            "negative",
            "What to do with weights below 0, once repeats are merged. It implies --weighted.",
            one_of("keep", "abs", "drop"),
            "keep|abs|drop",
            group="Edges",
            implies=("weight",),
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        if (graph := data.own_graph()) is None:
            raise InputError(f"--negative does not apply to this input, a {data.describe()}. Leave it out.")
        if options["negative"] == "keep":
            return graph
        if options["negative"] == "drop":
            made, phrase = graph.positive_part(), "negative weights dropped"
        else:
            made, phrase = graph._with_sign_rule(self.name, _made_positive), "negative weights made positive"
        return made.with_reading(Note("weights", phrase)) if graph.signed else made


def _made_positive(weights: Integers) -> tuple[Integers, Array]:
    return magnitudes(weights), np.ones(len(weights), np.bool_)
