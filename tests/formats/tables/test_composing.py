"""The words that say how a table becomes a graph, alone and together, in every form of table."""

import json
import shlex
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import feather
from scipy import sparse

import densest
from densest import InputError, TooLargeError
from support import command

MAIL = pd.DataFrame(
    {
        "from": ["a", "b", "c", "e", "f", "a"],
        "to": ["b; c; d", "c;d", "d", "a", "e", "x; y"],
        "cc": [None, "a", None, "f", None, None],
        "kind": ["work", "work", "work", "work", "work", "spam"],
        "size": [5, 7, 9, 1, 8, 9],
    }
)


def pairs_of(graph):
    return {
        "".join(sorted(map(str, pair))): weight for *pair, weight in graph.to_networkx().edges(data="weight", default=1)
    }


def codes(data):
    return [warning.code for warning in data.warnings]


def as_layer(frame):
    rows = json.loads(frame.to_json(orient="records"))
    features = [{"type": "Feature", "properties": row, "geometry": None} for row in rows]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.fixture(
    params=["csv", "xlsx", "parquet", "feather", "jsonl", "json", "geojson", "frame", "arrow", "folder", "files"]
)
def saved(request, tmp_path):
    def save(frame):
        path = tmp_path / f"table.{request.param}"
        if request.param in ("folder", "files"):
            path.mkdir()
            frame[:-1].to_csv(path / "1.csv", index=False)
            frame[-1:].to_csv(path / "2.csv", index=False)
        writers = {
            "csv": lambda: frame.to_csv(path, index=False),
            "xlsx": lambda: frame.to_excel(path, index=False),
            "parquet": lambda: frame.to_parquet(path),
            "feather": lambda: feather.write_feather(frame, path),
            "jsonl": lambda: frame.to_json(path, orient="records", lines=True),
            "json": lambda: frame.to_json(path, orient="records"),
            "geojson": lambda: path.write_text(as_layer(frame)),
        }
        writers.get(request.param, list)()
        return {"frame": frame, "arrow": pa.table(frame), "files": sorted(path.glob("*"))}.get(request.param, path)

    return save


ENDS = {"source": "from", "target": "to"}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (ENDS | {"split": "to", "where": ["kind=work", "size>=5"]}, "ab ac ad bc bd cd ef"),
        (ENDS | {"split": "to", "where": ["to!=d|x|y", "size>=5"]}, "ab ac bc ef"),
        ({"members": "to", "duplicates": "count"}, "bc bd cd cd xy"),
        ({"members": "to", "max_members": 2}, "cd xy"),
        ({"source": "from", "target": ["to", "cc"], "split": "to", "where": "kind=work"}, "ab ac ad bc bd cd ae ef"),
        (ENDS | {"split": "to", "project": True, "where": "kind=work"}, "ab ab ac bc"),
    ],
    ids=str,
)
def test_they_work_alike_on_every_table_and_verify(saved, tmp_path, options, expected):
    data = saved(MAIL)
    assert pairs_of(densest.read(data, **options)) == Counter(expected.split())
    densest.solve(data, **options).save(tmp_path / "result.json")
    assert densest.verify(data, tmp_path / "result.json").proven


def test_they_work_in_a_pipeline(tmp_path):
    MAIL.to_csv(tmp_path / "mail.csv", index=False)
    (tmp_path / "people.csv").write_text("id,name\na,Ann\nb,Bob\nc,Cy\n")
    reading = 'source = "from"\ntarget = "to"\nsplit = "to"\nwhere = ["kind=work", "size>1"]\nnodes = "people.csv"'
    steps = f'use = "read"\npath = "mail.csv"\n{reading}\nproject = true', 'use = "solve"', 'use = "verify"'
    (tmp_path / "p.toml").write_text("version = 1\n" + "".join(f"[[steps]]\n{step}\n" for step in steps))
    (job,) = densest.run(tmp_path / "p.toml").jobs
    assert (job.result.names, job.result.density * 3) == (["Ann", "Bob", "Cy"], 4)
    assert densest.verify(tmp_path / "mail.csv", job.result).proven


@pytest.mark.parametrize(
    "cells",
    [
        ["a; b; c", "c;d", ""],
        ["a|b|c", "c|d", None],
        ["a, b, c", "c, d", ""],
        ["['a', 'b', 'c']", '["c", "d"]', "[]"],
        ["{a,b,c}", "{c,d}", "{}"],
        ["['a' 'b' 'c']", "['c' 'd']", "[]"],
        [["a", "b", "c"], ["c", "d", None], []],
        [[{"name": "a"}, {"name": "b"}, {"name": "c"}], [{"name": "c"}, {"name": "d"}], None],
    ],
    ids=str,
)
def test_every_spelling_of_a_list(cells):
    for table in (pd.DataFrame({"team": cells}), pa.table({"team": cells})):
        graph = densest.read(table, members="team")
        assert set(pairs_of(graph)) == {"ab", "ac", "bc", "cd"}
        assert "empty-lists" in codes(graph)


