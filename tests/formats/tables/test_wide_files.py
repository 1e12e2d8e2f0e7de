"""A wide export is read as it was meant, or the first command on offer reads it so."""

import csv
import json
import shlex
from itertools import combinations

import numpy as np
import pytest

import densest
from densest._cli.entry import execute

TEAMS = ["ABCD", "BAC", "DCA", "EA", "FG", "BD", "CBD", "H", "A", "B", "F", "IJ"]
COUNTRIES = {"Chile": 152, "Kenya": 404, "Peru": 604, "Japan": 392, "World": 0, "Fiji": 242}
TRADE = [*combinations(list(COUNTRIES)[:5], 2), ("Fiji", "Peru")]
PLACES = [(-93.61234 + step / 1e4, 41.51234) for step in range(4)] + [(-93.01234 + step, 42.1234) for step in range(3)]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The result of a command, or else the commands that it offers."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = execute(shlex.split(line)[1:])
        printed, said = capsys.readouterr()
        return [each.strip() for each in said.splitlines() if each.startswith("  densest")] if status else printed

    return run


def first_offer(run, rows, flags="", delimiter=","):
    with open("t.csv", "w", newline="") as file:  # noqa: PTH123
        csv.writer(file, delimiter=delimiter).writerows(rows)
    offers = run(f"densest solve t.csv --json {flags}")
    assert isinstance(offers, list)
    results = [json.loads(run(offer)) for offer in offers]
    return offers[0].removeprefix("densest solve t.csv --json "), results[0]["density_exact"]


@pytest.mark.parametrize(
    ("header", "name", "separator", "delimiter"),
    [
        ("PMID,Title,Authors,Citation,First Author,Journal/Book,Publication Year", "Lee{} K", ", ", ","),
        ("Authors,Title,Year,Source title,Page start,Page end,Author Keywords", "Lee{}, K.", "; ", ","),
        ("Publication Type,Authors,Article Title,Source Title,Start Page,End Page", "Lee{}, K", "; ", ","),
        ("Authors,Article Title,Source Title,Author Keywords,Publication Year", "Lee{}, K", "; ", ","),
        ("PT,AU,TI,SO,DE,PY,BP,EP", "Lee{}, K", "; ", "\t"),
        ("Rank,Publication ID,Title,Source title,MeSH terms,Authors", "de la Lee{}, Kim Su", "; ", ","),
    ],
)
def test_authors_are_offered_first(run, header, name, separator, delimiter):
    def cell(column, row, team):
        if column in ("Authors", "AU", "First Author"):
            return separator.join(map(name.format, team[:1] if column == "First Author" else team))
        if column in ("Author Keywords", "DE", "MeSH terms"):
            return "; ".join(f"word{(row + step) % 9}" for step in range(5))
        if column in ("Title", "Article Title", "TI"):
            return f"On topic {row % 11}"
        if column in ("Citation", "Journal/Book", "Source title", "Source Title", "SO", "PT", "Publication Type"):
            return f"J{row % 3}"
        return 2000 + (len(column) + 7 * row) % 31

    columns = header.split(",")
    rows = [[cell(column, *each) for column in columns] for each in enumerate(TEAMS)]
    authors = "AU" if "AU" in columns else "Authors"
    assert first_offer(run, [columns, *rows], delimiter=delimiter) == (f"--members {authors}", "3/2")


