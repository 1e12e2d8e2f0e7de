"""Times in every spelling, read back by the one reader that --time, --where, --start and --end share."""

from datetime import UTC, datetime, timedelta, timezone
from email.utils import format_datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pandas as pd
import pyarrow as pa
import pytest
from babel.dates import format_datetime as in_language
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest import InputError
from densest.plugin import Table, read_times
from support import command

EST = timezone(timedelta(hours=-5))
SPELLINGS = {
    "ISO": "%Y-%m-%dT%H:%M:%S",
    "ISO with an offset": "%Y-%m-%d %H:%M:%S%z",
    "compact": "%Y%m%dT%H%M%S",
    "packed": "%Y%m%d%H%M%S",
    "packed to the minute": "%Y%m%d%H%M",
    "packed to the hour": "%Y%m%d%H",
    "packed day": "%Y%m%d",
    "American": "%m/%d/%Y %I:%M:%S %p",
    "European": "%d.%m.%Y %H:%M",
    "Excel": "%d-%b-%y %H:%M",
    "Excel, long": "%A, %B %d, %Y",
    "Apache": "[%d/%b/%Y:%H:%M:%S %z]",
    "mail": "%a, %d %b %Y %H:%M:%S EST",
    "git": "%a %b %d %H:%M:%S %Y %z",
    "JavaScript": "%a %b %d %Y %H:%M:%S GMT%z (Eastern Standard Time)",
    "Twitter": "%a %b %d %H:%M:%S %z %Y",
    "Twitter's page": "%I:%M %p · %b %d, %Y",
}
LANGUAGES = ["de", "fr", "es", "it", "pt", "nl", "sv", "da", "fi", "pl", "cs", "ru", "tr", "el"]
SETTLING = datetime(2024, 1, 31, 22)
MOMENTS = st.lists(st.datetimes(datetime(1975, 1, 1), datetime(2060, 1, 1)), max_size=6).map(
    lambda some: [SETTLING, *some]
)


def seconds_in(*cells):
    times = read_times(Table.of("log", {"time": list(cells)}), 0)
    return [tick * times.unit for tick in times.ticks.tolist()]


def since_1970(moment):
    return Fraction(
        (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1),
        10**6,
    )


@pytest.mark.parametrize("name", SPELLINGS)
@settings(max_examples=10)
@given(moments=MOMENTS)
def test_each_spelling_is_read_back(name, moments):
    form = SPELLINGS[name]
    texts = [moment.replace(tzinfo=EST).strftime(form) for moment in moments]
    written = [datetime.strptime(text.replace("EST", "-0500"), form.replace("EST", "%z")) for text in texts]
    assert seconds_in(*texts) == list(map(since_1970, written))


@pytest.mark.parametrize("language", LANGUAGES)
@settings(max_examples=5)
@given(moments=MOMENTS, form=st.sampled_from(["d MMMM y HH:mm", "EEEE d MMMM y HH:mm"]))
def test_month_names(language, moments, form):
    texts = [in_language(moment, form, locale=language) for moment in moments]
    assert seconds_in(*texts) == [since_1970(each.replace(second=0, microsecond=0)) for each in moments]


def test_a_long_column_is_read_alike_by_compiled_code(either_way):
    moments = [SETTLING + timedelta(seconds=987_654.321 * step) for step in range(200)]
    assert seconds_in(*(each.isoformat() for each in moments)) == list(map(since_1970, moments))
    assert seconds_in(format_datetime(SETTLING.replace(tzinfo=EST))) == [since_1970(SETTLING) + 5 * 3600]


def log_of(*times, **more):
    return pd.DataFrame({"source": list("abcdef")[: len(times)], "target": "z", "time": times} | more)


def test_years_and_months_among_dates():
    assert seconds_in("1971", "1970-02", "Mar 1970", "1970-01-02T00:00Z") == [86_400 * day for day in (365, 31, 59, 1)]
    assert "rough-times" in densest.solve(log_of("2020", "2021-03-04"), window="7d").warning_codes


