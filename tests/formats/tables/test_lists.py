"""Lists in every spelling, and the choice of their separator."""

import json
import shlex
from email.utils import formataddr

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from pyarrow import feather

import densest
from densest_formats._tables.frames import arrow_table
from densest_formats._tables.lists import items_of
from support import command


def read_back(cells, separator=None):
    items = items_of(arrow_table(pa.table({"team": cells})), 0, separator)
    names = items.cells if isinstance(items.cells, list) else items.cells.to_pylist()
    lists = [[] for _ in cells]
    for row, name in zip(items.rows, names, strict=True):
        lists[row].append(str(name))
    return lists


def quoted(name):
    return json.dumps(name, ensure_ascii=False)


def as_postgres(names):
    return "{" + ",".join(name if name.replace("'", "").isalpha() else quoted(name) for name in names) + "}"


def as_r(names):
    return f"c({', '.join(map(quoted, names))})" if names else "character(0)"


WORDS = st.text("abé", min_size=2, max_size=4)
PLAIN = st.builds("{} {}".format, WORDS, st.sampled_from(["K", "LM", "O'Neil"]))
AWKWARD = st.builds("{}{}{}".format, WORDS, st.sampled_from(["", *",;|'\"\\]}{: ", ", ", "' '"]), WORDS)
SPELLINGS = {
    "json": (AWKWARD, json.dumps),
    "python": (AWKWARD, repr),
    "numpy": (AWKWARD, lambda names: np.array2string(np.array(names), max_line_width=20)),
    "numpy's repr": (AWKWARD, lambda names: repr(np.array(names, object))),
    "numpy's integers": (st.integers(-5, 200).map(str), lambda names: str(np.array(names, int))),
    "postgres": (AWKWARD, as_postgres),
    "r": (AWKWARD, as_r),
    "quoted": (AWKWARD, lambda names: ", ".join(map(quoted, names))),
    "semicolons": (PLAIN, "; ".join),
    "pipes": (PLAIN, "|".join),
    "lines": (PLAIN, "\n".join),
    "commas": (PLAIN, ", ".join),
    "closing stop": (PLAIN, lambda names: ", ".join(names) + "." * bool(names)),
    "initials": (WORDS.map("{} A.".format), ", ".join),
    "surname first": (st.builds("{}, {}".format, WORDS, WORDS), "; ".join),
    "surname and initials": (WORDS.map("{}, A.B.".format), ", ".join),
    "zeek": (WORDS, lambda names: ",".join(names) or "(empty)"),
    "mail": (
        st.text("abc", min_size=1).map("{}@x.org".format),
        lambda names: ",\n ".join(formataddr(("Lee; A, B" * (len(name) % 2), name)) for name in names),
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@seed(1)
@settings(max_examples=25, deadline=None)
@given(data=st.data())
def test_random_lists_are_read_back(spelling, data):
    names, write = SPELLINGS[spelling]
    lists = data.draw(st.lists(st.lists(names, max_size=4), max_size=6))
    lists.append(data.draw(st.lists(names, min_size=2, max_size=4)))
    found = read_back(list(map(write, lists)))
    if spelling == "postgres":
        found, lists = ([sorted(set(each)) for each in side] for side in (found, lists))
    assert found == lists


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        (["a b, c d, e f"] * 7 + ["a b, c d; A Group"], ["a b", "c d", "A Group"]),
        (["a|b", "b|c", "a;x|c"], ["a;x", "c"]),
        (["Lee, A"] * 50 + ["Lee, A; WHO"], ["Lee, A", "WHO"]),
        (["Lee, Ann"] * 50 + ["Lee, Ann; Roy, Bob, Jr."], ["Lee, Ann", "Roy, Bob, Jr."]),
        (["Lee, A", "Roy, B."], ["Roy, B."]),
        (["a, b", '"c;d", e'], ["c;d", "e"]),
        (["Acme Inc., b.", "b, Acme Inc."], ["b", "Acme Inc."]),
        (["a; b", "b; c", "a; Acme Inc."], ["a", "Acme Inc."]),
        (["a; b", "b; c", "c; a."], ["c", "a"]),
        (["IBM; Acme Corp.", "Google; Apple Inc."], ["Google", "Apple Inc."]),
        (["UK; U.S.", "China; U.S."], ["China", "U.S."]),
        (["WHO; CDC", "WHO; CDC; Zed C.", "WHO; Kim C."], ["WHO", "Kim C."]),
        (["Spain, Italy, France", "Germany, UK", "France, US", "China, US"], ["China", "US"]),
        (["Smith, John", "Lee, Ann", "Roy, Bo", "Kim, Cy; WHO"], ["Kim, Cy", "WHO"]),
        (["Ann Lee <a@x.org>, Bob Roy, Cy Kim"], ["a@x.org", "Bob Roy", "Cy Kim"]),
        (["Ed E, Flo F.", "Ann A, Bob B, et al."], ["Ann A", "Bob B"]),
        (["{1.10,1.1}"], ["1.10", "1.1"]),
        (["Lee A., Roy B..", "Roy B., Lee A.."], ["Roy B.", "Lee A."]),
        (["a;b", "a;NULL;(empty)"], ["a"]),
        (['{a,NULL,"NULL","b:c"}'], ["a", "NULL", "b:c"]),
        (['c("a", NA)', "Lee, A; B"], ["Lee, A; B"]),
        (["c(x)", *["a; b"] * 20], ["a", "b"]),
        (["c(1, 5)", "3:5"], ["3", "4", "5"]),
        (["a; b", "[x]; [y]"], ["[x]", "[y]"]),
        (["Lee, Bob <b@x.org>; Roy, Cy <c@x.org>"], ["b@x.org", "c@x.org"]),
        (["a@x.org, b@x.org", "undisclosed-recipients:;"], []),
        ([""] * 1500 + [None, "['a', 'b']"], ["a", "b"]),
    ],
    ids=lambda value: str(value[-1:]),
)
def test_the_whole_column_says_how_a_cell_is_read(cells, last):
    assert read_back(cells)[-1] == last


