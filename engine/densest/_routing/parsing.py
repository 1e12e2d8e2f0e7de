"""Checks a request's options before any work, and sorts them by who reads them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from densest._base.errors import InputError, named
from densest._base.options import flag, resolve
from densest._plugins.contracts import Verifier
from densest._plugins.extensions import Extension
from densest._plugins.registry import Registry, current
from densest._plugins.request import SETTINGS, Reading, Request, search_option_owners, search_options
from densest._plugins.rivals import Claim, all_claims, claims_on


def parse_request(problem_name: str, keywords: Mapping[str, Any], data: object = None) -> Request:
    """`data` decides whose an option is, where a plugin's reader has one with the name of a built-in one."""
    registry = current()
    problem = registry.problem(problem_name)
    given = {name: value for name, value in keywords.items() if value is not None}
    claims = claims_on(registry, given, problem.name, data)
    settings = resolve(SETTINGS, {name: given[name] for name in given.keys() - claims.keys()}, "")
    solver = None if settings["solver"] is None else named("solver", settings["solver"], registry.solvers)
    if solver and problem.name not in solver.problems:
        raise InputError(
            f"The solver {solver.name!r} solves {', '.join(solver.problems)}, not {problem.name}. "
            "Choose that problem with --problem, or leave out --solver."
        )
    verifier = None if settings["verify"] is None else find_verifier(registry, settings["verify"], problem.name)
    claimed = {name: claim for name, claim in claims.items() if claim.is_for_reading}
    names = (registry.input_options.keys() - claims.keys() - _yielded(registry)) | claimed.keys()
    reading = _parsed(registry, {name: value for name, value in given.items() if name in names}, claimed)
    rest = {
        name: value for name, value in given.items() if name not in names and (name in claims or name not in settings)
    }
    options = search_options(registry, problem, solver, rest)
    for_extensions = rest.keys() - {option.name for option in problem.options}
    extensions = tuple(each for each in registry.extensions if _is_in_use(registry, each, for_extensions, claims))
    for extension in extensions:
        extension.check_options(problem, options)
    unsaved = {name for name in reading.values if not reading.option(name).saved}
    parsed = settings | options | dict(reading.values)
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


def _yielded(registry: Registry) -> set[str]:
    """Other plugins' reading options whose names go back to the search wherever those plugins take no part."""
    own = {claim.option.name for claim in all_claims(registry) if claim.option in registry.input_options.values()}
    return own & {*search_option_owners(registry), *(setting.name for setting in SETTINGS)}


def _is_in_use(registry: Registry, extension: Extension, given: set[str], claims: Mapping[str, Claim]) -> bool:
    names = [option.name for option in extension.options if option.name in given]
    taken = [name for name in names if name in claims and claims[name].plugin != registry.plugin_of(extension)]
    if taken and (own := [name for name in names if name not in taken]):
        raise InputError(
            f"{flag(taken[0])} is an option of the plugin {claims[taken[0]].plugin!r} here, "
            f"so it does not go with {flag(own[0])}. Leave one out."
        )
    return not extension.options or len(names) > len(taken)


def parse_reading(keywords: Mapping[str, Any], data: object) -> Reading:
    given = {name: value for name, value in keywords.items() if value is not None}
    return _parsed(current(), given, claims_on(current(), given, None, data))


def _parsed(registry: Registry, given: Mapping[str, Any], claims: Mapping[str, Claim]) -> Reading:
    declared = registry.input_options | {name: claim.option for name, claim in claims.items()}
    values = {name: named("reading option", name, declared).read(value) for name, value in given.items()}
    return Reading(values, claims)


def find_verifier(registry: Registry, name: str, problem: str) -> Verifier:
    verifier = named("verifier", name, registry.verifiers)
    if problem not in verifier.problems:
        raise InputError(
            f"The verifier {name!r} checks {', '.join(verifier.problems)}, not {problem}. Leave out --verify."
        )
    return verifier
