"""No output replaces a file that was read."""

from pathlib import Path

import pytest

import densest
from support import command

FILES = {
    "logs/a.csv": "source,target,time\n1,2,5\n",
    "logs/b.csv": "source,target,time\n2,3,6\n",
    "n.csv": "id,name\n1,A\n2,B\n",
    "costs.csv": "id,cost\n1,1\n2,2\n",
    "masts.csv": "lon,lat,radius\n1,1,500\n",
    "region.geojson": '{"type": "Polygon", "coordinates": [[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]]}',
}


@pytest.fixture(autouse=True)
def untouched_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("logs").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)
    yield
    assert {name: Path(name).read_text() for name in FILES} == FILES


@pytest.mark.parametrize(
    "words",
    [
        "solve logs/a.csv --nodes n.csv -o n.csv",
        "solve logs/a.csv --nodes n.csv -o logs/../n.csv",
        "solve logs/a.csv --vertex-weights costs.csv -o costs.csv",
        "solve logs -o logs/b.csv",
        "solve logs/*.csv -o logs/b.csv",
        "solve logs/a.csv logs/b.csv -o logs/b.csv",
        "solve masts.csv --inside region.geojson -o region.geojson",
        "decompose logs/a.csv --nodes n.csv -o n.csv",
        "timeline logs/a.csv --window 2 --nodes n.csv -o n.csv",
    ],
)
def test_the_command_refuses_before_any_work(words):
    run = command(*words.split())
    assert (run.exit_code, run.stdout) == (2, "")
    assert "would replace the input" in run.stderr


@pytest.mark.parametrize(
    ("data", "options", "output"),
    [
        ("logs/a.csv", {}, "logs/a.csv"),
        ("logs", {"top": 2}, "logs/b.csv"),
        ("logs/a.csv", {"nodes": "n.csv"}, "n.csv"),
        ([(1, 2)], {"vertex_weights": "costs.csv"}, "costs.csv"),
    ],
)
def test_saving_from_python_refuses(data, options, output):
    with pytest.raises(densest.InputError, match="would replace the input"):
        densest.solve(data, **options).save(output)


def test_an_input_remembers_its_files_through_later_steps(tmp_path, monkeypatch):
    graph = densest.read("logs/a.csv", nodes="n.csv")
    with monkeypatch.context() as elsewhere:
        elsewhere.chdir("logs")
        for found in (densest.solve(graph, cohesion=True), densest.decompose(graph)):
            with pytest.raises(densest.InputError, match="would replace the input"):
                found.save(tmp_path / "n.csv")


@pytest.mark.parametrize(
    ("reading", "solving", "output"),
    [
        ({"path": "logs"}, {}, "logs/b.csv"),
        ({"path": "logs/a.csv", "nodes": "n.csv"}, {}, "n.csv"),
        ({"path": "logs/a.csv"}, {"vertex_weights": "costs.csv"}, "costs.csv"),
    ],
)
def test_a_pipeline_refuses(reading, solving, output):
    steps = [{"use": "read", **reading}, {"use": "solve", **solving}, {"use": "write", "path": f"../{output}"}]
    with pytest.raises(densest.InputError, match="would replace an input"):
        densest.run({"version": 1, "steps": steps})


def test_a_graph_of_disks_and_a_file_of_weights_are_remembered(tmp_path, monkeypatch):
    results = {
        "masts.csv": densest.solve(densest.as_graph("masts.csv")),
        "costs.csv": densest.solve([(1, 2)], vertex_weights="costs.csv"),
    }
    with monkeypatch.context() as elsewhere:
        elsewhere.chdir("logs")
        for name, result in results.items():
            with pytest.raises(densest.InputError, match="would replace the input"):
                result.save(tmp_path / name)