def test_two_separators_that_fit_are_both_offered(tmp_path):
    (tmp_path / "t.csv").write_text('id,team\n1,"a, b, c"\n2,"a, b, d"\n3,"a, b, c; d, e, f"\n')
    stopped = command("solve", tmp_path / "t.csv", "--members", "team")
    offers = [shlex.split(line)[1:] for line in stopped.stderr.splitlines() if line.startswith("  densest ")]
    for offer, separator in zip(offers, ";,", strict=True):
        assert f"split at {separator!r}" in " ".join(command(*offer).stdout.split())


@pytest.mark.parametrize("last", ["Dept 1, Univ 1, Town; Dept 2, Univ 2, Town", "Up|Heat"])
def test_commas_may_belong_to_the_items(last):
    with pytest.raises(densest.InputError, match="--list-separator"):
        read_back(["Dept 0, Univ 0, Town"] * 12 + [last])


def test_rows_that_are_left_out_still_show_the_separator():
    table = pa.table({"team": ["Lee, Ann; Roy, Bob", "Lee, Ann"], "year": [1, 2]})
    assert densest.read(table, members="team", where="year=2").labels == ("Lee, Ann",)


def test_a_shortened_array_is_refused():
    with pytest.raises(densest.InputError, match="NumPy left items out"):
        read_back([str(np.arange(2000))])


def test_senders_are_spelled_as_recipients():
    mail = pa.table({"from": ["Ann <a@x.org>", "b@x.org"], "to": ['"Lee, B" <b@x.org>, c@x.org', "A <a@x.org>"]})
    assert sorted(densest.read(mail, split="to").labels) == ["a@x.org", "b@x.org", "c@x.org"]


@pytest.mark.parametrize("in_records", [False, True])
def test_string_views_within_lists(tmp_path, in_records):
    kind = pa.struct({"name": pa.string_view()}) if in_records else pa.string_view()
    teams = [[{"name": name} if in_records else name for name in team] for team in ("abc", "xy")]
    table = pa.table({"team": pa.array(teams, pa.large_list(kind)), "kind": ["p", "q"]})
    feather.write_feather(table, tmp_path / "t.feather")
    assert densest.read(tmp_path / "t.feather", members="team", where="kind=p").labels == ("a", "b", "c")
