"""Checks a request's options before any work, and sorts them by who reads them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from densest._contracts import Problem, Solver, Verifier
from densest._errors import InputError, unknown_name
from densest._options import Option, byte_size, real_number, resolve, spelled, whole_number
from densest._registry import Registry, current, named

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

    @property
    def variants(self) -> list[str]:
        """The options in use that change the question."""
        defaults = {option.name: option.default for option in self.problem.options}
        return [name for name in self.problem.variants if self.options[name] is not defaults[name]]

    def derive(self, problem: Problem, epsilon: float | None, options: Mapping[str, Any]) -> Request:
        """The request for a subproblem."""
        values = _search_options(self.registry, problem, None, options)
        return replace(self, problem=problem, options=values, epsilon=epsilon, solver=None, verifier=None)


def parse_request(problem_name: str, keywords: Mapping[str, Any]) -> Request:
    registry = current()
    problem = named("problem", problem_name, registry.problems)
    given = {name: value for name, value in keywords.items() if value is not None}
    settings = resolve(SETTINGS, given, "")
    solver = None if settings["solver"] is None else named("solver", settings["solver"], registry.solvers)
    if solver and problem.name not in solver.problems:
        raise InputError(
            f"The solver {solver.name!r} solves {', '.join(solver.problems)}, not {problem.name}. "
            "Choose that problem with --problem, or leave the solver to the router."
        )
    verifier = None if settings["verify"] is None else find_verifier(registry, settings["verify"], problem.name)
    reading = parse_input_options(registry, {name: given[name] for name in given if name in registry.input_options})
    rest = {name: value for name, value in given.items() if name not in settings and name not in registry.input_options}
    options = _search_options(registry, problem, solver, rest)
    unsaved = {name for name, option in registry.input_options.items() if not option.saved}
    parsed = settings | reading | options
    return Request(
        registry,
        problem,
        options,
        reading,
        {name: parsed[name] for name in sorted(given) if name in parsed and name not in unsaved},
        solver,
        verifier,
        settings["epsilon"],
        settings["time_limit"] or problem.default_time_limit(options) or math.inf,
        settings["memory_limit"],
        settings["seed"],
        settings["top"],
    )


def parse_input_options(registry: Registry, given: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: named("reading option", name, registry.input_options).read(value)
        for name, value in given.items()
        if value is not None and not (name == "weight" and value is False)
    }


def find_verifier(registry: Registry, name: str, problem: str) -> Verifier:
    verifier = named("verifier", name, registry.verifiers)
    if problem not in verifier.problems:
        raise InputError(
            f"The verifier {name!r} checks {', '.join(verifier.problems)}, not {problem}. Leave out --verify."
        )
    return verifier


def search_option_owners(registry: Registry) -> dict[str, list[tuple[str, Option]]]:
    """Every option of a problem or solver, with who declares it."""
    owners: dict[str, list[tuple[str, Option]]] = {}
    declarers: list[tuple[str, Problem | Solver]] = [("problem", problem) for problem in registry.problems.values()]
    declarers += [("solver", solver) for solver in registry.solvers.values()]
    for role, declarer in declarers:
        for option in declarer.options:
            owners.setdefault(option.name, []).append((f"--{role} {declarer.name}", option))
    return owners


def _search_options(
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
