"""Small inputs whose answers can be worked out on paper, and the results that each release saved for them.

A folder named after a release's commit holds what its `densest solve ... -o NAME.json` wrote in `inputs`.
"""

import json
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

from densest import Result
from support import command

HERE = Path(__file__).parent
# ties.csv is five vertices that are all joined, with a heavy triangle hanging from them.
CASES = {
    "plain": ("ties.csv", "2"),
    "weighted": ("ties.csv --weighted", "5"),
    "lp": ("ties.csv --solver lp", "2"),
    "peel": ("ties.csv --solver peel", "2"),
    "top": ("ties.csv --top 2", "2"),
    "sized": ("ties.csv --max-size 4", "3/2"),
    "k-subgraph": ("ties.csv --problem k-subgraph -k 6", "11/6"),
    "vertex-connected": ("ties.csv --problem k-vertex-connected -k 3", "2"),
    "infeasible": ("ties.csv --problem k-edge-connected -k 5", None),
    "clique": ("ties.csv --problem clique -k 4", "1"),
    "path": ("ties.csv --problem path --weighted", "11/3"),
    "tree": ("ties.csv --problem tree", "8/9"),
    "vertex-weights": ("ties.csv --vertex-weights costs.csv", "1"),
    "hypergraph": ("teams.hyperedges", "5/4"),
    "disks": ("masts.csv --solver disk-balance", "3/2"),
    "intervals": ("shifts.csv --problem k-subgraph -k 3", "1"),
    "partitions": ("parts --solver dask --workers 1", "2"),
    "directed": ("ties.csv --problem directed --weighted --where weight>=5", "6"),
    "signed": ("trust.csv --weighted --negative keep", "4/3"),
    "counted": ("visits.csv --duplicates count --where stars>=2", "5/4"),
    "rings": ("visits.csv --top 2 --disjoint edges", "1"),
    "near": ("masts.csv --near 10.5,50.5 --within 5km", "1/2"),
    "cohesion": ("ties.csv --cohesion --max-size 2", "1/2"),
    "shuffled": ("ties.csv --shuffles 3 --outsiders 1", "2"),
    "window": ("rush.csv --window 2d --weight amount --duplicates sum", "5"),
    "episodes": ("rush.csv --window 2d --step 2d --top 2 --disjoint edges", "1"),
    "weighed-episodes": ("rush.csv --window 2d --top 2 --cohesion", "1"),
    "refunds": ("rush.csv --window 2d --weight net --duplicates sum --negative abs --top 2", "9/2"),
    "directed-window": ("rush.csv --window 2d --problem directed --where amount>=10", "1"),
    "members": ("papers.csv --members authors --duplicates count", "4/3"),
    "split": ("papers.csv --split authors", "1"),
    "projected": ("likes.csv --project", "4/3"),
    "together": ("likes.csv --together 60", "1"),
}
SAVED = sorted(HERE.glob("*/*.json"))


@pytest.fixture(autouse=True)
def among_the_inputs():
    with chdir(HERE / "inputs"):
        yield


@pytest.mark.parametrize("name", CASES)
def test_the_known_answer(name):
    arguments, density = CASES[name]
    assert json.loads(command("solve", *arguments.split(), "--json").stdout)["density_exact"] == density


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_result_opens_whole_and_verifies(path):
    saved, again = json.loads(path.read_text()), json.loads(Result.load(path).to_json())
    assert {key: again[key] for key in saved if key != "route"} == {key: saved[key] for key in saved if key != "route"}
    assert [step["reason"] for step in again["route"]] == [step["reason"] for step in saved["route"]]
    run = command("verify", CASES[path.stem][0].split()[0], path)
    assert run.exit_code == 0, run.stderr


def test_every_kind_was_saved_by_some_release():
    assert {path.stem for path in SAVED} == set(CASES)


def test_a_pipeline_of_the_first_format_runs(tmp_path):
    shutil.copytree(HERE / "inputs", tmp_path / "inputs")
    assert command("run", tmp_path / "inputs/pipeline-1.toml", "-o", tmp_path / "out").exit_code == 0
    assert sorted(Result.load(path).density for path in (tmp_path / "out").rglob("best-*.json")) == [1, 1.5]