def test_a_comma_inside_a_name_and_a_separator_of_ones_own():
    assert densest.read(pd.DataFrame({"t": ["Lee, A; Roy, B", "Lee, A"]}), members="t").labels == ("Lee, A", "Roy, B")
    tags = pd.DataFrame({"t": ["x y z"]})
    assert "no-lists" in codes(densest.read(tags, members="t"))
    assert densest.read(tags, members="t", list_separator="space").m == 3


def test_a_cell_that_looks_like_a_list_draws_a_warning():
    assert "--split to" in " ".join(densest.read(MAIL).warnings)
    names = pd.DataFrame({"from": ["Lee, A", "Roy, B", "Lee, C"], "to": ["Roy, B", "Lee, C", "Lee, A"]})
    assert densest.read(names).warnings == ()


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 5)), min_size=1, max_size=30))
def test_a_projection_counts_what_two_share(either_way, rows):
    items = {actor: {item for each, item in rows if each == actor} for actor, _ in rows}
    expected = {f"{u}{v}": len(items[u] & items[v]) for u, v in combinations(sorted(items), 2) if items[u] & items[v]}
    graph = densest.read(pd.DataFrame(rows, columns=["source", "target"]), project=True)
    assert (pairs_of(graph), sorted(graph.labels)) == (expected, sorted(items))


def test_too_many_pairs_are_refused_with_a_remedy_that_works():
    rows = pd.DataFrame({"user": [*range(3000), 0, 1], "item": ["hit"] * 3000 + ["rare"] * 2})
    teams = pd.DataFrame({"team": [";".join(map(str, range(3000))), "0;1"]})
    for data, options, culprit in ((rows, {"project": True}, "hit"), (teams, {"members": "team"}, "row 1")):
        with pytest.raises(TooLargeError, match=rf"{culprit} \(3,000 members\).*--max-members 2999"):
            densest.solve(data, memory_limit="10MB", **options)
        assert densest.solve(data, memory_limit="10MB", max_members=2999, **options).vertices == [0, 1]


def test_pairs_that_repeat_are_not_refused():
    rows = pd.DataFrame([(user, f"i{item}") for user in range(100) for item in range(500)], columns=["user", "item"])
    assert densest.solve(rows, project=True, memory_limit="10MB").density == 500 * 99 / 2


def test_each_target_has_its_own_ids_in_two_sided_data():
    rows = pd.DataFrame({"account": [1, 2, 3], "device": [1, 1, None], "card": [1, 2, 2]})
    graph = densest.read(rows, source="account", target=["device", "card"])
    assert (graph.n, graph.m, graph.side_names) == (6, 5, ("account", "device or card"))
    assert pairs_of(densest.read(rows, source="account", target=["device", "card"], project=True)) == {"12": 1, "23": 1}
    authors = rows.set_axis(["author1", "author2", "author3"], axis="columns")
    assert densest.read(authors, source=1, target=[2, 3]).sides is None


def test_nodes_give_names_and_attributes(tmp_path):
    nodes = pd.DataFrame({"team": list("xxyz"), "Id": [2, 1, 0, 9], "Label": ["Cy", "Bob", "Ann", "Zed"]})
    nodes.to_csv(tmp_path / "nodes.csv", index=False)
    for given_nodes in (nodes, tmp_path / "nodes.csv"):
        result = densest.solve([(0, 1), (1, 2), (0, 2), (7, 8)], nodes=given_nodes)
        assert (result.names, result.to_pandas()["team"].tolist()) == (["Ann", "Bob", "Cy"], list("yxx"))
        assert result.warning_codes == ["nodes-missing", "nodes-unused"]
        result.save(tmp_path / "r.json")
        assert densest.verify([(0, 1), (1, 2), (0, 2), (7, 8)], tmp_path / "r.json").proven
    with pytest.raises(InputError, match="no column holds the vertices' ids"):
        densest.solve([("p", "q")], nodes=nodes)


@pytest.fixture
def text(tmp_path):
    def write(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode())
        return tmp_path / name

    return write


def payments(header):
    rows = (f"{row},2024-01-01 10:{row:02},c{row % 5},t{row % 3},{row}.5\n" for row in range(20))
    return header + "".join(rows)


