"""What was asked of a reading reaches the graph as an argument, and stays with the input."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import densest
from densest import Graph, InputError, Result
from densest.plugin import Note, Option, Reader, Refusal, Table, Times, hookimpl, read_table, using
from fakes import Fake, FakeProblem, answer, only, plugin
from support import ROOT, command

RATINGS = "user,item,stars,kind\nu1,i1,5,a\nu1,i2,-3,a\nu2,i1,4,a\nu2,i2,1,b\nu3,i1,2,b\nu1,i1,5,b\n"


@pytest.fixture
def ratings(tmp_path):
    (tmp_path / "ratings.csv").write_text(RATINGS)
    return tmp_path / "ratings.csv"


@pytest.mark.parametrize(
    "options",
    [
        {"discount": "log"},
        {"weight": "stars", "negative": "keep"},
        {"weight": "stars", "negative": "abs", "discount": "log"},
        {"duplicates": "count"},
        {"where": "kind=a"},
    ],
    ids=str,
)
def test_what_read_was_asked_holds(ratings, options):
    direct, data = densest.solve(ratings, **options), densest.read(ratings, **options)
    for later in (densest.solve(data), densest.solve(data, **options)):
        assert (later.density_exact, later.reading, later.options) == (
            direct.density_exact,
            direct.reading,
            direct.options,
        )
        assert densest.verify(ratings, later).headline == densest.verify(data, direct).headline


def test_weights_that_are_switched_off_are_not_said_to_be_used(ratings):
    result = densest.solve(densest.read(ratings, discount="log"), weight=False)
    assert (result.density_exact, result.options) == (1, {})
    assert "discount" not in result.reading


def test_verify_states_every_option_that_shaped_the_input(ratings):
    options = {"where": "kind=a", "weight": "stars", "negative": "drop", "two_sided": True}
    result = densest.solve(ratings, **options)
    for data in (ratings, densest.read(ratings, **options)):
        question = densest.verify(data, result).question
        assert all(
            part in question for part in ("--where kind=a", "--weight stars", "--negative drop", "--two-sided yes")
        )


class Threaded(Reader):
    name = "threaded"

    def __init__(self, *rows):
        self.pairs, self.weights = [row[:2] for row in rows], [row[2] for row in rows]

    def recognise(self, source):
        return 0

    def read(self, source, options):
        options.take("weight")
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(Graph.from_edges, self.pairs, self.weights).result()


@pytest.mark.parametrize(
    ("rows", "options", "density", "refusal"),
    [
        ([(0, 1, 2), (1, 2, "-1")], {"negative": "keep"}, 1, "row 2.*--negative"),
        ([(0, 1, 2), (1, 0, 3)], {"problem": "directed"}, 3, "row 2.*--duplicates"),
    ],
)
def test_a_reader_that_passes_no_options_serves_signs_and_directions(ratings, rows, options, density, refusal):
    with using(plugin(readers=[Threaded(*rows)])):
        assert densest.solve(ratings, format="threaded", **options).density == density
        with pytest.raises(InputError, match=refusal):
            densest.solve(ratings, format="threaded")


def test_rows_keep_their_further_columns(ratings):
    graph = densest.read(ratings, duplicates="count")
    rows = graph.rows
    assert (len(rows), graph.m) == (6, 5)
    late = rows.take(np.flatnonzero([kind == "b" for kind in rows.table.objects(rows.table.choose("kind", "--kind"))]))
    assert late.table.locate(0).endswith("line 5")
    assert graph.with_rows(late).weight_of(np.arange(graph.n)) == 3
    part = graph.subset(np.sort(graph.numbers_of(["u1", "i1"])))
    assert (part.rows.table.objects(3), part.labels_of(part.rows.heads)) == (["a", "b"], ["i1", "i1"])
    assert pickle.loads(pickle.dumps(graph)).rows.table is None


def test_any_slice_of_arcs_gives_a_directed_graph():
    graph = densest.read([(0, 1), (1, 0), (1, 2)]).with_directions()
    assert graph.with_rows(graph.rows.take(np.array([1, 2]))).arcs().tails.tolist() == [1, 1]


class Listed(Reader):
    name = "listed"

    def recognise(self, source):
        return 0

    def read(self, source, options):
        columns = {"kind": list("aaab"), "from": list("xyzx"), "to": list("yzxw"), "amount": [1, 2, 3, 50]}
        return read_table(Table.of(source.name, columns), options)


def test_a_plugins_table_gets_the_flags_for_tables(ratings):
    with using(plugin(readers=[Listed()])):
        assert densest.solve(ratings, format="listed", where="kind=a", weight="amount").density == 2


def test_densest_read_table_gets_the_selected_rows_of_any_table(ratings):
    class Baskets:
        @hookimpl
        def densest_read_table(self, table, options):
            return densest.Hypergraph([table.objects(table.choose("item", "--item"))])

    with using(Baskets()):
        for data in (ratings, pd.read_csv(ratings)):
            assert densest.solve(data, where="stars>=4").vertices == ["i1"]


def test_densest_select_rows_composes_with_where(ratings):
    class FirstTwo:
        @hookimpl(wrapper=True)
        def densest_select_rows(self):
            return (yield).part(slice(2))

    with using(FirstTwo()):
        assert densest.solve(ratings, where="kind=b").vertices == ["u2", "i2", "u3", "i1"]


def test_a_problem_keeps_an_option_that_has_the_name_of_a_reading_option():
    problem = FakeProblem("mine", options=(Option("group", "A group."),))
    solver = Fake("mine", lambda task: answer(task.options["group"]), problems=("mine",))
    with using(plugin(problems=[problem], solvers=[solver])):
        result = densest.solve([(0, 1), (1, 2)], "mine", group=[0, 1])
        assert (result.density_exact, result.warnings) == (Fraction(1, 2), [])


SAMPLES = sorted((ROOT / "tests/formats").rglob("samples/*"))


def test_every_warning_and_refusal_has_a_code_that_is_saved(tmp_path):
    codes = set()
    for sample in SAMPLES:
        if command("solve", sample, "-o", tmp_path / "r.json").exit_code == 0:
            result = Result.load(tmp_path / "r.json")
            codes |= {Note.code_of(each) for each in result.warnings}
            codes |= {step.code for step in result.route if step.outcome == "refused"}
    assert None not in codes
    assert {"unused-columns", "repeated-pairs", "wrong-kind"} < codes


def test_a_note_survives_a_pickle():
    note = pickle.loads(pickle.dumps(Note("self-loops", "Dropped 2.", count=2)))
    assert (note, note.code, note.facts) == ("Dropped 2.", "self-loops", {"count": 2})


def test_no_sentence_decides_anything(tmp_path):
    with only(Fake("coy", offer=Refusal("time ran out long ago"))), pytest.raises(densest.NoSolverError):
        densest.solve([(0, 1)])


def test_densest_read_dates_teaches_windows_another_notation():
    class Weeks:
        @hookimpl
        def densest_read_dates(self, table, column):
            cells = table.objects(column)
            days = np.array([7 * int(cell.removeprefix("week ")) for cell in cells])
            return Times(days, Fraction(86_400), True, None, cells.__getitem__)

    log = pd.DataFrame(
        {"source": list("abca"), "target": list("bcad"), "time": ["week 3", "week 4", "week 4", "week 9"]}
    )
    with using(Weeks()):
        assert densest.solve(log, window="2w").when == ["week 3", "week 4"]