def test_a_stray_semicolon_does_not_hide_the_authors(tmp_path):
    rows = [f'{row},T{row},"A{row} K, B{row % 5} L, C M{"; Group" * (row == 3)}",2020' for row in range(40)]
    (tmp_path / "t.csv").write_text("\n".join(["PMID,Title,Authors,Year", *rows]))
    with pytest.raises(densest.InputError, match="readings:\n  members='Authors'"):
        densest.read(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("header", "ends"),
    [
        ("typeCode,refYear,reporterCode,reporterDesc,partnerCode,partnerDesc,value", "reporterDesc partnerDesc"),
        ("Classification,Year,Reporter Code,Reporter,Partner Code,Partner,Value", "Reporter Partner"),
        ("pfCode,yr,rtCode,rtTitle,ptCode,ptTitle,TradeValue", "rtTitle ptTitle"),
        (
            "Domain,Year,Reporter Country Code (M49),Reporter Countries,Partner Country Code (M49),Partner Countries,V",
            "'Reporter Countries' 'Partner Countries'",
        ),
    ],
)
def test_reporter_and_partner_are_offered_first(run, header, ends):
    rows = [["C", 2020, COUNTRIES[u], u, COUNTRIES[v], v, 9.5 * row] for row, (u, v) in enumerate(TRADE)]
    offer, density = first_offer(run, [header.split(","), *rows])
    source, target = shlex.split(ends)
    assert shlex.split(offer) == ["--source", source, "--target", target, "--where", f"{target}!=World"]
    assert density == "3/2"


@pytest.mark.parametrize(
    ("header", "row", "flags", "offer"),
    [
        ("", "3/{i}/07 8:00,{i} ELM ST,THEFT,{y},{x}", "", "-x 5 -y 4 --crs lonlat --radius 100m"),
        ("", "{y},{x}", "", "-x 2 -y 1 --crs lonlat --radius 100m"),
        ("", "p{i},{x},{y}", "--radius 50m", "--radius 50m -x 2 -y 3 --crs lonlat"),
        ("caso,tipo,LATITUD,LONGITUD", "c{i},robo,{y},{x}", "", "-x LONGITUD -y LATITUD --crs lonlat --radius 100m"),
        ("POINT_X,kind,note,POINT_Y", "{x},a,b,{y}", "", "-x POINT_X -y POINT_Y --crs lonlat --radius 100m"),
        ("case,kind,Easting,Northing", "c{i},a,{east},180000", "", "-x Easting -y Northing --radius 100"),
    ],
)
def test_coordinates_are_offered_first(run, header, row, flags, offer):
    rows = [row.format(i=i, x=f"{x:.5f}", y=y, east=round(1e5 * (x + 99))) for i, (x, y) in enumerate(PLACES, 1)]
    assert first_offer(run, [line.split(",") for line in [header, *rows] if line], flags) == (offer, "3/2")


@pytest.mark.parametrize("text", ["a b 0.12345 0.54321\nc d 0.22345 0.64321\n", "id_x,id_y\n1000,2000\n1001,2001\n"])
def test_other_numbers_are_not_coordinates(tmp_path, text):
    (tmp_path / "t.txt").write_text(text)
    graph = densest.read(tmp_path / "t.txt")
    assert graph.m == 2
    assert "coordinates" not in " ".join(graph.warnings)


@pytest.mark.parametrize("time", ["3/{}/07 8:00", "{} Mar 2024", "2024-03-0{}", "1700000{}00"])
def test_a_column_of_times_is_no_default_end(run, tmp_path, time):
    rows = [[time.format(row + 1), f"u{row % 3}", f"p{row % 2}"] for row in range(6)]
    assert first_offer(run, rows) == ("--source 2 --target 3", "6/5")
    (tmp_path / "two.csv").write_text("".join(f"{when},{who}\n" for when, who, _ in rows))
    assert "holds times" in " ".join(densest.read(tmp_path / "two.csv").warnings)


@pytest.mark.parametrize("row", ["{0},{1},4,1700000000,fine", "{1},{0},4,1700000000,fine"])
def test_one_review_each_is_no_row_id(tmp_path, row):
    rows = [row.format(1000 + 7 * place, place % 3) for place in range(12)]
    (tmp_path / "t.csv").write_text("\n".join(["user_id,item_id,rating,timestamp,text", *rows]))
    assert str(densest.solve(tmp_path / "t.csv").density_exact) == "4/5"


@pytest.mark.parametrize("form", ["%.18e", "%.1f"])
def test_two_rows_of_floats_are_an_edge_index(tmp_path, form):
    index = np.array(list(combinations(range(8, 13), 2))).T
    np.savetxt(tmp_path / "t.txt", index, form)
    wanted = densest.read(index).fingerprint()
    assert densest.read(tmp_path / "t.txt").fingerprint() == densest.read(index.astype(float)).fingerprint() == wanted


