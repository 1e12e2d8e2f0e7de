"""A problem names its own score, and the usual slips in declaring one are explained."""

from dataclasses import replace

import pytest

import densest
from densest.plugin import Answer, Bid, Option, Problem, Solver, exact_number, hookimpl, using

EDGES = [(0, 1), (1, 2), (0, 2)]


class Surplus(Problem):
    name, summary, score_name = "surplus", "edges less a price per vertex", "surplus"
    options = (Option("price", "What a vertex costs.", exact_number, required=True),)

    def measure(self, options):
        return "edges less prices"

    def evaluate(self, task, answer):
        return task.weight_of(answer.vertices) - task.options["price"] * len(answer.vertices)


class Everyone(Solver):
    name, problems, guarantee = "everyone", ("surplus",), "none"

    def bid(self, task):
        return Bid(0, 0, 0)

    def solve(self, task):
        return Answer(list(range(task.data.n)))


def plugin_with(problem):
    class Plugin:
        @hookimpl
        def densest_problems(self):
            return [problem]

        @hookimpl
        def densest_solvers(self):
            return [Everyone()]

    return Plugin()


def test_the_summary_and_the_check_use_the_name(tmp_path):
    with using(plugin_with(Surplus())):
        densest.solve(EDGES, "surplus", price=0.1).save(tmp_path / "result.json")
        result = densest.Result.load(tmp_path / "result.json")
        assert "Found     surplus 2.7 (27/10)" in str(result)
        assert "and surplus 2.7" in str(densest.verify(EDGES, result))
        with pytest.raises(densest.VerificationError, match="is called surplus"):
            densest.verify(EDGES, replace(result, score_name="profit"))


@pytest.mark.parametrize(("measure", "advice"), [("edges", "must be a method"), (Problem.measure, "needs a measure")])
def test_a_slip_in_the_measure_is_named(measure, advice):
    with using(plugin_with(type("Slip", (Surplus,), {"measure": measure})())):
        assert advice in " ".join(densest.solve(EDGES).warnings)
