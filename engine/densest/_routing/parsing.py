"""Checks a request's options before any work, and sorts them by who reads them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from densest._base.errors import InputError, named
from densest._base.options import resolve
from densest._plugins.contracts import Verifier
from densest._plugins.registry import Registry, current
from densest._plugins.request import SETTINGS, Request, search_options


def parse_request(problem_name: str, keywords: Mapping[str, Any]) -> Request:
    registry = current()
    problem = registry.problem(problem_name)
    given = {name: value for name, value in keywords.items() if value is not None}
    settings = resolve(SETTINGS, given, "")
    solver = None if settings["solver"] is None else named("solver", settings["solver"], registry.solvers)
    if solver and problem.name not in solver.problems:
        raise InputError(
            f"The solver {solver.name!r} solves {', '.join(solver.problems)}, not {problem.name}. "
            "Choose that problem with --problem, or leave out --solver."
        )
    verifier = None if settings["verify"] is None else find_verifier(registry, settings["verify"], problem.name)
    # A plugin's problem keeps its option, even if a later release has a reading option of that name.
    solvers = (each for each in registry.solvers.values() if problem.name in each.problems)
    own = {option.name for option in problem.options} | {option.name for each in solvers for option in each.options}
    reading = parse_input_options(
        registry, {name: given[name] for name in given if name in registry.input_options.keys() - own}
    )
    rest = {name: value for name, value in given.items() if name not in settings and name not in reading}
    options = search_options(registry, problem, solver, rest)
    extensions = tuple(
        each
        for each in registry.extensions
        if not each.options or any(option.name in rest and option.name not in own for option in each.options)
    )
    for extension in extensions:
        extension.check_options(problem, options)
    unsaved = {name for name, option in registry.input_options.items() if not option.saved}
    parsed = settings | options | reading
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
        extensions,
    )


def parse_input_options(registry: Registry, given: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: named("reading option", name, registry.input_options).read(value)
        for name, value in given.items()
        if value is not None
    }


def find_verifier(registry: Registry, name: str, problem: str) -> Verifier:
    verifier = named("verifier", name, registry.verifiers)
    if problem not in verifier.problems:
        raise InputError(
            f"The verifier {name!r} checks {', '.join(verifier.problems)}, not {problem}. Leave out --verify."
        )
    return verifier
