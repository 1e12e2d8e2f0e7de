"""A checked request: its settings, and the options that its problem and solvers declare."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from densest._base.errors import InputError, unknown_name
from densest._base.options import Option, byte_size, one_of, real_number, resolve, spelled, whole_number
from densest._plugins.contracts import Problem, Solver, Verifier
from densest._plugins.registry import Registry

SETTINGS = (
    Option("solver", "Run this solver alone. 'densest solvers' lists them.", str, "NAME"),
    Option(
        "epsilon",
        "Accept a density of (1 - E) times the optimum.",
        real_number(lambda epsilon: 0 <= epsilon < 1, "at least 0 and below 1"),
        "E",
    ),
    Option(
        "time_limit",
        "Stop searching after this long, with the best answer and bound.",
        real_number(lambda seconds: seconds > 0, "a positive number of seconds"),
        "SECONDS",
    ),
    Option(
        "memory_limit", "Use no solver that needs more, such as 4GB. Default: half of the machine.", byte_size, "SIZE"
    ),
    Option("top", "Find this many disjoint connected groups, each the densest in what is left.", whole_number(1), "N"),
    Option(
        "disjoint",
        "With --top, what the groups may not share. Default: vertices.",
        one_of("vertices", "edges"),
        "vertices|edges",
    ),
    Option("seed", "The seed of randomised solvers.", whole_number(0), "N", default=0),
    Option("verify", "Also have this verifier confirm the result, such as lp.", str, "NAME"),
)


@dataclass(frozen=True)
class Request:
    registry: Registry
    problem: Problem
    options: Mapping[str, Any]
    input_options: Mapping[str, Any]
    given: Mapping[str, Any]
    """What the user set, parsed; a saved result records it."""
    solver: Solver | None = None
    verifier: Verifier | None = None
    epsilon: float | None = None
    time_limit: float = math.inf
    memory_limit: int | None = None
    seed: int = 0
    top: int | None = None
    disjoint: str | None = None

    @property
    def variants(self) -> list[str]:
        """The options in use that change the question."""
        defaults = {option.name: option.default for option in self.problem.options}
        return [name for name in self.problem.variants if self.options[name] is not defaults[name]]

    def derive(self, problem: Problem, epsilon: float | None, options: Mapping[str, Any]) -> Request:
        """The request for a subproblem."""
        values = search_options(self.registry, problem, None, options)
        return replace(self, problem=problem, options=values, epsilon=epsilon, solver=None, verifier=None)


def search_option_owners(registry: Registry) -> dict[str, list[tuple[str, Option]]]:
    """Every option of a problem or solver, with who declares it."""
    owners: dict[str, list[tuple[str, Option]]] = {}
    declarers: list[tuple[str, Problem | Solver]] = [("problem", problem) for problem in registry.problems.values()]
    declarers += [("solver", solver) for solver in registry.solvers.values()]
    for role, declarer in declarers:
        for option in declarer.options:
            owners.setdefault(option.name, []).append((f"--{role} {declarer.name}", option))
    return owners


def search_options(
    registry: Registry, problem: Problem, forced: Solver | None, given: Mapping[str, Any]
) -> dict[str, Any]:
    solvers = [forced] if forced else [each for each in registry.solvers.values() if problem.name in each.problems]
    declared = {option.name: option for owner in (*solvers, problem) for option in owner.options}  # type: ignore[attr-defined]
    for name in given.keys() - declared.keys():
        owners = search_option_owners(registry)
        if name not in owners:
            raise unknown_name("option", name, [*declared, *registry.input_options, *(each.name for each in SETTINGS)])
        asked = f"The problem {problem.name!r}" + (f" with the solver {forced.name!r}" if forced else "")
        belongs = " or ".join(owner for owner, _ in owners[name])
        raise InputError(f"{asked} has no option {spelled(name)}. Leave it out, or use it with {belongs}.")
    return resolve(declared.values(), given, f"The problem {problem.name!r}")
