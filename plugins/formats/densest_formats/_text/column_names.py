"""What the words in a header say: which columns are an edge's ends, kinds of thing, or coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from densest_formats._patterns import pattern

Pair = tuple[int, int]

NEO4J_END = pattern(r"(?i)[^:]*:(START|END)[_ ]ID(?:\((.*)\))?")
LONGITUDES = ("lon", "longitude", "lng", "long")
LATITUDES = ("lat", "latitude")

_WORD = pattern(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")
_KINDS = (
    "user customer author actor person people member student reviewer buyer client employee patient voter director "
    "player reader friend follower manager inventor developer contributor visitor shopper account coauthor",
    "item movie film product asin book isbn song track paper article publication post video game document doc "
    "business page repo repository patent recipe app anime",
    "company organization organisation group club event board course project team venue community committee",
    "merchant store shop restaurant hotel",
    "tag hashtag keyword term word topic genre category skill ingredient",
    "order basket transaction invoice session playlist",
    "gene protein",
    "disease phenotype",
    "drug compound chemical",
    "artist",
    "plant",
    "pollinator",
)
_VERTEX_WORDS = "node vertex id name interactor character symbol station stop airport city country ip address"
_FILLERS = ("id", "ids", "uid", "name", "key", "code", "no", "number", "idx", "index", "title")
_PROPERTIES = "type time date score count weight age port role organism taxid lat lon lng latitude longitude rating"
_ORDINALS = (("1", "2"), ("a", "b"), ("i", "j"), ("start", "end"))
_DIRECTIONS = (
    *(("source", "target"), ("source", "destination"), ("src", "dst"), ("src", "dest"), ("from", "to")),
    *(("origin", "destination"), ("origin", "dest"), ("sender", "receiver"), ("sender", "recipient")),
    *(("caller", "callee"), ("rater", "ratee"), ("follower", "followee"), ("citing", "cited")),
    *(("parent", "child"), ("home", "away"), ("winner", "loser"), ("subject", "object")),
    *(("orig", "resp"), ("payer", "payee"), ("pickup", "dropoff"), ("follower", "followed")),
)
_TRADERS = (("reporter", "partner"), ("reporting", "partner"), ("rt", "pt"), ("exporter", "importer"), ("o", "d"))
_AUTHORS = ("author", "authors", "author_s", "author_full_names", "author_names", "au", "af", "inventors", "creators")
_AXES = {
    "x": pattern(r"x(coord.*)?|easting|lon(g|gitud.*)?|lng"),
    "y": pattern(r"y(coord.*)?|northing|lat(itud.*)?|breitengrad"),
}
_TIMES = ("t", "ts", "time", "timestamp", "date", "datetime", "year", "day")


@lru_cache(maxsize=1024)
def words(name: str) -> tuple[str, ...]:
    """The words of `userId`, `user_id` or `User ID`, in lower case."""
    return tuple(word.lower() for word in _WORD.findall(name[:200]))


def noun(name: str) -> str:
    """What a column of ids is about: `user` for `userId`."""
    return "_".join(word for word in words(name) if word not in _FILLERS)


@lru_cache(maxsize=1)
def _kind_numbers() -> dict[str, int]:
    return {word: place for place, kind in enumerate(_KINDS) for word in kind.split()}


def kind(name: str) -> int | None:
    """A number that is the same for things of one kind, such as users and friends. None for an unknown word."""
    word, known = noun(name), _kind_numbers()
    return known.get(word, known.get(word.removesuffix("s"), known.get(word.removesuffix("id"))))


def is_time(name: str) -> bool:
    return any(word in _TIMES for word in words(name))


def neo4j_ends(names: Sequence[str]) -> Pair | None:
    """The ends in the header of Neo4j's import tool, or of an export by APOC."""
    lowered = [name.lower() for name in names]
    if {"_start", "_end", "_type"} <= set(lowered):
        return lowered.index("_start"), lowered.index("_end")
    found = {
        end[1].upper(): place for place, name in enumerate(names) if ":" in name and (end := NEO4J_END.fullmatch(name))
    }
    return (found["START"], found["END"]) if len(found) == 2 else None


