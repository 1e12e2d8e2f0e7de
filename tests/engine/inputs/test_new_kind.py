"""A kind of input that the engine has never heard of answers for itself."""

from fractions import Fraction

import numpy as np
import pytest

import densest
from densest.plugin import Input, using
from fakes import Fake, answer, plugin


class Projects(Input):
    kind = "projects"
    joins_pairs = False
    density_meaning = "profit over cost"
    profit, cost = np.array([3, 9, 4]), np.array([2, 2, 1])

    def weight_of(self, vertices):
        return Fraction(int(self.profit[vertices].sum()))

    def cost_of(self, vertices):
        return Fraction(int(self.cost[vertices].sum()))

    def describe(self):
        return "list of projects"

    def content(self):
        return self.profit, self.cost


def test_it_is_scored_described_and_verified_by_its_own_methods():
    with using(plugin(solvers=[Fake("best-ratio", answer([1], "9/2"), inputs=("projects",))])):
        result = densest.solve(Projects(3))
        assert (result.status, result.density, result.measure) == ("optimal", 4.5, "profit over cost")
        assert "same input" in densest.verify(Projects(3), result)[0]
        with pytest.raises(densest.InputError, match="no NetworkX form"):
            result.to_networkx()
        with pytest.raises(densest.InputError, match="--top needs"):
            densest.solve(Projects(3), top=2)
