"""An input that divides by costs of its own is never taken for its graph."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import densest
from densest import Graph, InputError, NoSolverError, VerificationError
from densest.plugin import Answer, GraphView, Input, using
from densest.testing import check_input
from fakes import Fake, plugin

PAIRS = [(0, 1), (1, 2), (0, 2), (3, 4)]


class Priced(Input):
    kind, density_meaning = "priced", "edges over cost"

    def __init__(self, costs, graph=None):
        self.graph, self.costs = graph or Graph.from_edges(PAIRS), costs
        super().__init__(self.graph.n, self.graph.labels)

    def weight_of(self, vertices):
        return self.graph.weight_of(vertices)

    def cost_of(self, vertices):
        return sum(Fraction(self.costs[each]) for each in vertices)

    def is_divisible(self):
        return True

    def subset(self, vertices):
        return type(self)([self.costs[each] for each in vertices], self.graph.subgraph(vertices))

    def describe(self):
        return "priced graph"

    def content(self):
        return *self.graph.content(), str(self.costs)


class View(GraphView):
    name = "priced"

    def graph(self, task):
        return task.data.graph


def every_set(task):
    sets = (np.array(each) for size in range(task.data.n) for each in combinations(range(task.data.n), size + 1))
    best = max(sets, key=lambda each: (task.density_of(each), len(each)))
    return Answer(best, task.density_of(best))


VIEW, SOLVER = plugin(graph_views=[View()]), plugin(solvers=[Fake("every-set", every_set, inputs=("priced",))])
COSTS = [1, 1, 1, "0.1", "0.1"]


@pytest.mark.parametrize("options", [{}, {"time_limit": 5}, {"problem": "k-subgraph", "k": 2}])
def test_the_solvers_of_graphs_refuse_it(options):
    with using(VIEW), pytest.raises(NoSolverError, match="a density of its own"):
        densest.solve(Priced(COSTS), **options)


def test_so_they_do_a_subclass_of_graph():
    class Costly(Graph):
        def cost_of(self, vertices):
            return sum(Fraction(COSTS[each]) for each in vertices)

    with pytest.raises(NoSolverError, match="a density of its own"):
        densest.solve(Costly.from_edges(PAIRS))


def test_its_own_solver_answers_and_its_groups_verify():
    data = Priced([10, 10, 10, 20, 20])
    with using(VIEW, SOLVER):
        result = densest.solve(data, top=2)
        assert [group.density_exact for group in result.groups] == [Fraction(1, 10), Fraction(1, 40)]
        assert "as dense as stated" in str(densest.verify(data, result))
        false = replace(result.groups[1], density_exact=Fraction(1, 2), upper_bound_exact=Fraction(1, 2))
        with pytest.raises(VerificationError, match="group 2"):
            densest.verify(data, replace(result, groups=[result.groups[0], false]))


@pytest.mark.parametrize("solver", ["flow", "hyperflow"])
def test_a_certificate_for_its_graph_proves_nothing(solver):
    data, plain = Priced(COSTS), densest.solve(PAIRS, solver=solver)
    with using(VIEW, SOLVER):
        kept = {
            name: getattr(plain, name) for name in ("vertices", "density_exact", "upper_bound_exact", "certificate")
        }
        forged = replace(densest.solve(data), bound_kind="certificate", **kept)
        with pytest.raises(VerificationError, match="proves nothing about this input's density"):
            densest.verify(data, forged)


def test_the_linear_program_and_the_decomposition_refuse_it():
    with using(VIEW, SOLVER):
        with pytest.raises(InputError, match="does not know this input's density"):
            densest.solve(Priced(COSTS), verify="lp")
        with pytest.raises(InputError, match="edge weight per vertex"):
            densest.decompose(Priced(COSTS))


class Doubled(Priced):
    density_meaning, cost_of = None, Input.cost_of

    def weight_of(self, vertices):
        return 2 * self.graph.weight_of(vertices)


def test_a_view_that_weighs_otherwise_gives_no_answer():
    with using(VIEW), pytest.raises(VerificationError, match="weigh the answer differently"):
        densest.solve(Doubled(COSTS))


class Undeclared(Priced):
    density_meaning = None


class Forgetful(Priced):
    def subset(self, vertices):
        return Priced([1] * len(vertices), self.graph.subgraph(vertices))


def test_the_kit_passes_sound_inputs():
    sound = [
        Priced(COSTS),
        Graph.from_edges(PAIRS),
        densest.Disks([0, 1, 9], [0, 0, 0], 1),
        densest.Hypergraph(["abc"]),
    ]
    with using(VIEW, SOLVER):
        assert check_input(sound) == 31 + 31 + 7 + 7


@pytest.mark.parametrize(
    ("kind", "complaint"), [(Undeclared, "no density_meaning"), (Doubled, "no density_meaning"), (Forgetful, "subset")]
)
def test_the_kit_catches_an_input_that_misstates_its_density(kind, complaint):
    with using(VIEW, SOLVER), pytest.raises(AssertionError, match=complaint):
        check_input([kind(COSTS)])
