"""Wide arithmetic and long decimals, against Python's own."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest._inputs.weights import scaled_integers
from densest.kernels import Wide, as_words, from_words, greatest_ratio, is_less, set_sum

WIDTHS = [0, 29, 30, 31, 53, 60, 61, 62, 63, 64, 90, 120, 127, 400]
NEAR_A_WIDTH = st.builds(lambda bits, off: 2**bits + off, st.sampled_from(WIDTHS), st.integers(-1, 1))
SIZES = NEAR_A_WIDTH | st.integers(0, 2**130)
SIGNED = SIZES | SIZES.map(lambda size: -size)
PAIRS = st.lists(st.tuples(SIGNED, SIGNED), min_size=1, max_size=6)


def columns(pairs):
    return (np.array(column, object) for column in zip(*pairs, strict=True))


@given(PAIRS, SIGNED, st.sampled_from([1, 3, 2**31, 2**32, 2**32 + 1, 2**64]))
def test_arithmetic_is_that_of_python(pairs, scalar, divisor):
    one, other = columns(pairs)
    wide = Wide.of(one)
    for got, expected in [
        (wide + Wide.of(other), one + other),
        (other - wide, other - one),
        (wide * other * scalar - scalar, one * other * scalar - scalar),
        (wide * -(2**29 - 1), one * -(2**29 - 1)),
        (wide // divisor, one // divisor),
        (wide.cumsum(), list(accumulate(one))),
        (wide.sums_by(np.arange(len(one)) % 2, 2), [sum(one[::2]), sum(one[1::2])]),
        (Wide.joined([wide, scalar]), [*one, scalar]),
        (wide.replaced(np.array([0]), scalar), [scalar, *one[1:]]),
        (wide < other, one < other),
        (wide >= scalar, one >= scalar),
        (wide > 0, one > 0),
        (wide == other, one == other),
        (wide.argsort(), np.argsort(one, kind="stable")),
    ]:
        assert got.tolist() == list(expected)
    assert (wide.sum(), wide.min(), wide.max(), wide.gcd()) == (sum(one), min(one), max(one), math.gcd(*one))


@given(st.lists(SIGNED, min_size=1, max_size=6), st.sampled_from(WIDTHS), st.sampled_from([1, 2**40, 2**61]))
def test_rounding_goes_the_way_asked_and_clips(values, shift, most):
    wide = Wide.of(np.array(values, object))
    assert wide.rounded(shift, most=most).tolist() == [max(-most, min(most, each >> shift)) for each in values]
    assert wide.rounded(shift, up=True, most=most).tolist() == [
        max(-most, min(most, -(-each >> shift))) for each in values
    ]


@given(SIGNED, SIGNED)
def test_rows_of_words_add_and_compare(one, other):
    rows = as_words(Wide.of(np.array([one, other, 0], object)) + 2**200 - 2**200, abs(one) + abs(other))
    set_sum(rows, 2, rows, 0, -1, rows, 1)
    assert [from_words(row) for row in rows] == [one, other, one - other]
    assert is_less(rows, 0, rows, 1) == (one < other)


@given(st.lists(st.tuples(SIZES, SIZES.filter(bool)), min_size=1, max_size=8))
def test_greatest_ratio_is_exact(pairs):
    ratios = [Fraction(*pair) for pair in pairs]
    assert greatest_ratio(*columns(pairs)) == (ratios.index(max(ratios)), max(ratios))


def test_unsigned_values_keep_their_top_bit():
    assert Wide.of(np.array([2**64 - 1, 2**63, 1], np.uint64)).tolist() == [2**64 - 1, 2**63, 1]


def assert_read_as_written(values):
    integers, unit = scaled_integers(values, str)
    expected = [Fraction(Decimal(str(value))) for value in values]
    assert [each * unit for each in integers.tolist()] == expected
    assert unit == Fraction(1, math.lcm(*(each.denominator for each in expected)))  # Fingerprints depend on it.


def test_a_float_means_its_shortest_decimal():
    random = np.random.default_rng(0)
    anywhere = random.integers(0, np.float64(1e289).view(np.int64), 2000).view(np.float64)
    powers = np.r_[2.0 ** np.arange(-1074, 950, 7), 10.0 ** np.arange(-300, 289, 3)]
    halves = random.integers(2**52, 2**53, 500) * 2.0 ** random.integers(-4, 12, 500)
    assert_read_as_written(np.r_[anywhere, powers, np.nextafter(powers, 0), np.nextafter(powers, 1e300), halves])
    assert_read_as_written(np.r_[random.random(2000), random.random(500).round(3), 0.0, -0.0, 5e-324, 1e23])


@given(
    st.lists(
        st.from_regex(r"([0-9]{1,22}\.?|[0-9]{0,3}\.[0-9]{1,40})([eE][+-]?[0-9]{1,2})?", fullmatch=True), min_size=1
    )
)
def test_a_numeral_keeps_every_digit(cells):
    assert_read_as_written(cells)


@pytest.mark.parametrize("cell", ["", ".", "1e", "1.2.3", "-1", "1\n2", "1e291", "1e-401", "1e99999", "nan", "½"])
def test_a_bad_numeral_is_named_by_its_row(cell):
    with pytest.raises(densest.InputError, match="row 2"):
        densest.read(densest.Graph.from_edges([(0, 1), (1, 2)], ["0.12345678901234567", cell]), weight=True)


@pytest.mark.parametrize(("rule", "merged"), [("sum", 2**65 + 3), ("max", 2**64 + 2), ("min", 1), ("first", 2**64)])
def test_wide_repeats_merge_and_stay_python_integers(rule, merged):
    graph = densest.Graph.from_edges(
        [(0, 1), (1, 2), (1, 0), (0, 1)], [2**64, 2**70 + 1, 1, 2**64 + 2], duplicates=rule
    )
    assert graph.weights.dtype == object
    assert graph.edges.weights is graph.weights
    assert [weight * graph.unit for weight in graph.weights] == [merged, 2**70 + 1]
