import csv
import gzip
import io
import json
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest_formats._tables import arrow_rows, delimited
from densest_formats._tables.arrow_columns import arrow_buffer
from support import command

CLEAN = "source,target,weight\nZoë,b,1.5\nb,c,2\nc,Zoë,1\nc,d,0.1\n"
BARE = CLEAN.split("\n", 1)[1]
COLUMNS = {"Weight": [1.5, 2, 1, 0.1], "TO": ["b", "c", "Zoë", "d"], "From": ["Zoë", "b", "c", "c"]}
ANSWER = ({"Zoë", "b", "c"}, Fraction(3, 2))


@pytest.fixture
def solve(tmp_path):
    def solve(content, name="edges.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return densest.solve(tmp_path / name, **options)

    return solve


def answer(result):
    return set(result.vertices), result.density_exact


FORMS = {
    "clean": CLEAN,
    "no header": BARE,
    "gzip": gzip.compress(CLEAN.encode()),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "padded": CLEAN.replace(",", " , "),
    "runs of spaces": BARE.replace(",", "   ").replace("\n", " \n "),
    "title and gaps": "My network,,\n,,\n" + CLEAN.replace("2\n", "2\n,,\n\n# note, with, commas\n"),
    "other names": CLEAN.replace("source,target,weight", "Who,Whom,Hours"),
    "index": pd.DataFrame(COLUMNS).to_csv(),
    "row names": pd.DataFrame(COLUMNS).to_csv(sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC),
    "quoted": pd.DataFrame(COLUMNS).to_csv(index=False, quoting=csv.QUOTE_ALL),
    "parquet": pd.DataFrame(COLUMNS, index=[7, 3, 5, 1]).to_parquet(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_saved_form_gives_the_same_answer(solve, form):
    assert answer(solve(FORMS[form], weight=True)) == ANSWER
    run = command("solve", "-", "--weighted", "--json", stdin=FORMS[form])
    assert json.loads(run.stdout)["density_exact"] == "3/2"


@pytest.mark.parametrize("odd", ["007", "+7", "-0", "-07", "0x7", "7.5", "NA", "null", "12345678901234567891"])
@pytest.mark.parametrize("gap", [" ", ","])
def test_labels_stay_as_written(solve, odd, gap):
    assert set(solve(f"7{gap}0\n0{gap}{odd}\n{odd}{gap}7\n").vertices) == {"7", "0", odd}


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("-5 0\n0 9000000000000\n", {-5, 0, 9000000000000}),
        ("1 2\n2 3\n3 1\n", {1, 2, 3}),
        ("3 2\n10 20\n20 30\n", {10, 20, 30}),
        ("4 3\n1 2 7\n2 3 7\n3 1 7\n", {1, 2, 3}),
        ("0 1 5\n1 2 5\n2 3 5\n3 4 5\n", {0, 1, 2, 3, 4}),
        ("1 2\n2 3 0.5 # heavy\n", {1, 2, 3}),
        ("1 2 {}\n2 3 {'a': 1, 'b': 2}\n", {1, 2, 3}),
        ("u v\nv w\n", {"u", "v", "w"}),
        ("New York\tRome\nRome\tLa Paz\n", {"New York", "Rome", "La Paz"}),
        ("from,to\n#a,#b\n#b,c\n", {"#a", "#b", "c"}),
        ("% bip unweighted\n1 1\n1 2\n", {"left:1", "right:1", "right:2"}),
        ("", set()),
        ("# nothing\n", set()),
        ("source,target\n", set()),
    ],
)
def test_which_rows_and_cells_are_edges(solve, text, vertices):
    assert set(solve(text).vertices) == vertices


def test_guesses_are_reported_and_can_be_overridden(solve):
    counts, names = "3 2\n1 2\n1 3\n", "who,whom\na,b\n"
    assert "--header no" in " ".join(solve(counts).warnings)
    assert solve(counts, header=False).density == 1
    assert "--header yes" in " ".join(solve(names).warnings)
    assert set(solve(names, header=True).vertices) == {"a", "b"}
    assert set(solve(names, source="WHO", target="whom").vertices) == {"a", "b"}
    assert set(solve("я,ю\n".encode("cp1251"), encoding="cp1251").vertices) == {"я", "ю"}
    assert set(solve("a,b c\n", delimiter="space").vertices) == {"a,b", "c"}


@pytest.mark.parametrize("weight", ["0.1", "0.12345678901234567890123", "1e-350", "1e15", "99999999999999999999"])
def test_weights_keep_every_digit(solve, weight):
    assert solve(f"a b {weight}\n", weight=3).density_exact == Fraction(weight) / 2


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("# c\n1 2\n\n3\n", {}, r"edges.txt, line 4: the vertex in column 2 is missing"),
        ('from,to\n"a\nb",c\nd,\n', {}, r"line 4: the vertex in column 2 \('to'\)"),
        ("1 2 1\n\n2 3 -1\n", {"weight": True}, r"line 3: the weight is -1"),
        ("1 2 1\n2 3 x\n", {"weight": True}, r"line 2: the weight is 'x'"),
        ("1 2 1\n2 1 3\n", {"weight": True}, r"line 2: .*line 1.*--duplicates"),
        ("a,b\nb,c\nSmith, J,c\n", {}, r"line 3: this row has 3 cells"),
        ('a,b\nb,"c\nc,d\n', {}, r"line 2: .*quotation marks"),
        ('a,b\nb,"c\nc,"d\n', {}, r"line 2: .*quotation marks"),
        ("0 5 6\n1 5 7\n2 6 7\n3 7 8\n", {}, r"line 1: .*number the edges.*--source 2 --target 3"),
        ("# Nodes: 3 Edges: 3\n1 2\n", {}, r"line 1: this declares 3 edges"),
        ("% sym unweighted\n% 3 3 3\n1 2\n", {}, r"line 2: this declares 3 edges"),
        ("9 9\n1\t2\n2\t3\n3\t4\n", {}, r"line 1: this declares 9 edges"),
        ("p,q,r,s\n1,2,3,4\n", {}, r"--source and --target"),
        ("1 2\n", {"weight": True}, r"no column of weights"),
        (CLEAN, {"weight": "cost"}, r"no column 'cost'.*'weight'"),
        (CLEAN, {"source": 0, "target": 1}, r"position from 1"),
        (CLEAN, {"source": 1}, r"both or neither"),
        (b"1 2\n\0\0", {}, r"line 2: this is binary"),
        (gzip.compress(CLEAN.encode())[:-9], {}, r"cut off"),
        (FORMS["parquet"][:-9], {}, r"cut off"),
        ("<?xml version='1.0'?>\n<a b='c'/>\n", {}, r"is XML"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,
)
def test_errors_name_the_place_and_the_cause(solve, content, options, message):
    with pytest.raises(densest.InputError, match=message):
        solve(content, **options)


@given(
    pairs=st.lists(st.tuples(*[st.text('ab07é,;"\n-', min_size=1, max_size=3)] * 2), min_size=1, max_size=8),
    delimiter=st.sampled_from(",;\t"),
)
def test_any_labels_survive_a_round_trip(solve, pairs, delimiter):
    pairs = [("x", "y"), *pairs]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows([("source", "target"), *pairs])
    assert solve(text.getvalue()).fingerprint == densest.solve(pairs).fingerprint


@given(st.text('12a,; \t\n\n\r#"', max_size=20), st.sampled_from(["", "1 2\n2 3\n", "from,to\n1,2\n"]))
def test_damaged_text_is_read_or_refused(solve, text, start):
    def outcome():
        try:
            return solve(start + text).fingerprint
        except densest.InputError as error:
            return str(error)

    regular = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "split_plain", lambda content, layout: None)
        assert outcome() == regular
        patch.setattr(arrow_rows, "split_regular", lambda text, layout: None)
        assert outcome() == regular


