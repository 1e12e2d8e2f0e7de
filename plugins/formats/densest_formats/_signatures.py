"""What files of each format start with. Every test takes the first 64 KiB, with LF for each line ending."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

XML_PROLOGUE = rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:\w+:)?"

_SAMPLE_ROWS = 200
_LONGEST_POSITION = 30
_HEAD_BYTES = 1 << 15  # A shorter head is a whole file, in UTF-16 too.
_CHROMOSOME = rb"[cC]hr(om(osome)?)?[_.-]?([0-9A-Z]|(x|y|m|mt|un|[ivx]+)(\b|_)|scaffold|contig)"
_GEOJSON_TYPE = rb"Feature|(Feature|Geometry)Collection|(Multi)?(Point|LineString|Polygon)"
_INTERACTIONS = rb"pp|pd|pr|rc|cr|gl|pm|mp|interacts[- ]with|in-complex-with|(controls|catalysis)-[a-z-]+"
_DIMACS_COMMENTS = rb"(\s*+c.*+)*+\s*p[ \t]+"
_DIMACS_PROBLEMS = rb"edges?|col|clq|sp|tw|td|ds|cep|max|min|asn|mat|ocr"
_GEODA_HEADER = rb"\s*0[ \t]+[0-9]+[ \t]+[^\n]*[A-Za-z][^\n]*[ \t][A-Za-z_]\S*[ \t]*\n\s*"

_lowered = lru_cache(maxsize=1)(bytes.lower)


def starts(word: bytes, expression: bytes) -> Callable[[bytes], object]:
    """A test of a file's start. The expression is not compiled unless the word, in any case, is there."""
    return lambda head: word in _lowered(head) and re.match(expression, head)


@lru_cache(maxsize=1)
def _rows(head: bytes) -> list[bytes]:
    """The first whole lines that are no comments."""
    lines = head.split(b"\n", 5 * _SAMPLE_ROWS)
    whole = lines if len(head) < _HEAD_BYTES - 4 and len(lines) <= 5 * _SAMPLE_ROWS else lines[:-1]
    return [line for line in map(bytes.strip, whole) if line and not line.startswith(b"#")][:_SAMPLE_ROWS]


def is_bed(head: bytes) -> object:
    """A track line, or rows of a chromosome and a range. A name is evidence only with a strand, or as in chr1."""
    may_have_track = b"track " in head or b"browser " in head
    if may_have_track and re.match(rb"(\s*+#.*+)*+\s*(track [^\n]*=|browser (position|hide) )", head):
        return not is_gff(head)
    rows = [row.split(b"\t") if b"\t" in row else row.split() for row in _rows(head)]
    if not rows or not _is_range(rows[0][1:3]) or b"#CHROM\tPOS\t" in head:
        return False
    if rows[0][0].startswith((b"chr", b"Chr")) and re.match(_CHROMOSOME, rows[0][0]):
        return b"\t" in _rows(head)[0] or all(re.match(_CHROMOSOME, row[0]) and _is_range(row[1:3]) for row in rows)
    is_stranded = _has_scores_and_strands(rows) and all(_is_range(row[1:3]) for row in rows)
    return is_stranded and not _names_ends(head)


def _names_ends(head: bytes) -> bool:
    """Whether a header behind # says that the rows are edges. A dash is then a gap, and no strand."""
    from densest_formats._text.column_names import paired_ends

    comments = (line[1:].decode(errors="replace") for line in head.split(b"\n") if line.startswith(b"#"))
    return any(paired_ends(line.split("\t" if "\t" in line else None)[:50]) for line in comments)


def _has_scores_and_strands(rows: list[list[bytes]]) -> bool:
    """Other tables mark a gap with - or a point, so it takes a + or the three numbers of a peak."""
    if not all(len(row) >= 6 and row[5] in (b"+", b"-", b".") and _are_numbers(row[4:5]) for row in rows):
        return False
    return any(row[5] == b"+" for row in rows) or all(len(row) in (9, 10) and _are_numbers(row[6:]) for row in rows)