@pytest.mark.parametrize("header", ["transaction_id,when,customer_id,terminal_id,amount\n", "no,at,who,where,sum\n"])
def test_unsettled_ends_stop_with_a_command_that_is_right(text, header):
    stopped = command("solve", text(payments(header), "my export.csv"))
    first = next(line for line in stopped.stderr.splitlines() if line.startswith("  densest "))
    assert (stopped.exit_code, "c0 -- t0  |  c1 -- t1" in stopped.stderr) == (2, True)
    assert "8 vertices and 15 edges" in command(*shlex.split(first)[1:]).stdout


def test_a_frame_is_offered_keywords(text):
    with pytest.raises(InputError, match="source='who', target='where'"):
        densest.read(pd.read_csv(text(payments("no,at,who,where,sum\n"))))


def test_a_code_beside_its_number_is_no_edge(text):
    rows = (f"Z{row % 4},{900 + row % 4},P{row % 7},P{(3 * row + 1) % 7},0\n" for row in range(28))
    with pytest.raises(InputError, match=r"readings:\n.*source='3', target='4'"):
        densest.read(text("".join(rows)))


def test_the_pair_with_more_values_is_offered(text):
    rows = (
        f"2024-01-01,B{row % 3},A{row % 11},B{(row + 1 + row // 3 % 2) % 3},A{(5 * row + 2) % 13},1.5\n"
        for row in range(40)
    )
    with pytest.raises(InputError, match=r"readings:\n.*source='3', target='5'"):
        densest.read(text("Time,From Bank,Account,To Bank,Account,Amount\n" + "".join(rows)))


def test_ends_with_a_time_read_as_they_stand(text):
    rows = np.column_stack([np.random.default_rng(0).integers(0, 10**6, (5000, 2)), 1_600_000_000 + np.arange(5000)])
    assert codes(densest.read(text("".join("{} {} {}\n".format(*row) for row in rows)))) == ["unused-columns"]


@pytest.mark.parametrize("header", ["dstUser,srcUser", "to_address,from_address", "callee,caller", "Payee,Payer"])
def test_names_that_state_a_direction_decide_it(text, header):
    path = text(f"{header}\n1,2\n1,3\n")
    assert densest.solve(path, "directed", header=True).sides == ([2, 3], [1])


def test_a_discount_on_the_accounts_is_questioned(text):
    path = text("ProductId,UserId\np,u\nq,u\n")
    with pytest.raises(InputError, match="source='UserId', target='ProductId'"):
        densest.solve(path, discount="log")
    assert densest.solve(path, discount="log", source=1, target=2).side_names == ("product", "user")


@pytest.mark.parametrize("mark", ["-", "\\N"])
def test_a_mark_for_a_gap_is_questioned_with_a_flag_that_skips_it(text, mark):
    path = text(f"from,to\na,b\na,{mark}\nb,{mark}\n")
    (warning,) = densest.read(path).warnings
    assert densest.read(path, where=shlex.split(warning[warning.index("--where") : -1])[1]).n == 2


def test_an_empty_end_names_the_flag_that_skips_it(text):
    with pytest.raises(InputError, match="--where 'to!='"):
        densest.read(text("from,to\na,b\na,\n"))
    assert densest.read(pd.DataFrame({"from": [1, 1], "to": [2, None]}), where="to!=").m == 1


def test_no_row_is_taken_for_a_comment_in_silence(text):
    assert densest.read(text("source,target\nann,% Roast\n% Roast,bob\n")).m == 2
    path = text("source,target\nann,bob\n# one,bob\n# a remark\n")
    assert (densest.read(path).m, codes(densest.read(path))) == (1, ["rows-as-comments"])
    assert (densest.read(path, comments=False).m, codes(densest.read(path, comments=False))) == (2, [])


@pytest.mark.parametrize(
    ("limit", "kept"), [("2021-06-10", 2), ("2021-06-10T00:00Z", 1), ("2021-06-10 01:00:00.5+02:00", 1)]
)
def test_where_takes_times_with_zones(text, limit, kept):
    times = ("2021-06-09T23:00:00+02:00", "2021-06-10T01:00:00+02:00", "2021-06-10T03:00:00.25+02:00")
    path = text("from,to,time\n" + "".join(f"{row},9,{time}\n" for row, time in enumerate(times)))
    typed = pd.read_csv(path).assign(time=lambda frame: pd.to_datetime(frame["time"], format="ISO8601"))
    for data in (path, typed, pa.table(typed)):
        assert densest.read(data, where=f"time>={limit}").m == kept


