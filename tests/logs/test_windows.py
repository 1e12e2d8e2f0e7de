"""The best window, against trying every window."""

import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import densest
from densest import InputError, Interrupted, Result, VerificationError
from densest_logs._certificate import _unpacked, packed
from densest_logs._search import WindowSearch
from support import ROOT, command

PAYMENTS = ROOT / "examples" / "payments.csv"
ONE = st.just(1)
WIDTHS = st.sampled_from([1, 2, 3, 2.5, 6, 50])


def logs(weights=ONE, names="abcdef"):
    pairs = st.lists(st.sampled_from(names), min_size=2, max_size=2, unique=True)
    rows = st.lists(st.tuples(pairs, st.integers(0, 11), weights), min_size=1, max_size=18)
    columns = ["source", "target", "time", "weight"]
    return rows.map(lambda found: pd.DataFrame([(*pair, *rest) for pair, *rest in found], columns=columns))


def best_of_all(log, width, problem="densest", **options):
    """Times and widths are multiples of a half, so windows that start at quarters are all that there are."""
    starts = np.arange(log["time"].min() - width, log["time"].max() + 1, 0.25)
    scores = []
    for rows in {tuple(np.flatnonzero(log["time"].between(start, start + width, "left"))) for start in starts} - {()}:
        try:
            scores.append(densest.solve(log.iloc[list(rows)].drop(columns="time"), problem, **options).scores[0])
        except InputError:  # The window has too few vertices.
            assert options.get("k")
    return max((score for score in scores if score is not None), default=None)


def agrees(log, width, problem="densest", **options):
    result = densest.solve(log, problem, window=width, **options)
    assert result.scores[0] == best_of_all(log, width, problem, **options)
    assert result.status in ("optimal", "infeasible")
    assert result.when is None or result.when[1] - result.when[0] < width
    return densest.verify(log, result)


@given(logs(), WIDTHS, st.sampled_from([None, "count"]))
def test_plain_and_counted_rows(log, width, duplicates):
    assert agrees(log, width, duplicates=duplicates).proven


@given(logs(st.sampled_from([1, 2, 7, 0.25, 1e30])), WIDTHS, st.sampled_from(["sum", "max", "min", "first"]))
def test_weights_under_each_rule_for_repeats(log, width, duplicates):
    assert agrees(log, width, weight=True, duplicates=duplicates).proven


@given(logs(st.integers(-3, 4)), WIDTHS, st.sampled_from(["keep", "drop", "abs"]))
def test_negative_weights(log, width, negative):
    agrees(log, width, weight=True, duplicates="sum", negative=negative)


@given(logs(), WIDTHS)
def test_directions_and_sides(log, width):
    assert agrees(log, width, "directed").proven
    assert agrees(log.assign(target=log["target"].str.upper()), width, two_sided=True).proven


@given(logs(), WIDTHS, st.sampled_from([("k-subgraph", 3), ("clique", 3), ("k-edge-connected", 2)]))
def test_other_problems(log, width, question):
    assume(best_of_all(log, width, question[0], k=question[1]) is not None)
    agrees(log, width, question[0], k=question[1])


@given(st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=12), WIDTHS)
def test_disks(rows, width):
    assert agrees(pd.DataFrame(rows, columns=["x", "y", "time"]), width, radius=1).proven


@pytest.fixture(scope="module")
def traffic():
    random = np.random.default_rng(0)
    ends = (60 * random.random((2, 4000)) ** 2).astype(int)
    return pd.DataFrame({"source": ends[0], "target": ends[1], "time": random.integers(0, 120, 4000)})


@pytest.fixture(scope="module")
def optimum(traffic):
    parts = (traffic[traffic["time"].between(start, start + 3)] for start in range(120))
    return max(densest.solve(part).density_exact for part in parts)


def test_a_long_log_with_pruning(traffic, optimum, either_way, tmp_path):
    densest.solve(traffic, window=4).save(tmp_path / "result.json")
    result = Result.load(tmp_path / "result.json")
    assert result.density_exact == optimum
    assert result.certificate.arrays["least"].any()
    assert densest.verify(traffic, result).proven


@pytest.mark.parametrize("limit", [{"epsilon": 0.3}, {"time_limit": 0.001}])
def test_stopping_early_gives_a_true_bound(traffic, optimum, limit):
    result = densest.solve(traffic, window=4, **limit)
    assert result.density_exact <= optimum <= (result.upper_bound_exact or optimum)
    assert result.density_exact >= Fraction(7, 10) * optimum or "time_limit" in limit
    densest.verify(traffic, result)


