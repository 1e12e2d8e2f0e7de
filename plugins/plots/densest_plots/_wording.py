"""What pictures and pages say about a result."""

from __future__ import annotations

import re

from densest import Group, Result
from densest.jit import Array
from densest.plugin import VERTEX_OPTIONS, Input, Note, counted, phrases_of, summary_rows

_LONGEST_LABEL, _NEAR_KM = 22, 25
_CLEARLY = 1.2  # times the mean of the shuffled copies
_ENOUGH_COPIES = 19
_RESTRICTIONS = ("min_size", "max_size", *(option.name for option in VERTEX_OPTIONS))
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
    if result.problem == "densest":
        sought += _conditions(result)
    phrases = phrases_of(result)
    if window := phrases.get("span"):
        sought += f" within any span of {short(window)}"
    found = "" if result.status == "optimal" else " found"
    source = f" in {short(result.input.file_name, 50)}" if result.input and result.input.file_name else ""
    more = f" (group 1 of {len(result.groups):,})" if len(result.groups) > 1 else ""
    best = "best" if result.score_name != "density" else phrases.get("best", "densest")
    return f"The {best} {sought}{found}{source}{more} {_members(result)}{_whereabouts(result)}{_when(result)}"


def _conditions(result: Result) -> str:
    least, most = (result.options.get(name) for name in ("min_size", "max_size"))
    if least and most:
        return f" of {least} to {most}"
    if least or most:
        return f" of at least {least}" if least else f" of at most {most}"
    return "" if is_unrestricted(result) else " that meets the request"


def who(part: Result | Group, result: Result) -> str:
    """How many of what, such as '281 users and 513 movies'."""
    if not part.sides or part.edges is not None:
        return counted(part.size, result.input.noun if result.input else "member")
    sides = zip(map(len, part.sides), side_nouns(result), strict=True)
    return " and ".join(f"{count:,} {one if count == 1 else many}" for count, (one, many) in sides)


def side_nouns(result: Result) -> list[tuple[str, str]]:
    """Each side's name in the singular and the plural: a column movieId holds movies."""
    nouns = []
    for name in result.side_names or ("row", "column"):
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", short(name, 40)).lower()
        one = re.sub(r" (id|no|name|code|key)$", "", words)
        if one in ("left", "right") or not re.fullmatch(r"[a-z ]{3,}", one):
            nouns.append((f"“{short(name)}” member", f"“{short(name)}” members"))
        elif re.search(r"(ss|us|x|ch|sh)$", one):
            nouns.append((one, f"{one}es"))
        else:
            nouns.append((one, one if one.endswith("s") else re.sub(r"(?<=[^aeiou])y$", "ie", one) + "s"))
    return nouns


def _members(result: Result) -> str:
    if result.sides and result.edges is None:
        return f"has {who(result, result)}"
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


def _when(result: Result) -> str:
    if not (when := result.sections.get("when_iso")):
        return ""
    first, last = map(moment, when)
    return f", at {first}" if first == last else f", from {first} to {last}"


def moment(time: object) -> str:
    """A time in ISO 8601, without the zeros at its end."""
    return re.sub(r" 00:00:00$|(?<= \d\d:\d\d):00(?!\.)", "", short(time, 40)).replace("+00:00", " UTC")


def chance(result: Result) -> tuple[str, str]:
    """Whether the answer beats chance, as far as that was looked into, and the evidence."""
    if result.density is None:
        return "", ""
    if copies := result.sections.get("shuffled"):
        is_rough = "shuffles-not-exact" in map(Note.code_of, result.warnings)
        if max(copies) >= result.density:
            verdict = "Chance can give a group this dense."
        elif result.density < _CLEARLY * sum(copies) / len(copies):
            verdict = "It is only a little denser than chance."
        else:
            verdict = f"It {'is' if len(copies) >= _ENOUGH_COPIES and not is_rough else 'seems'} denser than chance."
        rivals = sum(each >= result.density for each in copies)
        evidence = f"Of {len(copies):,} shuffled copies of the data, {rivals or 'none'} had a group as dense."
        evidence += f" Their best groups averaged {sum(copies) / len(copies):.4g}."
        return verdict, evidence + (" They were not all solved exactly, so they may be denser." if is_rough else "")
    can_shuffle = result.sections.get("when") or result.sections.get("expected_weight")
    advice = f"To test it against chance, solve with --shuffles {_ENOUGH_COPIES}." if can_shuffle else ""
    return sentence(_first_line(result, "expected_weight") or "it was not compared with chance"), advice


def particulars(result: Result) -> list[str]:
    """The density and what is proven, in the summary's own words."""
    return [sentence(_first_line(result, code)) for code in ("found", "quality")]


def _first_line(result: Result, code: str) -> str:
    return next((text for title, text in summary_rows(result) if Note.code_of(title) == code), "")


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}{'.' * (not text.endswith('.'))}"