@pytest.mark.parametrize("cell", ["20240230", "2024-02-30 10:00", "2024-01-01 13:00 PM", "2024-01-01 10:61", "10:00"])
def test_one_wrong_cell_is_named(cell):
    first = "20240131" if cell.isdecimal() else "2024-01-31"
    with pytest.raises(InputError, match="row 3"):
        seconds_in(first, first, cell)


def test_both_orders_are_shown(tmp_path):
    log_of("01/02/2024", "03/02/2024").to_csv(path := tmp_path / "log.csv", index=False)
    message = command("solve", path, "--window", "7d").stderr
    assert "--window 7d --date-order dmy\n      reads it as 1 February 2024" in message
    assert "--window 7d --date-order mdy\n      reads it as 2 January 2024" in message


DAYS = ["31/01/2024"] * 3


def test_a_day_and_a_clock_time_are_joined_whatever_their_names():
    log = log_of(*DAYS, HORA=["01:00", "13:00", "13:30"], duration=["00:05:00"] * 3).rename(columns={"time": "FECHA"})
    result = densest.solve(log, source=1, target=2, window="1h")
    assert (result.when, result.details["times"]) == (["31/01/2024 13:00", "31/01/2024 13:30"], "times: FECHA and HORA")
    alone = densest.solve(log, source=1, target=2, window="1h", time=["FECHA", "FECHA"])
    assert (alone.size, "days-alone" in alone.warning_codes) == (4, True)


@pytest.mark.parametrize("clocks", [[1, 13, 13], [100, 1300, 1330], ["1 AM", "1 PM", "1:30 pm"]])
def test_time_may_name_both(clocks):
    log = log_of(*DAYS, hour=clocks, other=["09:00"] * 3, third=["10:00"] * 3)
    for columns in (["time", "hour"], ["hour", "time"]):
        result = densest.solve(log, window="1h", time=columns)
        assert (result.size, result.when_iso[0]) == (3, "2024-01-31 13:00:00")
        assert densest.verify(log, result).proven
    assert "days-alone" in densest.solve(log, window="1d").warning_codes


LOS_ANGELES = ZoneInfo("America/Los_Angeles")
SUMMER = [datetime(2024, 3, day, hour, 30, tzinfo=LOS_ANGELES) for day, hour in ((9, 23), (10, 0), (10, 23), (11, 0))]
ZONED = {
    "Arrow": pa.Table.from_pandas(log_of(*SUMMER)),
    "pandas": log_of(*SUMMER),
    "offsets": log_of(*(each.isoformat() for each in SUMMER)),
    "named": log_of(*(f"{each:%Y-%m-%d %H:%M} America/Los_Angeles" for each in SUMMER)),
    "abbreviated": log_of(*(f"{each:%Y-%m-%d %H:%M %Z}" for each in SUMMER)),
}


def kept(log, condition):
    return "".join(sorted(set(densest.read(log, where=condition).labels) - {"z"}))


@pytest.mark.parametrize("form", ZONED)
def test_a_zone_holds_through_daylight_saving(form):
    conditions = ("time<2024-03-10", "time=2024-03-10", "time!=10 Mar 2024", "time>=2024-03-11")
    assert [kept(ZONED[form], each) for each in conditions] == ["a", "bc", "ad", "d"]
    timeline = densest.solve(ZONED[form], window="1d", step="1d").timeline
    assert (timeline["rows"], timeline["start"][2]) == ([1, 2, 1], "2024-03-11 00:00:00-07:00")


@pytest.mark.parametrize(
    "cells",
    [
        (1709251199, 1709251200, 1711929600),
        (1709251199000, 1709251200000, 1711929600000),
        (20240229, 20240301, 20240401),
        ("29. Februar 2024", "1. März 2024", "1. April 2024"),
        ("02/29/2024", "03/01/2024", "04/01/2024"),
    ],
)
def test_where_reads_what_a_window_reads(cells):
    conditions = ("time>=2024-03-01", "time!=2024-03-01", "time=2024-03", "time<1 April 2024")
    assert [kept(log_of(*cells), each) for each in conditions] == ["bc", "ac", "b", "ab"]


