"""Declares the solvers for any graph."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from densest import Hypergraph, InputError, SetFunction, decompose
from densest.jit import Array
from densest.kernels import slowdown
from densest.plugin import (
    Answer,
    Bid,
    Checker,
    Command,
    Note,
    Option,
    Problem,
    Refusal,
    Solver,
    Task,
    counted,
    hookimpl,
    whole_number,
)
from densest_general._shares import Clique, ShareChecker
from densest_general._size_checkers import RotationChecker, SquaresChecker, TrussChecker

_THESIS = "Leibovich, Approximating Graph Density Problems"


def _width(task: Task) -> float:
    return slowdown(getattr(task.data, "integers", None))


def _size(task: Task) -> float:
    return (task.data.n + task.edge_count) * _width(task)


class Flow(Solver):
    name = "flow"
    problems = ("densest",)
    guarantee = "exact, with a certificate"
    source = "Goldberg, Finding a Maximum Density Subgraph"
    weights = punctual = True

    def bid(self, task: Task) -> Bid:
        return Bid(1, 1e-7 * _size(task), 80 * _size(task))

    def solve(self, task: Task) -> Answer:
        from densest_general import _flow

        return _flow.solve(task)


class Peel(Solver):
    name = "peel"
    problems = ("densest",)
    guarantee = "at least half of the optimum, with a certificate of its bound"
    source = "Charikar, Greedy Approximation Algorithms for Finding Dense Components in a Graph"
    weights = True

    def bid(self, task: Task) -> Bid:
        return Bid(0.5, 1.1e-7 * _size(task), 24 * task.edge_count + 64 * task.data.n)

    def solve(self, task: Task) -> Answer:
        from densest_general import _peeling

        return _peeling.peel(task)


class GreedyPlusPlus(Solver):
    name = "greedy++"
    problems = ("densest",)
    guarantee = "at least half of the optimum, and nearer with each round, with a certificate of its bound"
    source = "Boob and others, Flowless: Extracting Densest Subgraphs Without Flow Computations"
    weights = True
    options = (
        Option("rounds", "Peel at most this many times. Default: 30, or 10,000 with --epsilon.", whole_number(1), "N"),
    )

    def _rounds(self, task: Task) -> int:
        return int(task.options["rounds"] or (10_000 if task.epsilon else 30))

    def bid(self, task: Task) -> Bid:
        expected = min(self._rounds(task), math.ceil(3 / task.epsilon) if task.epsilon else math.inf)
        return Bid(min(0.5, 1 - task.epsilon), 1.2e-7 * _size(task) * expected, 56 * task.edge_count + 80 * task.data.n)

    def solve(self, task: Task) -> Answer:
        from densest_general import _peeling

        return _peeling.greedy_plus_plus(task, self._rounds(task), 1 - Fraction(str(task.epsilon)))


class KSearch(Solver):
    name = "k-search"
    problems = ("k-subgraph", "densest")
    honours = ("min_size", "max_size")
    guarantee = "exact if it finishes, otherwise with a bound"
    weights = True

    def _sizes(self, task: Task) -> range:
        least, most = (task.options.get("k") or task.options[name] for name in self.honours)
        return range(least or 1, min(most or task.data.n, task.data.n) + 1)

    def bid(self, task: Task) -> Bid | Refusal:
        if not any(task.options.get(name) for name in ("k", *self.honours)):
            return Refusal(Note("other-question", "it is for a given size, or for --min-size and --max-size"))
        return Bid(1 - task.epsilon, math.inf, 200 * _size(task))

    def solve(self, task: Task) -> Answer:
        from densest_general._sized import SizedSearch

        return SizedSearch(task, self._sizes(task)).solve()


class HyperFlow(Solver):
    name = "hyperflow"
    problems = ("densest", "clique")
    inputs = ("graph", "hypergraph")
    honours = ("vertex_weights", "vertex_bonuses")
    guarantee = "exact, with a certificate; with a bound where cliques are too many to list"
    source = _THESIS
    weights = True

    def bid(self, task: Task) -> Bid:
        size = task.data.n + (len(task.data.members) if isinstance(task.data, Hypergraph) else 2 * task.edge_count)
        width = _width(task) + (
            int(task.measure.weights.integers.sum()).bit_length() // 30
            if task.options.get("vertex_weights") is not None
            else 0
        )
        if task.problem == Clique.name:
            return Bid(1 - task.epsilon, 1e-5 * size * width, 150 * size * width)
        return Bid(1, 1e-6 * size * width, 150 * size * width)

    def solve(self, task: Task) -> Answer:
        from densest_general import _cliques, _set_systems

        if task.options.get("k", 2) > 2 and task.data.n:
            return _cliques.solve(task)
        return _set_systems.solve(task)


class Submodular(Solver):
    name = "submodular"
    problems = ("densest",)
    inputs = (SetFunction.kind,)
    guarantee = "exact up to any rounding in f and p, if f is supermodular and p submodular"
    source = _THESIS

    def bid(self, task: Task) -> Bid:
        return Bid(1, 1e-5 * task.data.n**3, 200 * task.data.n**2)

    def solve(self, task: Task) -> Answer:
        from densest_general import _submodular

        return _submodular.solve(task, cast("SetFunction", task.data))


class Decompose(Command):
    name, summary, shares = "decompose", "Print a CSV table of every vertex's layer and local density.", "reading"
    options = (Option("output", "Save the table.", Path, "FILE.csv", short="o"),)

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> None:
        if output := own["output"]:
            self.check_output(own["file"], output)
            if output.suffix.lower() != ".csv":
                raise InputError(f"The table is CSV. End the name {output} in .csv.")
        found = decompose(own["file"], **keywords)
        self.tell("Warning: ", found.warnings)
        if output:
            found.save(output)
            layers = counted(len(found.densities), "layer")
            self.tell("", [f"Saved {output}: decomposition of {counted(len(found.vertices), 'vertex')} into {layers}"])
        else:
            self.show(found.to_csv())


@hookimpl
def densest_commands() -> list[Command]:
    return [Decompose()]


@hookimpl
def densest_problems() -> list[Problem]:
    return [Clique()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [ShareChecker(), SquaresChecker(), RotationChecker(), TrussChecker()]


@hookimpl(trylast=True)
def densest_first_answer(task: Task) -> Answer | None:
    if task.problem not in ("densest", "k-subgraph", Clique.name) or not task.data.n:
        return None
    from densest_general._first_answers import dense_set, rich_in_cliques

    return rich_in_cliques(task) if task.problem == Clique.name else dense_set(task)


@hookimpl
def densest_decompose(task: Task) -> Array | None:
    from densest_general._layers import layer_numbers

    return layer_numbers(task)


@hookimpl
def densest_solvers() -> list[Solver]:
    return [Flow(), Peel(), GreedyPlusPlus(), KSearch(), HyperFlow(), Submodular()]
