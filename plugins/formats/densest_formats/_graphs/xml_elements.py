"""One pass over GraphML or GEXF, which keeps the nodes' and edges' fields and builds no tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple
from xml.parsers import expat

from densest.plugin import Limits
from densest_formats._graphs.records import Field, Records
from densest_formats._text.decoding import error_at

TIMES = frozenset(("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"))

_Attributes = dict[str, str]


class Element(NamedTuple):
    line: int
    attributes: _Attributes


class Key(NamedTuple):
    """The declaration of a field."""

    kind: str
    attributes: _Attributes
    defaults: list[str]


class Items:
    """The nodes or the edges. `records` has their XML attributes, and the rest is by the id of its key."""

    def __init__(self, origin: str) -> None:
        self.records = Records(lambda line: f"{origin}, line {line}")
        self.data: defaultdict[str, Field] = defaultdict(Field)
        self.timed: defaultdict[str, Field] = defaultdict(Field)


class Document:
    """Each open element has an entry in `_unclosed`, which says what its children belong to.

    That is the items and the row for a node, an edge or their `attvalues`; a `Key`; or else the element's name.
    """

    def __init__(self, origin: str, limits: Limits) -> None:
        self.root, self.root_line = "", 1
        self.graphs: list[Element] = []
        self.edge_lists: list[Element] = []
        self.keys: list[Key] = []
        self.nodes, self.edges = Items(origin), Items(origin)
        self.ids: list[str | None] = []
        self.sources: list[str | None] = []
        self.targets: list[str | None] = []
        self.drawn_labels = Field()
        """The nodes' labels in yEd's drawing."""
        self.has_spells = False

        self._origin, self._limits = origin, limits
        self._parser = expat.ParserCreate("utf-8")
        self._unclosed: list[Any] = []
        self._key_class = ""

    def parse(self, content: bytes) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._handlers()
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(content, True)
        except expat.ExpatError as error:
            problem = f"the XML is malformed ({expat.ErrorString(error.code)}). If it is cut off, get a fresh copy."
            raise error_at(self._origin, error.lineno, problem) from None
        finally:
            del self._parser  # Its handlers lead back here, which would keep all of this until a collection.
            parser.StartElementHandler = parser.EndElementHandler = parser.CharacterDataHandler = None

    def _handlers(self) -> tuple[Callable[[str, _Attributes], None], Callable[[str], None]]:
        """Closures, because they run for every element."""
        parser, unclosed, deepest = self._parser, self._unclosed, self._limits.max_nesting
        nodes, edges, graphs = self.nodes, self.edges, self.graphs
        ids, sources, targets = self.ids, self.sources, self.targets
        texts: list[tuple[int, int, Field | Key, int]] = []  # depth, first piece, owner, row
        pieces: list[str] = []
        keep = pieces.append

        def start(tag: str, attributes: _Attributes) -> None:
            depth = len(unclosed)
            if depth >= deepest:
                self._limits.check_nesting(f"{self._origin}, line {parser.CurrentLineNumber}", depth + 1)
            if ":" in tag:
                tag = tag.rpartition(":")[2]
            if texts:  # Only an element's own text counts.
                parser.CharacterDataHandler = None
            entry: Any = tag
            if (tag == "edge" or tag == "node") and graphs and not texts:
                if tag == "edge":
                    items = edges
                    sources.append(attributes.pop("source", None))
                    targets.append(attributes.pop("target", None))
                else:
                    items = nodes
                    ids.append(attributes.get("id"))
                records = items.records
                entry = items, (row := len(records.places))
                records.places.append(parser.CurrentLineNumber)
                for name in attributes:
                    field = records.fields[name]
                    field.rows.append(row)
                    field.values.append(attributes[name])
            elif depth and type(parent := unclosed[-1]) is tuple:
                if tag == "data":
                    texts.append((depth, len(pieces), parent[0].data[attributes.get("key", "")], parent[1]))
                    parser.CharacterDataHandler = keep
                elif tag == "attvalue":
                    _add_value(parent[0], parent[1], attributes)
                elif tag == "attvalues":
                    entry = parent
                elif tag in ("spells", "slices"):
                    self.has_spells = True
            elif owner := self._text_owner(tag):
                texts.append((depth, len(pieces), *owner))
                parser.CharacterDataHandler = keep
            else:
                entry = self._declaration(tag, attributes)
            unclosed.append(entry)

        def end(_: str) -> None:
            unclosed.pop()
            if not texts:
                return
            if texts[-1][0] == len(unclosed):
                _depth, first, owner, row = texts.pop()
                text = "".join(pieces[first:])
                del pieces[first:]
                if isinstance(owner, Key):
                    owner.defaults.append(text)
                elif text and not text.isspace():
                    owner.rows.append(row)
                    owner.values.append(text)
            parser.CharacterDataHandler = keep if texts and texts[-1][0] == len(unclosed) - 1 else None

        return start, end

    def _text_owner(self, tag: str) -> tuple[Field | Key, int] | None:
        if tag == "default" and self._unclosed and isinstance(key := self._unclosed[-1], Key):
            return key, 0
        if tag in ("NodeLabel", "Label.Text"):
            items, row = next((each for each in reversed(self._unclosed) if type(each) is tuple), (None, 0))
            if items is self.nodes and row not in self.drawn_labels.rows[-1:]:
                return self.drawn_labels, row
        return None

    def _declaration(self, tag: str, attributes: _Attributes) -> str | Key:
        depth, line = len(self._unclosed), self._parser.CurrentLineNumber
        if not depth:
            self.root, self.root_line = tag, line
        elif tag == "hyperedge":
            raise error_at(self._origin, line, "hyperedges are not read. Replace this one with edges.")
        elif (tag, depth) == ("graph", 1):
            self.graphs.append(Element(line, attributes))
        elif (tag, depth) == ("edges", 2):
            self.edge_lists.append(Element(line, attributes))
        elif (tag, depth) == ("attributes", 2):
            self._key_class = attributes.get("class", "")
        elif (tag, depth) in (("key", 1), ("attribute", 3)):
            self.keys.append(Key(attributes.get("for", "all") if tag == "key" else self._key_class, attributes, []))
            return self.keys[-1]
        return tag

    def _refuse_entity(self, *_: object) -> None:
        line = self._parser.CurrentLineNumber
        raise error_at(self._origin, line, "XML entities are not expanded. Write their text in place.")


def _add_value(items: Items, row: int, attributes: _Attributes) -> None:
    if (value := attributes.get("value", "")).strip():
        fields = items.data if TIMES.isdisjoint(attributes) else items.timed
        fields[attributes.get("for") or attributes.get("id", "")].add(row, value)
