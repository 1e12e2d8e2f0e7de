"""Solves shuffled copies of the input, each weighed afresh and asked the same question."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from densest import Graph, InputError, Interrupted, Result
from densest.jit import Array, cores, in_parallel
from densest.plugin import Inner, Input, Note, Task, interruptible
from densest_chance._swapping import kept_by_shuffle, shuffled

_BYTES_AN_EDGE = 150


def require_shuffle(data: Input) -> None:
    source = _source_of(data)
    for phrase in reversed(source.reading):
        if isinstance(phrase, Note) and (why := phrase.facts.get("no_shuffle")):
            raise InputError(f"No sound shuffle is known for this input: {why}. Leave out --shuffles.")
    if any(step.is_derivation for step in source.recipe.steps):
        raise source.recipe.steps[-1].refusal("cannot be made again on the copies that --shuffles makes")
    if source.own_graph() is None or not source.has_plain_density:
        raise InputError(
            f"No sound shuffle is known for a {data.describe()}: a shuffle moves the edges of a graph. "
            "Leave out --shuffles."
        )


def _last_step(data: Input) -> tuple[Input, Callable[[Input], Input]] | None:
    """What the input's last step began with, and how to make that step again, if both are known."""
    last = data.recipe.last
    return (last.source, last.again) if last and last.source and last.again else None


def _source_of(data: Input) -> Input:
    while step := _last_step(data):
        data, _ = step
    return data


def _copy(data: Input, random: np.random.Generator, stop: Array) -> Input:
    if step := _last_step(data):
        source, again = step
        copy = _copy(source, random, stop)
        try:
            return again(copy)
        except (AttributeError, IndexError, TypeError) as error:  # A copy has no rows, and other edges.
            raise data.recipe.steps[-1].refusal(f"fails on the copies that --shuffles makes ({error})") from None
    return shuffled(cast("Graph", data.own_graph()), random, stop).with_columns(data.columns_of)


def with_shuffles(task: Task, inner: Inner) -> Result:
    data, count = task.data, task.options["shuffles"]
    if (own := inner.shuffle(data)) is None:
        require_shuffle(data)
    kept = own.kept if own else _kept(data)
    result = inner.solve(data)
    if result.density is None:
        return result
    at_once = max(1, min(cores(), task.memory_limit // (_BYTES_AN_EDGE * (data.bulk() + 1))))
    densities: list[float] = []
    try:
        for first in range(0, count, at_once):
            task.progress(f"shuffled copy {first + 1} of {count}")
            randoms = [
                np.random.default_rng([task.seed, number]) for number in range(first, min(first + at_once, count))
            ]
            for copy in [own.copy(random) for random in randoms] if own else _copies(data, randoms):
                densities.append(_density(task, inner.solve(copy, aside=True)))
    except KeyboardInterrupt:
        raise Interrupted(_with_densities(result, densities, kept)) from None
    return _with_densities(result, densities, kept)


def _copies(data: Input, randoms: list[np.random.Generator]) -> list[Input]:
    return interruptible(lambda stop: in_parallel(lambda random: _copy(data, random, stop), randoms))


def _density(task: Task, found: Result) -> float:
    """A copy with nothing feasible counts 0."""
    if found.status not in ("optimal", "infeasible"):
        advice = "The shuffled copies were not all solved exactly, so they may be denser than is shown."
        task.warn(Note("shuffles-not-exact", advice))
    return found.density or 0.0


def _kept(data: Input) -> str:
    kept = kept_by_shuffle(_source_of(data).own_graph())  # type: ignore[arg-type]
    return f"{kept}; each copy was weighed afresh" if _last_step(data) else kept


def _with_densities(result: Result, densities: list[float], kept: str) -> Result:
    """Each group is set beside the copies' best, as in a scan statistic. That errs on the side of chance."""
    groups = [group.with_section("shuffled", densities) for group in result.groups]
    result = replace(result, groups=groups, details={**result.details, "shuffle": kept})
    return result.with_section("shuffled", densities)