def _are_numbers(cells: list[bytes]) -> bool:
    return all(cell and not cell.strip(b"0123456789.eE+-") for cell in cells)


def _is_range(cells: list[bytes]) -> bool:
    positions = [int(cell) for cell in cells if cell.strip().isdigit() and len(cell) <= _LONGEST_POSITION]
    return len(positions) == 2 and positions[0] <= positions[1]


def is_gff(head: bytes) -> bool:
    if head.lstrip().startswith(b"##gff-version"):
        return True
    first = next((row for row in _rows(head) if not row.startswith((b"track ", b"browser "))), b"").split(b"\t")
    has_marks = len(first) >= 8 and first[6] in (b"+", b"-", b".", b"?") and first[7] in (b".", b"0", b"1", b"2")
    return has_marks and _is_range(first[3:5]) and not _is_range(first[1:3])


def is_sif(head: bytes) -> bool:
    """Every line has one of the usual types of interaction in second place, and no node is called so."""
    rows = [row.split(b"\t") if b"\t" in head else row.split() for row in _rows(head)]
    links = [row for row in rows if len(row) > 1]
    if not links or len(links[0]) < 3 or not links[0][1][:1].isalpha():
        return False
    kinds, widths = {row[1] for row in links}, {len(row) for row in rows}
    is_table = len(widths) == 1 and widths != {3}
    are_usual = all(re.fullmatch(_INTERACTIONS, kind) for kind in kinds)
    return are_usual and not is_table and kinds.isdisjoint(name for row in rows for name in (row[0], *row[2:]))


def is_gwt(head: bytes) -> object:
    return head.lstrip()[:1] == b"0" and _after_geoda_header(head, rb"\S+[ \t]+\S+[ \t]+[-+.0-9eE]+[ \t]*(\n|$)")


def is_gal(head: bytes) -> object:
    return head.lstrip()[:1] == b"0" and _after_geoda_header(head, rb"\S+[ \t]+[0-9]+[ \t]*\n")


def _after_geoda_header(head: bytes, row: bytes) -> object:
    return len(head.lstrip().partition(b"\n")[0].split()) >= 4 and re.match(_GEODA_HEADER + row, head)


def is_dimacs(head: bytes) -> object:
    """A usual problem, or any other above lines of edges."""
    sizes = rb"[ \t]+[0-9]+[ \t]+[0-9]+"
    problem = rb"((%b)%b|\w+%b(\s*+c.*+)*+\s*\n[ \t]*[ean][ \t]+[0-9])" % (_DIMACS_PROBLEMS, sizes, sizes)
    return head.lstrip()[:1] in b"cp" and re.match(_DIMACS_COMMENTS + problem, head)


def is_pajek(head: bytes) -> object:
    """A few lines of title may come first."""
    comments = rb"(?i)(\s*+%.*+)*+\s*"
    title = rb"([^*\n].*+\s*+){1,5}\*vertices[ \t]+[0-9]+[ \t0-9]*\n"
    return b"*" in head and re.match(comments + rb"(\*(vertices|network)\s|(?![<{\[])%b)" % title, head)


def is_smat(head: bytes) -> bool:
    """`n n m` above at most m entries, all below n. As an edge, it would be a loop on a vertex of its own."""
    if len(set(head.split(maxsplit=2)[:2])) != 1:
        return False
    if not (sizes := re.match(rb"\s*([0-9]{1,18})[ \t]+\1[ \t]+([0-9]{1,18})[ \t]*\n", head)):
        return False
    lines = filter(bytes.strip, head[sizes.end() :].split(b"\n")[:-1])
    entries = [re.fullmatch(rb"\s*([0-9]{1,18})\s+([0-9]{1,18})\s+\S+\s*", line) for line in lines]
    fit = all(entry and max(int(entry[1]), int(entry[2])) < int(sizes[1]) for entry in entries)
    return fit and 0 < len(entries) <= int(sizes[2])


