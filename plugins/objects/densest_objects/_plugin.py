"""Adopts the objects that it knows by type first, and takes what no other plugin wants for a list of edges."""

from __future__ import annotations

import os
import sys

from densest.plugin import Input, InputOptions, hookimpl


@hookimpl(tryfirst=True)
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    if isinstance(data, str | os.PathLike):
        return None
    from densest_objects._graph_libraries import from_library
    from densest_objects._matrices import from_sparse
    from densest_objects._pairs import wants_own_weights

    sparse = sys.modules.get("scipy.sparse")
    if sparse and sparse.issparse(data) and len(set(getattr(data, "shape", ()))) == 1 and "two_sided" not in options:
        return from_sparse(data, wants_own_weights(options, "A sparse matrix"), options)
    return from_library(data, options)


@hookimpl(trylast=True)
def densest_adopt_edges(data: object, options: InputOptions) -> Input:
    from densest_objects._pairs import from_pairs

    return from_pairs(data, options)