@pytest.mark.parametrize(
    "data",
    [
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS, dtype=object),
        pd.DataFrame(COLUMNS).astype({"TO": "category", "Weight": "float32"}),
        pa.table(COLUMNS),
        pa.record_batch(COLUMNS),
        pa.table(COLUMNS | {"TO": pa.array(COLUMNS["TO"]).dictionary_encode()}),
    ],
)
def test_frames_and_arrow_tables(data):
    assert answer(densest.solve(data, weight=True)) == ANSWER


def test_frames_keep_the_types_of_labels_and_refuse_gaps():
    assert set(densest.solve(pd.DataFrame([(1, "2"), ("2", (2, 3))])).vertices) == {1, "2", (2, 3)}
    assert set(densest.solve(pa.table({"u": ["1"], "v": ["2"]})).vertices) == {"1", "2"}
    assert set(densest.solve(pd.DataFrame({"u": [2**64 - 1], "v": [1]})).vertices) == {2**64 - 1, 1}
    with pytest.raises(densest.InputError, match="row 2: the vertex"):
        densest.solve(pd.DataFrame({"u": [1, None], "v": [2, 3]}))


def test_small_files_import_neither_numba_nor_pandas(tmp_path):
    for name in ("clean", "title and gaps", "semicolons"):
        (tmp_path / name).write_text(FORMS[name], "utf-8")
    (tmp_path / "numbers").write_text("1 2 0.0\n2 3 1\n")
    pq.write_table(pa.table(COLUMNS), tmp_path / "parquet")
    script = (
        "import densest, sys; [densest.solve(name, weight=True) for name in sys.argv[1:]];"
        "print({'numba', 'pandas'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script, *tmp_path.iterdir()], capture_output=True, text=True)
    assert run.stdout.strip() == "set()", run.stderr


def test_writers_keep_labels_as_text(tmp_path):
    for name in ("out.csv", "out.json"):
        command("solve", "-", "-o", tmp_path / name, stdin='from,to\n=1+1,007\n007,"é,x"\n')
    assert (
        tmp_path / "out.csv"
    ).read_bytes() == 'vertex,weight_inside,weight_outside\r\n\'=1+1,1,0\r\n007,2,0\r\n"é,x",1,0\r\n'.encode(
        "utf-8-sig"
    )
    assert json.loads((tmp_path / "out.json").read_bytes())["vertices"] == ["=1+1", "007", "é,x"]


@pytest.mark.parametrize("content", [b"", b"a,b\n", memoryview(b"a,b\n")[2:], np.arange(3)])
def test_arrow_is_handed_no_memory_that_python_owns(content):
    references = sys.getrefcount(content)
    buffer = arrow_buffer(content)
    assert buffer.to_pybytes() == bytes(content)
    assert sys.getrefcount(content) == references