def _twins(names: Sequence[str], pairs: Sequence[tuple[str, str]]) -> Iterator[tuple[Pair, tuple[str, str], list[str]]]:
    """Two names that differ only in a pair of words, with that pair and their other words."""
    places = {words(name): place for place, name in reversed(list(enumerate(names)))}
    for place, parts in enumerate(map(words, names)):
        for pair in (pair for pair in pairs if pair[0] in parts):
            at = parts.index(pair[0])
            if (partner := places.get((*parts[:at], pair[1], *parts[at + 1 :]))) is not None:
                yield (place, partner), pair, [*parts[:at], *parts[at + 1 :]]


def paired_ends(names: Sequence[str]) -> Pair | None:
    """The first two names that differ in one telling word, as `Interactor A` and `Interactor B` do."""
    for ends, pair, stem in _twins(names, (*_DIRECTIONS, *_ORDINALS)):
        if stem == ["page"] and any(map(names_authors, names)):  # A paper's first and last pages.
            continue
        if _names_vertices(stem) if stem else pair not in (_ORDINALS[0], _ORDINALS[-1]):
            return ends
    return None


def traders(names: Sequence[str]) -> list[Pair]:
    """Each pair such as `reporterISO` and `partnerISO`. Trade statistics give a country in several ways."""
    return [ends for ends, _, _ in _twins(names, _TRADERS)]


def names_authors(name: str) -> bool:
    return noun(name) in _AUTHORS


def runs_backwards(first: str, second: str) -> bool:
    """Whether two names say that the edges run from the second column to the first, as `dstUser` and `srcUser` do."""
    tails, heads = ({pair[end] for pair in _DIRECTIONS} for end in (0, 1))
    one, other = set(words(first)) - set(words(second)), set(words(second)) - set(words(first))
    return bool(one & heads and other & tails and not one & tails and not other & heads)


def states_direction(name: str) -> bool:
    return any(word in pair for pair in _DIRECTIONS for word in words(name))


def names_ids(name: str) -> bool:
    return kind(name) is not None or not {"id", "ids", "uid", "code", "key"}.isdisjoint(words(name))


def is_person(name: str) -> bool:
    return kind(name) == kind("user")


def _names_vertices(stem: Sequence[str]) -> bool:
    is_vertex = any(word in _VERTEX_WORDS.split() or word in _kind_numbers() for word in stem)
    return is_vertex and set(stem).isdisjoint(_PROPERTIES.split())


def kinds(names: Sequence[str]) -> list[int]:
    """The first column about each known thing."""
    firsts: dict[str, int] = {}
    for place, name in enumerate(names):
        if kind(name) is not None:
            firsts.setdefault(noun(name), place)
    return list(firsts.values())


def axis(name: str) -> str | None:
    """'x' for a name such as `stop_lon` or `Longitude (deg)`, and 'y' for a latitude."""
    parts = set(words(name))
    return "y" if parts & set(LATITUDES) else "x" if parts & set(LONGITUDES) else None


def hinted_axis(name: str) -> str | None:
    """Like `axis`, for names such as `POINT_X`, `Easting` or `latitud`, which are too weak to go by alone."""
    return next((each for each, word in _AXES.items() if any(map(word.fullmatch, words(name)))), None)


def coordinates(names: Sequence[str]) -> list[Pair]:
    """Each longitude, with the latitude whose name is otherwise the same."""
    found: dict[str | None, dict[tuple[str, ...], int]] = {"x": {}, "y": {}, None: {}}
    for place, name in enumerate(names):
        found[axis(name)].setdefault(tuple(w for w in words(name) if w not in LONGITUDES + LATITUDES), place)
    return [(place, found["y"][stem]) for stem, place in found["x"].items() if stem in found["y"]]


def is_telling(row: Sequence[str]) -> bool:
    """Whether a first row is evidently a header. `host_a host_b` may well be an edge."""
    if not any(cell[-1:].isalpha() or cell.endswith(")") for cell in row):
        return False
    if neo4j_ends(row) or coordinates(row):
        return True
    if ends := paired_ends(row):
        parts = words(row[ends[0]])
        return "interactor" in parts or any(first in parts for first, _ in _DIRECTIONS)
    things = [row[place] for place in kinds(row)]
    return len(set(map(kind, things))) > 1 or sum("id" in words(name) for name in things) > 1
