"""Another plugin's option may have the name of a built-in one. Wherever that plugin takes part, the name is its own.

So a flag that a later release adds never takes an option away from a plugin.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from densest._base.files import files_at
from densest._base.options import Option
from densest._inputs.base import Input
from densest._inputs.source import Source
from densest._plugins.contracts import Problem, Solver
from densest._plugins.extensions import Extension
from densest._plugins.registry import Registry

RESERVED = frozenset(
    ("problem", "solver", "epsilon", "time_limit", "memory_limit", "seed", "verify", "weight", "weighted", "duplicates")
) | {"format", "output", "plot", "json", "quiet"}
"""The engine has had these from the start, so no plugin was written with them. Never add to them."""


class Claim(NamedTuple):
    option: Option
    plugin: str
    owner: object
    """The problem, solver, search, section or step that declares it. For a reader's option, the option itself."""

    @property
    def is_for_reading(self) -> bool:
        return not isinstance(self.owner, Problem | Solver | Extension)


def all_claims(registry: Registry) -> list[Claim]:
    """The options of plugins that are not built in."""
    claims = []
    for plugin, item in registry.declared_by_others():
        if isinstance(item, Option):
            claims.append(Claim(item, plugin, item))
        elif isinstance(item, Problem | Solver | Extension) or item in registry.refinements:
            claims += [Claim(option, plugin, item) for option in item.options]
    return [claim for claim in claims if claim.option.name not in RESERVED]


def claims_on(registry: Registry, given: Mapping[str, Any], problem: str | None, data: object) -> dict[str, Claim]:
    """Those that hold in one request. A question's own option comes before one for reading."""
    claims = [claim for claim in all_claims(registry) if given.get(claim.option.name) is not None]
    claims.sort(key=lambda claim: not claim.is_for_reading)
    return {claim.option.name: claim for claim in claims if _takes_part(registry, claim, given, problem, data)}


def _takes_part(registry: Registry, claim: Claim, given: Mapping[str, Any], problem: str | None, data: object) -> bool:
    if isinstance(claim.owner, Problem):
        return claim.owner.name == problem
    asked = {option.name for option in registry.problems[problem].options} if problem else set()
    if claim.option.name in asked and not claim.is_for_reading:
        return False  # They all read one `task.options`, and the problem cannot do without its own.
    if isinstance(claim.owner, Solver):
        return problem in claim.owner.problems
    if not isinstance(claim.owner, Option):
        return claim.is_for_reading or problem is not None
    if isinstance(data, Input):
        return claim.option.name in (data.reading_options or {})
    if registry.implements(claim.plugin, "select_rows", "read_table"):
        return True
    if not (files := files_at(data)):
        return registry.implements(claim.plugin, "adopt")
    if "format" not in given and not files[0].is_file():  # A pipe cannot be looked at twice.
        return True
    name = given.get("format") or registry.best_reader(Source(files[0]), [])
    return registry.plugin_of(registry.readers.get(str(name))) == claim.plugin