def test_ctrl_c_gives_a_true_bound(traffic, optimum, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(WindowSearch, "_split", interrupt)
    with pytest.raises(Interrupted) as caught:
        densest.solve(traffic, window=4)
    result = caught.value.result
    assert result.density_exact <= optimum <= result.upper_bound_exact
    assert not densest.verify(traffic, result).proven


def test_a_gap_in_the_cover_is_rejected(traffic):
    result = densest.solve(traffic, window=4)
    runs = _unpacked(result.certificate)
    for leaf in [run for run in runs if run.is_leaf][::3]:
        with pytest.raises(VerificationError, match="leaves out the window"):
            densest.verify(traffic, replace(result, certificate=packed([run for run in runs if run is not leaf])))


@pytest.mark.parametrize("name", ["least", "roles", "stops"])
def test_a_damaged_certificate_is_rejected(traffic, name):
    result = densest.solve(traffic, window=4)
    arrays = dict(result.certificate.arrays)
    arrays[name] = np.maximum(arrays[name] - 1, 0)
    with pytest.raises(VerificationError):
        densest.verify(traffic, replace(result, certificate=replace(result.certificate, arrays=arrays)))


@pytest.mark.parametrize("name", ["when", "when_iso", "window_rows"])
def test_a_false_time_is_rejected(traffic, name):
    result = densest.solve(traffic, window=4)
    first, last = result.sections[name]
    with pytest.raises(
        VerificationError, match=r"not those of a window|first and last row|no row in the window|density"
    ):
        densest.verify(traffic, result.with_section(name, [first, last + 1]))


def test_members_come_back_only_with_disjoint_edges():
    rows = [(*pair, day) for day in (1, 20) for pair in ("ab", "bc", "ca")] + [("x", "y", 9)]
    log = pd.DataFrame(rows, columns=["source", "target", "day"])
    for disjoint, second in (("edges", [20, 20]), ("vertices", [9, 9])):
        result = densest.solve(log, window=2, top=2, disjoint=disjoint)
        assert [group.when for group in result.groups] == [[1, 1], second]
        assert densest.verify(log, result).proven


def test_shuffled_times_tell_a_burst_from_steady_traffic(traffic):
    burst = densest.solve(PAYMENTS, window="1d", shuffles=5)
    assert burst.density > 1.5 * max(burst.shuffled)
    steady = densest.solve(traffic, window=4, shuffles=5)
    assert steady.density == pytest.approx(np.mean(steady.shuffled), rel=0.1)


def test_cohesion_is_weighed_on_the_whole_log():
    result = densest.solve(PAYMENTS, window="1d", cohesion=True)
    assert set(result.vertices) <= {f"acct{number}" for number in range(301, 360)}
    assert densest.verify(PAYMENTS, result).proven


@pytest.mark.parametrize(("per", "unit"), [(1, "seconds"), (1000, "milliseconds")])
def test_times_since_1970(per, unit):
    times = [per * (1_700_000_000 + each) for each in (3599, 0, 10, 3600)]
    log = pd.DataFrame({"source": list("abca"), "target": list("bcad"), "at": times})
    result = densest.solve(log, window="1h")
    assert (result.when, result.when_iso[0]) == ([times[1], times[0]], "2023-11-14 22:13:20+00:00")
    assert f"read as {unit} since 1970" in str(result)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("source,target,time\na,b,2024-01-01\nb,c,\n", "--window 1d", "line 3"),
        ("source,target,time\na,b,2024-01-01\nb,c,soon\n", "--window 1d --time time", "line 3"),
        ("source,target,time\na,b,1\nb,c,x\n", "--window 1", "line 3"),
        ("source,target,sent,read\na,b,2024-01-01,2024-01-02\n", "--window 1d", "--window 1d --time read"),
        ("source,target,time\na,b,2024-01-01\n", "--window 7", "as in 7d"),
        ("source,target,year\na,b,2024\n", "--window 7d", "bare number"),
        ("source,target\na,b\n", "--window 7d", "column of times"),
        ("source,target,time\na,b,1\n", "--step 1", "Add --window"),
    ],
)
def test_bad_times_are_named(tmp_path, text, flags, message):
    (path := tmp_path / "log.csv").write_text(text)
    run = command("solve", path, *flags.split())
    assert run.exit_code == 2
    assert message in run.stderr


def test_an_unused_time_column_suggests_a_window():
    assert "--window" in " ".join(densest.solve(PAYMENTS).warnings)
    assert "--window" not in " ".join(densest.solve(PAYMENTS, window="1d").warnings)


def test_the_timeline_solves_each_step(tmp_path):
    flags = ("--window", "2w", "--step", "1w", "--top", "2")
    assert command("timeline", PAYMENTS, *flags, "-o", tmp_path / "t.csv", "--plot", tmp_path / "t.svg").exit_code == 0
    log, steps = pd.read_csv(PAYMENTS, parse_dates=["time"]), pd.read_csv(tmp_path / "t.csv")
    assert len(steps) == 14
    for step in steps.itertuples():
        rows = log[log["time"].between(step.start, step.end, "left")]
        assert (step.rows, step.density) == (len(rows), pytest.approx(densest.solve(rows).density))
    assert "group 2" in (tmp_path / "t.svg").read_text()
    assert command("timeline", PAYMENTS, *flags, "-o", tmp_path / "t.json").exit_code == 0
    assert json.loads((tmp_path / "t.json").read_text())["timeline"]["rows"] == steps["rows"].tolist()


def test_the_order_of_dates_needs_no_other_flag(tmp_path):
    (path := tmp_path / "log.csv").write_text("source,target,date\na,b,01/02/2024\nb,c,02/02/2024\nc,a,01/03/2024\n")
    assert "which is 2024-02-01 to 2024-02-02" in str(densest.solve(path, window="7d", date_order="dmy"))
    assert densest.solve(path, window="7d", date_order="mdy").when == ["01/02/2024", "01/03/2024"]
    assert "--date-order was not used" in " ".join(densest.solve(path, date_order="mdy").warnings)


def test_a_stray_time_zone_is_located(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "source,target,date\na,b,2024-01-01T10:00\nb,c,2024-01-02T10:00Z\nc,a,2024-01-03T10:00\n"
    )
    with pytest.raises(InputError, match="line 3"):
        densest.solve(path, window="7d")
