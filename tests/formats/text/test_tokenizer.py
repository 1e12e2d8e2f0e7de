"""The tokenizer must give what the general readers give: graph, labels, warnings and errors."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import densest
from densest_formats._tables import delimited
from densest_formats._text import numbering, tokenizer

INTEGERS = st.integers(0, 9).map(str)
WIDE = st.sampled_from([2**31, 10**15, 10**18 - 1, 10**18, 2**63 - 1, 2**63, -(2**63), -(2**63) - 1, -3]).map(str)
DECIMALS = st.decimals(0, 2000, places=3).map(str) | st.sampled_from(["0.1", "2.50", "007", "0.00000000000001"])
NAMES = st.sampled_from(["a", "b", "Zoë", "Zoe\u0308", "abcd", "abcdefgh", "abcdefghi", "x" * 60, "x" * 61])
ODD = st.sampled_from('|-|-0|+1|1.|.5|-1.5|1e3|1,5|1.234.567|0x1|a b|"a"|#a|{}|Total|\xa0'.split("|"))  # noqa: SIM905
COLUMNS = [INTEGERS, INTEGERS, INTEGERS | WIDE, INTEGERS | DECIMALS, NAMES, INTEGERS | NAMES | WIDE, INTEGERS | ODD]
BETWEEN = ["", " ", "# note", "%", " # 1 2", "#1 2", "#a,b", "1", "1 2 3 4 5"]
OPTIONS = [
    {},
    {"weight": True},
    {"weight": True, "duplicates": "sum"},
    {"weight": True, "duplicates": "first", "decimal": "comma"},
    {"where": "1=1|a"},
    {"x": 1, "y": 2, "radius": 1},
    {"start": 1, "end": 2},
]


@st.composite
def texts(draw):
    columns = draw(st.lists(st.sampled_from(COLUMNS), min_size=2, max_size=4))
    delimiter = draw(st.sampled_from([" ", "\t", ",", ";", "|", ", ", " \t ", "  "]))
    margin = draw(st.sampled_from(["{}", "{}", "{}", " {}", "{} ", "{}\t"]))
    lines = [margin.format(delimiter.join(row)) for row in draw(st.lists(st.tuples(*columns), max_size=8))]
    for line in draw(st.lists(st.sampled_from(BETWEEN), max_size=1)):
        lines.insert(draw(st.integers(0, len(lines))), line)
    header = delimiter.join(["source", "target", "weight", "id"][: len(columns)])
    top = draw(st.sampled_from([[], [], [header], ["# Nodes: 9 Edges: 3"], ["% bip"], [f"9 {len(lines)}"]]))
    ending = draw(st.sampled_from(["\n", "\n", "\r\n", "\r"]))
    return ending.join(top + lines) + draw(st.sampled_from([ending, ""]))


def outcome(path, options):
    try:
        data = densest.read(path, **options)
    except densest.InputError as error:
        return str(error)
    everything = np.arange(data.n)
    return data.fingerprint(), data.labels_of(everything), data.warnings, data.columns_of(everything)


@pytest.mark.usefixtures("either_way")
@settings(max_examples=4 * settings().max_examples)
@given(texts(), st.sampled_from(OPTIONS), st.sampled_from([1, 10, 1000]))
@example("a b 1\nb c 2\nTotal 3 3\n", {}, 1)
@example("1;2;1.500\n2;3;2.250\n", {"weight": True}, 1)
@example("1\t2\t1.500\t2,5\n2\t3\t2.250\t1\n", {"weight": True}, 1)
def test_it_reads_as_the_general_readers_do(tmp_path, text, options, block):
    path = tmp_path / "edges.txt"
    path.write_bytes(text.encode())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tokenizer, "_BLOCK_BYTES", block)
        fast = outcome(path, options)
        patch.setattr(delimited, "split_plain", lambda content, layout: None)
        assert fast == outcome(path, options)


@pytest.mark.parametrize("parts", [1, 3])
def test_many_labels_are_numbered_by_first_appearance(tmp_path, monkeypatch, parts):
    monkeypatch.setenv("DENSEST_JIT", "always")
    monkeypatch.setattr(numbering, "_BLOCK_ROWS", 100)
    cuts = [6000 * part // parts for part in range(parts + 1)]
    monkeypatch.setattr(numbering, "spans", lambda height: list(map(slice, cuts, cuts[1:])))
    numbers = np.random.default_rng(1).integers(0, 4000, (6000, 2)).tolist()
    pairs = [tuple("long name" * (end % 4) + str(end) for end in pair) for pair in numbers]
    path = tmp_path / "edges.csv"
    path.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in pairs))
    assert densest.read(path).fingerprint() == densest.Graph.from_edges(pairs).fingerprint()


def imported(path, **options):
    program = f"import sys, densest; densest.read({str(path)!r}, **{options}); print(*sys.modules)"
    env = {name: value for name, value in os.environ.items() if name != "DENSEST_JIT"}
    return set(subprocess.check_output([sys.executable, "-c", program], text=True, env=env).split())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("# A network\n1 2\n2  3\n# More\n\n3\t1", {}),
        ("source,target,weight,time\r\n1,2,0.5,1700000000\r\n2,3,2,1700000001\r\n", {"weight": True}),
        ("ann\tbob\nbob\tcy\n", {}),
    ],
)
def test_an_ordinary_edge_list_needs_no_heavy_library(tmp_path, text, options):
    (tmp_path / "edges.txt").write_bytes(text.encode())
    assert not imported(tmp_path / "edges.txt", **options) & {"pyarrow", "numba", "shapely"}


def test_a_small_file_needs_no_compiler(tmp_path):
    (tmp_path / "edges.txt").write_text("".join(f"{u} {u + 1}\n" for u in range(20_000)))
    assert "numba" not in imported(tmp_path / "edges.txt")