@lru_cache(maxsize=1)
def _members(head: bytes) -> dict[bytes, bytes]:
    """The keys of the outermost JSON object, each with its value if that is a string, or its opening bracket."""
    members: dict[bytes, bytes] = {}
    if head.lstrip()[:1] != b"{":
        return members
    depth, string = 0, rb'"((?:[^"\\]|\\.)*+)"?'
    for token in re.finditer(rb"%b(\s*:\s*(?:%b|(?=([\[{])))?)?|[\[\]{}]" % (string, string), head):
        if token[1] is None:
            depth += 1 if token[0] in b"[{" else -1
        elif depth == 1 and token[2]:
            members.setdefault(token[1], token[3] or token[4] or b"")
    return members


def is_geojson(head: bytes) -> object:
    if not (members := _members(head)) or _lists_a_graph(members) or b"spatialReference" in members:
        return False
    if b"type" in members:
        return re.fullmatch(_GEOJSON_TYPE, members[b"type"])
    is_listed = not members.keys().isdisjoint((b"features", b"geometries", b"geometry", b"coordinates"))
    return is_listed and b'"coordinates"' in head


def _lists_a_graph(members: dict[bytes, bytes]) -> bool:
    """GeoJSON from a web service has `links` too."""
    has_features = b"features" in members or members.get(b"type", b"").startswith(b"Feature")
    return not has_features and any(members.get(key) == b"[" for key in (b"nodes", b"links", b"edges"))


def is_node_link(head: bytes) -> object:
    """Inside a wrapper, one list will do unless the file has records: the other may lie beyond the head."""
    if head.lstrip()[:1] not in (b"{", b"["):
        return False
    if any(_members(head).get(key) == b"[" for key in (b"nodes", b"links", b"edges")):
        return True
    nodes = re.search(rb'"nodes"\s*:\s*\[', head)
    links = re.search(rb'"(links|edges)"\s*:\s*\[\s*\{[^{}]*"(source|source_id|from)"\s*:', head)
    is_vosviewer = b"network" in _members(head) and re.search(rb'"network"\s*:\s*\{\s*"(items|links|clusters)"', head)
    # A record may carry a graph among its fields. A wrapper's list holds no plain field of ends beside it.
    outside = re.sub(rb'"(links|edges)"\s*:\s*\[[^\]]*', b"", head) if nodes and links else b""
    is_wrapped = nodes and links and not re.search(rb'"(target|to|dst)"\s*:', outside)
    return is_vosviewer or is_wrapped or ((nodes or links) and not is_records(head))


def is_cytoscape(head: bytes) -> object:
    is_json = b"elements" in _members(head) or head.lstrip()[:1] == b"["
    return is_json and re.search(rb'"data"\s*:\s*\{', head) and re.match(rb"\s*(\[\s*)?\{", head)


def is_neo4j(head: bytes) -> object:
    marks = rb'"type"\s*:\s*"(node|relationship)"|"(identity|startNode)"\s*:'
    if b'"properties"' in head:  # Other records have labels too.
        marks += rb'|"labels"\s*:\s*\['
    return head.lstrip()[:1] in b"{[" and re.match(rb'\s*(\[\s*)?\{\s*"', head) and re.search(marks, head)


def is_records(head: bytes) -> object:
    """Objects one to a line, an array of them, or an object that holds such an array."""
    if head.lstrip()[:1] not in (b"{", b"[") or b'"spatialReference"' in head or b'"Topology"' in head:
        return False
    wrapped = rb'(?s)\s*\{.*?"(data|results?|items|records|rows|value)"\s*:\s*\[\s*\{'
    return re.match(rb'\s*(\[\s*\{\s*"|\{[^\n]*\}[ \t]*\n\s*\{)', head) or re.match(wrapped, head)
