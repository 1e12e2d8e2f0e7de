"""Puts a made-up answer, certificate or saved result before the checks."""

import json

import numpy as np
import pytest

import densest
from densest.plugin import Answer, Bid, Certificate, Refusal, using
from fakes import Fake, plugin

_CLAIMANT = Fake(
    "claimant",
    offer=lambda task: Bid(1, 0, 0) if task.forced else Refusal("it answers only when named"),
    problems=(
        "densest",
        "k-subgraph",
        "clique",
        "directed",
        "path",
        "tree",
        "forest",
        "k-vertex-connected",
        "k-edge-connected",
    ),
    inputs=("graph", "signed graph", "disks", "partitions"),
    honours=("min_size", "max_size"),
    weights=True,
)


@pytest.fixture(scope="module")
def claimant():
    """Installs the solver that `claimed` needs. Doing so takes longer than a check, so a file's tests share it."""
    with using(plugin(solvers=[_CLAIMANT])):
        yield


def claimed(data, reply, problem="densest", **options):
    """The result of a solver that gives this reply, which may be a function of the task."""
    _CLAIMANT.reply = reply
    return densest.solve(data, problem, solver="claimant", **options)


def evaluated(data, answer, problem="densest", **options):
    """What the problem itself makes of an answer, as when a plugin asks it."""
    return claimed(data, lambda task: Answer(bound=task.definition.evaluate(task, answer)), problem, **options).scores[
        1
    ]


def proven(data, kind, arrays, problem="densest", **options):
    """The bound that a certificate with these lists proves. A list that is None is left out."""
    arrays = {name: np.array(values, None if values else int) for name, values in arrays.items() if values is not None}
    return claimed(data, Answer(certificate=Certificate(kind, arrays)), problem, **options).scores[1]


def resaved(folder, result, changes, without=None):
    """The file of a result, with some keys changed and one left out."""
    saved = json.loads(result.to_json()) | changes
    (folder / "result.json").write_text(json.dumps({key: saved[key] for key in saved if key != without}))
    return folder / "result.json"