def test_a_countrys_name_is_not_split_at_its_comma(run):
    partners = ["China", "China, Hong Kong SAR", "China, Macao SAR", "Other Asia, nes", "Areas, nes", "Peru"]
    rows = [["Year", "Reporter", "Partner"], *([2020, one, other] for one in ("USA", "Japan") for other in partners)]
    assert first_offer(run, rows) == ("--source Reporter --target Partner", "3/2")


def test_lists_of_one_length_are_offered(run):
    casts = [", ".join(f"Star {(film + place) % 9}" for place in range(4)) for film in range(30)]
    rows = [["Rank", "Title", "Actors", "Votes"], *([n, f"Film {n}", cast, n * n] for n, cast in enumerate(casts))]
    assert first_offer(run, rows) == ("--members Actors", "3")


NODES = [{"id": node} for node in range(5)]
GRAPH = {"nodes": NODES, "links": [{"source": u, "target": v} for u, v in combinations(range(4), 2)]}


@pytest.mark.parametrize(
    "document",
    [
        {"status": "ok", "data": {"graph": GRAPH}},
        {"results": [GRAPH]},
        [GRAPH],
        {"graph": {**GRAPH, "nodes": [{**node, "note": "x" * 20_000} for node in NODES]}},
    ],
)
def test_a_graph_is_found_inside_a_wrapper(tmp_path, document):
    (tmp_path / "t.json").write_text(json.dumps(document))
    graph = densest.read(tmp_path / "t.json")
    assert (graph.n, graph.m) == (5, 6)


def test_vosviewers_network_has_its_names_and_strengths(tmp_path):
    items = [{"id": node, "label": f"A{node}", "weights": {"Links": 3}, "note": "x" * 20_000} for node in range(5)]
    links = [{"source_id": u, "target_id": v, "strength": 2} for u, v in combinations(range(4), 2)]
    (tmp_path / "t.json").write_text(json.dumps({"config": {}, "network": {"items": items, "links": links}}))
    result = densest.solve(tmp_path / "t.json", weight=True)
    assert (result.density, result.names) == (3, ["A0", "A1", "A2", "A3"])


def test_a_wrapper_is_not_searched_too_eagerly(tmp_path):
    (tmp_path / "t.json").write_text(json.dumps({"before": GRAPH, "after": GRAPH}))
    with pytest.raises(densest.InputError, match="holds 2 graphs"):
        densest.read(tmp_path / "t.json")
    (tmp_path / "t.json").write_text(json.dumps({"meta": {"nodes": ["db1"]}, "data": GRAPH["links"]}))
    assert densest.read(tmp_path / "t.json").m == 6
    records = [{"path": GRAPH, "source": "a", "target": "b"}, {"source": "b", "target": "c"}]
    (tmp_path / "t.json").write_text(json.dumps(records))
    assert densest.read(tmp_path / "t.json").labels == ("a", "b", "c")


@pytest.mark.parametrize("gap", ["", "NA"])
def test_missing_coordinates(run, tmp_path, gap):
    rows = [["kind", "lon", "lat"], ["a", gap, gap], *(["a", *place] for place in PLACES)]
    assert first_offer(run, [*rows, ["a", 1, gap]], "--radius 50m --where kind=a")[1] == "3/2"
    (tmp_path / "t.csv").write_text("".join("{},{},{}\n".format(*row) for row in rows))
    result = densest.solve(tmp_path / "t.csv", radius="50m")
    assert list(result.vertices) == [1, 2, 3, 4]
    assert f"Skipped 1 row with no coordinates, as --where 'lon!={gap}' does" in " ".join(result.warnings)


def test_points_at_zero_are_doubted(tmp_path):
    (tmp_path / "t.csv").write_text("lon,lat\n0,0\n0,0\n2,48\n")
    assert "2 points lie at 0, 0" in " ".join(densest.read(tmp_path / "t.csv", radius="5m").warnings)