@pytest.mark.parametrize(
    "content",
    [
        "Start Date,Start Time,End Date,End Time\n"
        "3/13/2024,9:00 AM,3/13/2024,1:00 PM\n3/14/2024,9:00 AM,3/14/2024,1:00 PM\n",
        "date,start_time,end_time\n2024-03-13,09:00,13:00\n2024-03-14,09:00,13:00\n",
    ],
)
def test_a_date_and_its_time_in_two_columns(text, content):
    assert densest.as_graph(text(content)).m == 0


@pytest.mark.parametrize(
    "content",
    [
        "#separator \\x09\n#fields\tts\tid.orig_h\tid.resp_h\n#types\ttime\taddr\taddr\n"
        "1.5\ta\tb\n2.5\tb\tc\n#close\tx\n",
        "#Version: 1.0\n#Fields: date src-ip dst-ip\n2024-01-01 a b\n2024-01-01 b c\n",
        '{"from": {"id": "a"}, "to": {"id": "b"}, "n": 1}\n{"from": {"id": "b"}, "to": {"id": "c"}}\n',
        '{"count": 2, "results": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}',
    ],
)
def test_logs_and_records(text, content):
    assert set(pairs_of(densest.read(text(content, "export.log")))) == {"ab", "bc"}


def test_an_edge_index(text):
    index = np.array([range(8), range(1, 9)])
    for data in (index, text(" ".join(map(str, index[0])) + "\n" + " ".join(map(str, index[1])))):
        assert set(pairs_of(densest.read(data))) == {f"{end}{end + 1}" for end in range(8)}


def test_a_two_mode_matrix(text):
    frame = pd.DataFrame([[1, 1, 0, 0], [1, 2, 0, 1], [0, 0, 1, 0]], list("abc"), list("PQRS"))
    for data in (frame, text(frame.to_csv())):
        assert pairs_of(densest.read(data, weight=True)) == Counter(["Pa", "Qa", "Pb", "Qb", "Qb", "Sb", "Rc"])
    for data, options in ((sparse.csr_array(frame.to_numpy()), {}), (frame.to_numpy(), {"two_sided": True})):
        graph = densest.read(data, **options)
        assert (graph.m, graph.labels[2:4], graph.sides.sum()) == (6, ("row:2", "column:0"), 4)


def test_several_files_are_joined_and_verified(text, tmp_path):
    first, second = text("from,to\na,b\nb,c\n", "a.csv"), text("from,to\nc,a\n", "b.csv")
    assert "3 vertices, 3 edges" in command("solve", first, "-o", tmp_path / "r.json", second).stdout
    assert command("verify", first, second, tmp_path / "r.json").exit_code == 0
    assert "would replace the input" in command("solve", first, second, "-o", second).stderr
    assert "no such file" in command("solve", first, tmp_path / "c.csv").stderr


def test_a_web_address_is_not_fetched():
    assert "Download it first" in command("solve", "https://example.invalid/edges.csv?raw=1").stderr


@pytest.mark.parametrize("shift", range(-2, 3))
def test_a_quoted_line_ending_on_a_block_boundary_stays_whole(text, shift):
    padding = '"p",q\r\n' * 149_000
    filler = "x" * ((1 << 20) + shift - len(padding) - len(',q\r\n"a\r'))
    rows = f'source,target\r\n{padding}{filler},q\r\n"a\r\nb",c\r\n"a\r\nb",d\r\n'
    assert [label for label in densest.read(text(rows)).labels if label[0] == "a"] == ["a\r\nb"]


def papers(columns, separator="; ", ending=""):
    authors = (separator.join(f"Name{(row * 7 + each * 3) % 90} X" for each in range(2 + row % 5)) for row in range(40))
    pages = (f"{row}\t{row + 9}" if row % 3 else "\t" for row in range(40))
    rows = (
        f"J\t{team}\tStudy\tJ{len(team)}\t{page}\t2020\tEN{ending}\n" for team, page in zip(authors, pages, strict=True)
    )
    return "\t".join(columns) + "\n" + "".join(rows)


@pytest.mark.parametrize(
    "content",
    [
        papers(["Type", "AU", "Title", "Journal", "Page start", "Page end", "Year", "Language"]),
        papers(["PT", "AU", "TI", "SO", "BP", "EP", "PY", "EN"], ending="\t"),
        papers(["PT", "AU", "TI", "SO", "BP", "EP", "PY", "LA"], separator=", "),
    ],
    ids=["pages", "a header that recurs", "commas"],
)
def test_a_list_of_authors_is_offered_first(text, content):
    with pytest.raises(InputError, match=r"readings:\n.*members='AU'\n"):
        densest.read(text(content))


def test_records_may_have_labels(text):
    assert densest.read(text('[{"source": "a", "target": "b", "labels": ["x"]}]', "issues.json")).m == 1
