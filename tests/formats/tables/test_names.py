"""The join with a table of vertices, conditions on it, and names that are nearly the same."""

import json
import shlex
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pytest

import densest
from densest import InputError
from densest.plugin import Reader, Table, hookimpl, read_table, using
from support import command

NAMES = ["Ann", "Bob", "Cy", "Di"]
PEOPLE = "id,name,team,age\n1,Ann,red,30\n2,Bob,red,40\n3,Cy,blue,50\n4,Di,red,60\n"


@pytest.fixture(autouse=True)
def edges(tmp_path):
    with chdir(tmp_path):
        write("source,target,time\n1,2,1\n2,3,2\n1,3,3\n1,4,4\n2,4,5\n4,5,6\n", "edges.csv")
        yield


def write(content, name="nodes.csv", encoding="utf-8"):
    Path(name).write_text(content, encoding)
    return name


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ('"",user_id,name\n1,5,Ed\n2,1,Ann\n3,2,Bob\n4,3,Cy\n5,4,Di\n', "user_id of nodes.csv (5 of 5 found)"),
        ('"",user_id,name\n1,9,Ed\n2,1,Ann\n3,2,Bob\n4,3,Cy\n5,4,Di\n', "user_id of nodes.csv (4 of 5 found)"),
        ("rank,id,name\n5,1.0,Ann\n4,2.0,Bob\n3,3.0,Cy\n2,4.0,Di\n1,9.0,Ed\n", "id of nodes.csv (4 of 5 found)"),
        ("staff,name,boss_id\n1,Ann,\n2,Bob,1\n3,Cy,2\n4,Di,3\n", "staff of nodes.csv (4 of 5 found)"),
        ("staff,name,team_id\n1,Ann,1\n2,Bob,1\n3,Cy,2\n4,Di,2\n", "staff of nodes.csv (4 of 5 found)"),
        (",name,team_id\n1,Ann,1\n2,Bob,1\n3,Cy,9\n4,Di,9\n", "column 1 of nodes.csv (4 of 5 found)"),
    ],
)
def test_the_column_of_ids_is_found_and_named(content, phrase):
    assert densest.solve("edges.csv", nodes=write(content)).names == NAMES
    assert densest.read("edges.csv", nodes="nodes.csv").reading[-1] == f"vertices by {phrase}"


def test_two_columns_that_fit_are_both_offered():
    write("id,user_id,name\n1,5,Ed\n2,1,Ann\n3,2,Bob\n4,3,Cy\n5,4,Di\n")
    stopped = command("solve", "edges.csv", "--nodes", "nodes.csv", "--json")
    offers = [shlex.split(line)[1:] for line in stopped.stderr.splitlines() if line.startswith("  densest ")]
    assert [json.loads(command(*offer).stdout)["names"] for offer in offers] == [["Ed", *NAMES[:3]], NAMES]
    with pytest.raises(InputError, match="--nodes"):
        densest.read("edges.csv", nodes_id="id")


def test_a_column_called_id_does_not_beat_one_that_finds_far_more():
    with pytest.raises(InputError, match="not clear which column"):
        densest.read("edges.csv", nodes=write("id,code,name\n4,1,Ann\n5,2,Bob\n6,3,Cy\n7,4,Di\n"))


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_the_encoding_holds_for_the_nodes(encoding):
    write("id,name\n1,Аня\n", encoding=encoding)
    for data in ("edges.csv", [(1, 2)]):
        assert densest.solve(data, nodes="nodes.csv", encoding="cp1251").names[0] == "Аня"


def test_another_plugins_table():
    class Roll(Reader):
        name = "roll"

        def recognise(self, source):
            return 3 * (source.suffix == ".roll")

        def read(self, source, options):
            names = source.read_bytes().decode().split()
            return read_table(Table.of(source.name, {"id": [1, 2, 3, 4], "name": names}), options)

    with using(SimpleNamespace(densest_readers=hookimpl(lambda: [Roll()]), __name__="roll")):
        assert densest.solve("edges.csv", nodes=write(" ".join(NAMES), "class.roll")).names == NAMES


