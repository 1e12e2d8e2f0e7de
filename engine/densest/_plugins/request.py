"""A checked request: its settings, and the options that its problem and solvers declare."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from densest._base.errors import unknown_name
from densest._base.files import files_at
from densest._base.options import (
    Option,
    OptionError,
    byte_size,
    grouped,
    real_number,
    resolve,
    whole_number,
)
from densest._plugins.contracts import Problem, Solver, Verifier
from densest._plugins.extensions import Search, Section
from densest._plugins.registry import Registry, current
from densest._plugins.rivals import Claim
from densest._plugins.step_contracts import Transform
from densest._results.result import Result

SETTINGS = grouped(
    "The search",
    Option("solver", "Run this solver alone. 'densest solvers' lists them.", str, "NAME"),
    Option(
        "epsilon",
        "Accept a density of (1 - E) times the optimum.",
        real_number(lambda epsilon: 0 <= epsilon < 1, "at least 0 and below 1"),
        "E",
    ),
    Option(
        "time_limit",
        "Stop searching after this long, with the best answer and bound. Default: 10 for hard problems.",
        real_number(lambda seconds: seconds > 0, "a positive number of seconds"),
        "SECONDS",
        group="Common",
    ),
    Option(
        "memory_limit", "Use no solver that needs more, such as 4GB. Default: half of the machine.", byte_size, "SIZE"
    ),
    Option("seed", "The seed of whatever is drawn at random. Default: 0.", whole_number(0), "N", default=0),
    Option("verify", "Also have this verifier confirm the result, such as lp.", str, "NAME"),
)


class Reading(NamedTuple):
    """The reading options of a request, parsed."""

    values: Mapping[str, Any]
    claims: Mapping[str, Claim]
    """Those that belong to a plugin that is not built in."""

    def option(self, name: str) -> Option:
        return self.claims[name].option if name in self.claims else current().input_options[name]

    def of(self, step: Transform) -> dict[str, Any]:
        """The values that are for a step."""
        names = (option.name for option in step.options if option.name in self.values)
        return {name: self.values[name] for name in names if name not in self.claims or self._is_own(name, step)}

    def _is_own(self, name: str, step: Transform) -> bool:
        return self.claims[name].plugin == current().plugin_of(step)


@dataclass(frozen=True)
class Request:
    registry: Registry
    problem: Problem
    options: Mapping[str, Any]
    reading: Reading
    given: Mapping[str, Any]
    """What the user set, parsed; a saved result records it."""
    solver: Solver | None = None
    verifier: Verifier | None = None
    epsilon: float | None = None
    time_limit: float = math.inf
    memory_limit: int | None = None
    seed: int = 0
    extensions: tuple[Search | Section, ...] = ()
    """Those in use, in the registry's order."""

    @property
    def variants(self) -> list[str]:
        """The options in use that change the question."""
        defaults = {option.name: option.default for option in self.problem.options}
        return [name for name in self.problem.variants if self.options[name] is not defaults[name]]

    def derive(self, problem: Problem, epsilon: float | None, options: Mapping[str, Any]) -> Request:
        """The request for a subproblem."""
        values = search_options(self.registry, problem, None, options)
        return replace(
            self, problem=problem, options=values, epsilon=epsilon, solver=None, verifier=None, extensions=()
        )


class Owner(NamedTuple):
    role: str
    """'problem' or 'solver', which is also the flag that chooses it. Empty for a search or a section."""
    name: str
    option: Option


def search_option_owners(registry: Registry) -> dict[str, list[Owner]]:
    """Every option that arrives in `task.options`, with who declares it."""
    owners: dict[str, list[Owner]] = {}
    declarers: dict[str, Iterable[Any]] = {
        "problem": registry.problems.values(),
        "solver": registry.solvers.values(),
        "": registry.extensions,
    }
    for role, items in declarers.items():
        for item in items:
            for option in item.options:
                owners.setdefault(option.name, []).append(Owner(role, item.name, option))
    return owners


def files_named(options: Mapping[str, Any]) -> dict[str, str]:
    """The options among these that name a file."""
    searching = (owner.option for owners in search_option_owners(current()).values() for owner in owners)
    stepping = (option for step in current().steps.values() for option in step.options)
    keys = [option.name for option in (*current().input_options.values(), *searching, *stepping) if option.names_file]
    return {key: options[key] for key in keys if isinstance(options.get(key), str)}


def phrases_of(result: Result) -> dict[str, str]:
    """What the options of a result say of its question, by the code of each one's `phrase`."""
    options = (*current().input_options.values(), *(each for owner in current().extensions for each in owner.options))
    given = ((each.phrase, result.options.get(each.name)) for each in options)
    return {phrase.code: phrase.format(value) for phrase, value in given if phrase and value}


def files_behind(result: Result) -> list[Path]:
    """Every file that was read for a result, as far as it knows."""
    return list(result.input.recipe.files) if result.input else files_at(*files_named(result.options).values())


def search_options(
    registry: Registry, problem: Problem, forced: Solver | None, given: Mapping[str, Any]
) -> dict[str, Any]:
    solvers = [forced] if forced else [each for each in registry.solvers.values() if problem.name in each.problems]
    declarers: list[Any] = [*registry.extensions, *solvers]
    declarers.sort(key=lambda owner: not registry.is_built_in(owner))  # Another plugin's option keeps its name.
    declared = {option.name: option for owner in (*declarers, problem) for option in owner.options}
    for name in given.keys() - declared.keys():
        owners = search_option_owners(registry)
        if name not in owners:
            raise unknown_name("option", name, [*declared, *registry.input_options, *(each.name for each in SETTINGS)])
        asked = f"The problem {problem.name!r}" + (f" with the solver {forced.name!r}" if forced else "")
        belongs = " or ".join(f"--{owner.role} {owner.name}" for owner in owners[name])
        raise OptionError(name, f"{asked} has no option ", f". Leave it out, or use it with {belongs}.")
    return resolve(declared.values(), given, f"The problem {problem.name!r}")
