"""What pictures and pages say about a result."""

from __future__ import annotations

from densest import Group, Result
from densest.jit import Array
from densest.plugin import VERTEX_OPTIONS, Input, Note, counted, summary_rows

_LONGEST_LABEL, _NEAR_KM = 22, 25
_RESTRICTIONS = ("min_size", "max_size", "gamma", *(option.name for option in VERTEX_OPTIONS))
_SOUGHT = {
    "densest": "group",
    "k-subgraph": "group of size {k}",
    "k-vertex-connected": "{k}-vertex-connected group",
    "k-edge-connected": "{k}-edge-connected group",
    "directed": "block",
    "clique": "group by cliques",
    "path": "path",
    "tree": "tree",
    "forest": "forest",
}


def plural(noun: str) -> str:
    return counted(2, noun).removeprefix("2 ")


def short(label: object, most: int = _LONGEST_LABEL) -> str:
    text = str(label)
    text = text if len(text) <= most else text[: most - 1] + "…"
    return text if text.isprintable() else "".join(letter if letter.isprintable() else "?" for letter in text)


def names_in(data: Input, vertices: Array) -> list[str]:
    return data.names_of(vertices) or labels_in(data, vertices)


def labels_in(data: Input, vertices: Array) -> list[str]:
    return [f"row {label}" if data.labels_are_rows else str(label) for label in data.labels_of(vertices)]


def is_unrestricted(result: Result) -> bool:
    """Whether no option narrowed the sets that compete, or changed their worth."""
    return all(result.options.get(name) is None for name in _RESTRICTIONS)


def finding(result: Result) -> str:
    """What was found and where, in a sentence."""
    if result.density is None:
        return "No group meets the request" if result.status == "infeasible" else "No answer was found in time"
    sought = _SOUGHT.get(result.problem, "group for this request").format(k=result.options.get("k", "k"))
    if result.problem == "densest" and not is_unrestricted(result):
        sought += " that meets the request"
    found = "" if result.status == "optimal" else " found"
    source = f" in {short(result.input.file_name, 50)}" if result.input and result.input.file_name else ""
    more = f" (group 1 of {len(result.groups):,})" if len(result.groups) > 1 else ""
    return f"The densest {sought}{found}{source}{more} {_members(result)}{_whereabouts(result)}"


def who(part: Result | Group, result: Result) -> str:
    """How many of what."""
    return counted(part.size, result.input.noun if result.input else "member")


def _members(result: Result) -> str:
    if result.sides and result.side_names and result.edges is None:
        (first, second), (one, other) = map(len, result.sides), map(short, result.side_names)
        if result.problem == "directed":
            return f"links {counted(first, 'source')} to {counted(second, 'target')}"
        return f"links {counted(first, 'vertex')} of the side “{one}” to {second:,} of the side “{other}”"
    if result.input is None:
        return f"has {counted(result.size, 'member')}"
    return f"has {result.size:,} of the {counted(result.input.n, result.input.noun)}"


def _whereabouts(result: Result) -> str:
    place = result.place or {}
    if place.get("spans"):
        where = short(_first_line(result, "place"), 90)
        return f", {where}" if place["spans"][0]["group"] is None else f", on {where}"
    if town := place.get("town"):
        distance = "near" if town["distance_km"] <= _NEAR_KM else f"{town['distance_km']:,.0f} km from"
        return f", centred {distance} {town['name']}, {town['country']}"
    return ""


def particulars(result: Result) -> list[str]:
    """The density and what is proven, in the summary's own words."""
    return [sentence(_first_line(result, code)) for code in ("found", "quality")]


def _first_line(result: Result, code: str) -> str:
    return next((text for title, text in summary_rows(result) if Note.code_of(title) == code), "")


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}{'.' * (not text.endswith('.'))}"
