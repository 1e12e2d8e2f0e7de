"""The certificate for partitions, checked on the cluster in one pass of its own.

An edge goes to its end in the lower of the `layers`, and to both in a tie. With the arrays named 'core ...', the edges
within the highest layer are split by that load certificate instead. No set is denser than the largest load.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest import VerificationError
from densest.jit import Array
from densest.plugin import Certificate, Task
from densest_distributed._partitions import Bucket, Partitions


def layer_certificate(layers: Array, core: Certificate | None = None) -> Certificate:
    inner = {f"core {name}": array for name, array in core.arrays.items()} if core and core.kind == "loads" else {}
    return Certificate("partition-loads", {"layers": layers, **inner})


def _add_loads(load: Array, bucket: Bucket, layers: Array) -> None:
    for own, other in ((bucket.tails, bucket.heads), (bucket.heads, bucket.tails)):
        takes = layers[own] <= layers[other]
        np.add.at(load, own[takes], np.asarray(1 if bucket.weights is None else bucket.weights[takes], load.dtype))


def proven_bound(task: Task, certificate: Certificate) -> Fraction:
    data, layers = task.data, certificate.arrays.get("layers")
    if not isinstance(data, Partitions) or layers is None or len(layers) != data.n or not data.n:
        raise VerificationError("the certificate is invalid: it needs partitions, and one layer per vertex")
    inner = {name.removeprefix("core "): array for name, array in certificate.arrays.items() if name != "layers"}
    core = (layers == layers.max()) & bool(inner)
    bound = int(data.summed(_add_loads, data.buckets, data.shared(layers))[~core].max(initial=0)) * data.unit
    return (
        max(bound, task.check(data.collected(data.buckets, core), Certificate("loads", inner)) or bound)
        if inner
        else bound
    )