def test_a_value_lasts_as_long_as_its_last_figure():
    log = log_of("2024-03-01 21:00:00", "2024-03-01 21:30:00", "2024-03-01 21:30:30", "2024-03-01 23:30:00")
    values = ("2024-03-01", "2024-03-01 9 PM", "2024-03-01 21h30", "20240301T213000")
    assert [kept(log, f"time={value}") for value in values] == ["abcd", "abc", "bc", "b"]


def test_a_packed_day_beside_packed_times():
    log = log_of(20240301100000, 20240302100000, 20250303100000)
    assert [kept(log, each) for each in ("time>=20240302", "time!=20240302", "time>=2025")] == ["bc", "ac", "c"]


def test_a_clock_under_an_odd_name_is_questioned():
    for name, is_doubted in (("score", True), ("hour", False)):
        result = densest.solve(log_of(*DAYS, **{name: ["21:15"] * 3}), window="7d")
        assert ("clock-in-doubt" in result.warning_codes) == is_doubted


def test_times_on_both_sides_of_a_change_of_clocks_are_given_in_utc():
    log = log_of("2024-03-30 10:00 Europe/Berlin", "2024-03-31 10:00 Europe/Berlin")
    assert densest.solve(log, window="3d").when_iso == ["2024-03-30 09:00:00+00:00", "2024-03-31 08:00:00+00:00"]


def test_a_result_that_took_packed_dates_for_numbers_says_so():
    result = densest.solve(log_of(1, 2, 3), window=7)
    with pytest.raises(densest.VerificationError, match="misread"):
        densest.verify(log_of(20240301, 20240302, 20240303), result)


def test_the_date_of_the_export_is_not_the_time():
    papers = pd.DataFrame({"AU": ["A;B;C", "A;B;D", "C;D"], "PY": [1990, 2005, 2020], "DA": ["2021-11-28"] * 3})
    with pytest.raises(InputError, match=r"If they are years, write --window 1\."):
        densest.solve(papers, members="AU", window="1y")
    assert densest.solve(papers, members="AU", window=1).density == 1
    assert "one-time" in densest.solve(papers, members="AU", window="1y", time="DA").warning_codes


def test_a_log_of_one_day_keeps_its_clock_times():
    log = log_of(*["2024-03-01"] * 3, clock_time=["09:00", "13:00", "13:30"])
    assert densest.solve(log, window="1h").when_iso == ["2024-03-01 13:00:00", "2024-03-01 13:30:00"]


def test_packed_clock_times_are_not_used_alone_in_silence():
    log = log_of(203615, 203807, date=[20081109, 20081110])
    assert "clock-alone" in densest.solve(log, window=3600, time="time").warning_codes
    assert "clock-alone" not in densest.solve(log, window="1h", time=["date", "time"]).warning_codes


def test_intervals_use_the_same_reader():
    table = pd.DataFrame(
        {"start": ["31-Jan-24 22:00", "1. Februar 2024 00:30"], "end": ["01-Feb-24 01:00", "2024-02-02"]}
    )
    assert densest.solve(table).place["spans"][0]["start"] == "2024-01-31T22:00:00"


def test_months_and_years_are_those_of_the_calendar(tmp_path):
    log = log_of("2023-12-30", "2023-12-31", "2024-01-01", "2024-01-31 23:59", "2024-01-15", "2024-02-01")
    sizes = {span: densest.solve(log, window=span).size - 1 for span in ("1mo", "2mo", "1y", "12mo")}
    assert sizes == {"1mo": 3, "2mo": 5, "1y": 4, "12mo": 6}
    assert densest.verify(log, densest.solve(log, window="1mo", top=2, disjoint="edges")).proven
    log.to_csv(path := tmp_path / "log.csv", index=False)
    assert command("timeline", path, "--window", "1mo", "-o", tmp_path / "t.tsv").exit_code == 0
    steps = pd.read_csv(tmp_path / "t.tsv", sep="\t")
    assert (steps["rows"].tolist(), steps["end"].iloc[-1]) == ([2, 3, 1], "2024-03-01 00:00:00")
    with pytest.raises(InputError, match="--step 1mo"):
        densest.solve(log, window="1mo", step="1d")
