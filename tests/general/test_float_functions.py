from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import pytest

import densest


def weighted_pairs(n, seed):
    random = Random(seed)
    return {pair: round(random.random(), 2) for pair in combinations(range(n), 2) if random.random() < 0.4}


def inner_weight(weights, number=float):
    return lambda chosen: sum(number(weight) for pair, weight in weights.items() if chosen.issuperset(pair))


@pytest.mark.parametrize("seed", range(12))
def test_a_float_sum_finds_the_optimum_and_claims_no_more_than_rounding_allows(seed):
    weights = weighted_pairs(15, seed)
    exact = densest.solve([(*pair, weight) for pair, weight in weights.items()], weight=True).density_exact
    result = densest.solve(densest.SetFunction(range(15), inner_weight(weights)))
    assert result.density == pytest.approx(exact, rel=1e-12)
    assert exact <= result.upper_bound_exact < exact * (1 + 1e-7)
    assert result.status == "feasible"
    assert "rounded floats" in result.warnings[0]


@pytest.mark.parametrize("number", [float, np.float32])
@pytest.mark.parametrize("p", [len, lambda chosen: len(chosen) ** 0.5, lambda s: len(s) * (15.5 - len(s)) / 3])
@pytest.mark.parametrize("seed", range(2))
def test_no_set_exceeds_the_bound(seed, p, number):
    function = densest.SetFunction(range(8), inner_weight(weighted_pairs(8, seed), number), p)
    sets = (np.array(each) for size in range(1, 9) for each in combinations(range(8), size))
    best = max(function.weight_of(each) / function.cost_of(each) for each in sets)
    result = densest.solve(function)
    assert result.density == pytest.approx(best, rel=1e-4)
    assert result.upper_bound_exact >= best


@pytest.mark.parametrize("tidy", [lambda value: round(value, 2), lambda value: Fraction(round(value * 100), 100)])
def test_short_decimals_and_fractions_are_proven(tidy):
    f = inner_weight(weighted_pairs(15, 0))
    result = densest.solve(densest.SetFunction(range(15), lambda chosen: tidy(f(chosen))))
    assert (result.status, result.warnings) == ("optimal", [])