def test_columns_come_along_once():
    result = densest.solve("edges.csv", nodes=write(PEOPLE))
    result.save("out.csv")
    result.save("out.html")
    lines = Path("out.csv").read_text().splitlines()
    assert lines[:2] == ["vertex,name,weight_inside,weight_outside,team,age", "1,Ann,3,0,red,30"]
    assert Path("out.html").read_text().count('"team"') == 1


@pytest.mark.parametrize(
    ("where", "kept"),
    [("team=red", [1, 2, 4]), ("team!=red", [3, 5]), ("team!=", [1, 2, 3, 4]), (["age>=40", "time<5"], [2, 3, 4])],
)
def test_where_keeps_vertices(where, kept):
    Path("folder").mkdir()
    write(Path("edges.csv").read_text(), "folder/1.csv")
    write("source,target,time\n1,2,1\n", "folder/2.csv")
    for data in ("edges.csv", "folder"):
        assert list(densest.read(data, nodes=write(PEOPLE), where=where).labels) == kept
        densest.solve(data, nodes="nodes.csv", where=where).save("r.json")
        assert densest.verify(data, "r.json").proven


def test_where_on_vertices_goes_with_other_inputs_and_steps():
    options = {"nodes": write(PEOPLE), "where": "team=red"}
    assert densest.solve([(1, 2), (2, 3), (1, 3)], **options).names == ["Ann", "Bob"]
    assert densest.solve("edges.csv", window=5, **options).names == ["Ann", "Bob", "Di"]
    bought = write("user,item,stars\n1,x,5\n2,x,5\n3,x,5\n4,x,1\n", "bought.csv")
    options["where"] = ["team=red", "stars>1"]
    assert densest.solve(bought, **options).vertices == ["1", "x", "2"]
    assert densest.solve(bought, project=True, **options).names == ["Ann", "Bob"]
    with pytest.raises(InputError, match="no column 'tem'"):
        densest.read("edges.csv", nodes="nodes.csv", where="tem=red")


def test_a_value_in_no_row_draws_the_nearest():
    path = write("from,to,kind\na,b,Refund\nb,c,Sale\n", "paid.csv")
    for where, edges, advice in (("kind!=refund", 2, "is 'Refund'"), ("kind!=refnd", 2, "is 'Refund'")):
        graph = densest.read(path, where=where)
        assert (graph.m, advice in " ".join(graph.warnings)) == (edges, True)
    with pytest.raises(InputError, match="nearest is 'Sale'"):
        densest.read(path, where="kind=sales")


def test_ids_that_differ_in_case():
    path = write("from,to\nAnn,bob\nBob,cy\n", "mail.csv")
    graph = densest.read(path)
    assert (graph.n, "--lowercase-ids" in graph.warnings[0]) == (4, True)
    result = densest.solve(path, lowercase_ids=True, nodes={"id": ["ANN", "Bob", "cy"], "name": NAMES[:3]})
    assert (result.vertices, result.names, result.warning_codes) == (["ann", "bob", "cy"], NAMES[:3], [])
    assert densest.read(path, lowercase_ids=True, where="from!=ann").labels == ("bob", "cy")
    with pytest.raises(InputError, match="--lowercase-ids is for a table of edges"):
        densest.read(write("start,end\n1,2\n", "slots.csv"), lowercase_ids=True)


def test_ids_that_differ_in_case_between_files():
    Path("mail").mkdir()
    write("from,to\nAnn,Bob\n", "mail/1.csv")
    write("from,to\nann,Cy\n", "mail/2.csv")
    assert "'Ann' and 'ann'" in " ".join(densest.read("mail").warnings)
    assert list(densest.read("mail", lowercase_ids=True).labels) == ["ann", "bob", "cy"]


def test_case_means_nothing_in_hexadecimal_ids():
    assert densest.read(write(f"from,to\n0x{'aB' * 20},p\n0x{'ab' * 20},q\n", "paid.csv")).n == 3
