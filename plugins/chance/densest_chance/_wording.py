"""What the summary says of chance, and what it suggests where an answer is unlikely to be the one that was wanted."""

from __future__ import annotations

from densest import Graph, Group, Result
from densest.kernels import degrees
from densest.plugin import phrases_of
from densest_chance._expectation import weight_in

_MOST = 0.5
_NEARLY_ALL = 0.9
_FEWEST_TO_DIVIDE = 20

_Lines = list[tuple[str, str]]


def degree_lines(expected: float, part: Result | Group, result: Result) -> _Lines:
    """A loaded result has its lines saved."""
    graph = result.input.own_graph() if result.input else None
    if graph is None or part.indices is None or (actual := _actual_weight(graph, part, result)) <= 0:
        return []
    share, what = expected / actual, "weight" if graph.weighted else "edges"
    amount = "all" if share >= 0.995 else "none" if share <= 0 else "under 1%" if share < 0.005 else f"{share:.0%}"
    sentence = f"its members' degrees alone explain {amount} of its {what}"
    if part is not result:
        return [("Chance", sentence)]
    is_whole = result.size > _NEARLY_ALL * graph.n
    if share > _MOST and not is_whole:
        sentence += ", so it is mostly the busiest vertices"
    hint = _hint(graph, result, share, is_whole) if graph.n >= _FEWEST_TO_DIVIDE else ""
    return [("Chance", sentence), *([("Hint", hint)] if hint else [])]


def _actual_weight(graph: Graph, part: Result | Group, result: Result) -> float:
    if result.measure is None and part is result:
        return (part.density or 0) * part.size
    return weight_in(graph, part)


def _hint(graph: Graph, result: Result, share: float, is_whole: bool) -> str:
    may_cohere = not graph.signed and "best" not in phrases_of(result)
    is_free = result.problem == "densest" and not {"min_size", "max_size"} & result.options.keys()
    if is_whole and is_free:
        flags = "--cohesion or --max-size N" if may_cohere else "--max-size N"
        return f"this is nearly the whole input; for its close-knit parts, add {flags}, with --top N"
    if is_free and (shape := _shape_hint(graph, result)):
        return shape
    return "to find close-knit groups instead, add --cohesion" if share > _MOST and may_cohere else ""


def _shape_hint(graph: Graph, result: Result) -> str:
    if result.size == 2:
        return "this is one pair; for a group, add --min-size N" + (
            ", or leave out the weights" if graph.weighted else ""
        )
    if (result.density or 0) < 1 or graph.weighted:
        among = graph.subgraph(result.indices).unweighted()  # type: ignore[arg-type]
        if among.m == among.n - 1 == int(degrees(among.edges).max()):
            return "this is one star; for members that are tied to each other, add --problem k-edge-connected -k 2"
    return ""


def shuffle_lines(densities: list[float], part: Result | Group, result: Result) -> _Lines:
    if not densities or part.density is None:
        return []
    mean, rivals = sum(densities) / len(densities), sum(each >= part.density for each in densities)
    odds = f"p = {(1 + rivals) / (1 + len(densities)):.2g}"
    ratio = f"{part.density / mean:.3g} times" if mean > 0 else "above"
    if part is not result:
        return [("Shuffled", f"{ratio} the density of the best group in a shuffled copy ({odds})")]
    copies = f"{len(densities):,} shuffled {'copy' if len(densities) == 1 else 'copies'}"
    sentence = f"{ratio} the mean density of {copies}, which is {mean:.4g}; {rivals:,} reached this density ({odds})"
    return [("Shuffled", sentence), ("", str(result.details.get("shuffle", "")))]
