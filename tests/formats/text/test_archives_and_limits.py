"""Compressed files, and the limits on what a file may ask for."""

import bz2
import gzip
import io
import json
import lzma
import tracemalloc
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import InputError
from densest._inputs import source as _source
from densest.plugin import Limits
from support import command

EDGES = b"1 2\n2 3\n3 1\n3 4\n"


def zipped(content, name="edges.txt", others=()):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for each, data in [(name, content), *((other, b"x") for other in others)]:
            archive.writestr(zipfile.ZipInfo(each), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


PACKERS = {"gz": lambda data: gzip.compress(data, mtime=0), "bz2": bz2.compress, "xz": lzma.compress, "zip": zipped}
each_archive = pytest.mark.parametrize("kind", PACKERS)


@pytest.fixture
def read(tmp_path):
    def reading(content, name="graph", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return densest.read(tmp_path / name, **options)

    return reading


@each_archive
def test_archives_are_read_from_files_and_standard_input(read, kind):
    assert read(PACKERS[kind](EDGES)).fingerprint() == read(EDGES).fingerprint()
    assert json.loads(command("solve", "-", "--json", stdin=PACKERS[kind](EDGES)).stdout)["density"] == 1


def test_the_inner_extension_counts(read):
    metis = b"3 1\n2\n1\n\n"
    assert read(bz2.compress(metis), "a.graph.bz2").n == 3
    assert read(zipped(metis, "a/a.graph", ["a/", "readme.html", "__MACOSX/._a.graph"]), "a.zip").n == 3
    with pytest.raises(InputError, match=r"holds 2 files.*more\.txt"):
        read(zipped(EDGES, others=["more.txt"]), "a.zip")


@each_archive
def test_a_cut_or_changed_archive_is_never_misread(read, kind):
    whole, expected = PACKERS[kind](EDGES), read(EDGES).fingerprint()
    for place in range(10, len(whole)):
        with pytest.raises(InputError, match="cut off"):
            read(whole[:place])
        try:
            graph = read(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        except InputError:
            continue
        assert graph.fingerprint() == expected


@each_archive
def test_an_oversized_archive_is_refused_without_being_held(read, kind, monkeypatch):
    monkeypatch.setattr(_source, "_UNMEASURED_BYTES", 8)
    assert read(PACKERS[kind](EDGES), max_unpacked_bytes=len(EDGES)).m == 4
    packed = PACKERS[kind](bytes(40_000_000))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="--max-unpacked-bytes"):
            read(packed, max_unpacked_bytes=39_000_000)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("far_cell", "options"), [("B2", {"max_unpacked_bytes": 1000}), ("XFD1048576", {})])
def test_an_oversized_workbook_is_refused(read, far_cell, options):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active[far_cell] = 1
    book.save(stream)
    with pytest.raises(InputError, match="--max-unpacked-bytes"):
        read(stream.getvalue(), **options)


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("a.clq", "p edge {0} 1\ne 1 2\n"),
        ("a.net", "*Vertices {0}\n*Edges\n1 2\n"),
        ("a.mtx", "{0} {0} 1\n1 2\n"),
        ("a.smat", "{0} {0} 1\n1 2 1\n"),
        ("a.graph", "{0} 1\n2\n1\n"),
    ],
)
def test_declared_vertices(read, name, template):
    assert read(template.format(9), name, max_vertices=9).n == 9
    for count, options in [(9, {"max_vertices": 8}), (9_000_000_000, {})]:
        with pytest.raises(InputError, match=r"line 1: this declares.*--max-vertices"):
            read(template.format(count), name, **options)


def test_a_huge_id_is_only_a_label(read):
    assert read(f"1 2\n2 {9 * 10**18}\n").n == 3
    assert read(f"graph [ node [ id {10**30} ] ]").n == 1


@pytest.mark.parametrize(
    ("template", "opening", "closing"),
    [
        ("graph [ node [ id 1 ] x [\n@ ] ]", "a [ ", "] "),
        ('{"nodes": ["\\"[[[[[[[[[[[[\\\\"], "edges": [], "x": [\n@]}', "[", "]"),
        ('<graphml><graph><node id="1"/>\n@</graph></graphml>', "<a>", "</a>"),
    ],
)
def test_nesting(read, template, opening, closing):
    assert read(template.replace("@", opening * 5 + closing * 5), max_nesting=7).n == 1
    for depth, options in [(5, {"max_nesting": 6}), (100_000, {})]:
        with pytest.raises(InputError, match=r"line 2: .*--max-nesting"):
            read(template.replace("@", opening * depth + closing * depth), **options)


@given(st.lists(st.integers(0, 8), min_size=1), st.sampled_from([b"\n", b"\r", b"\r\n"]))
def test_line_length(lengths, ending):
    content = ending.join(b"x" * length for length in lengths)
    if max(lengths) <= 6:
        Limits(max_line_bytes=6).check_lines("a", content)
        return
    first = next(line for line, length in enumerate(lengths, 1) if length > 6)
    with pytest.raises(InputError, match=f"a, line {first}: "):
        Limits(max_line_bytes=6).check_lines("a", content)


def test_long_lines_are_refused_except_in_documents(read):
    with pytest.raises(InputError, match=r"line 5: .*--max-line-bytes"):
        read(EDGES + b"1 " + b"2" * 30, max_line_bytes=10)
    assert read('{"nodes": [1], "edges": []}', max_line_bytes=10).n == 1
    assert read('<graphml><graph><node id="1"/></graph></graphml>', max_line_bytes=10).n == 1
