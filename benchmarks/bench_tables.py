"""--split and --project against what an analyst would write in pandas. Both go from a file to its distinct pairs."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import densest
from harness import Row, agree, faster, isolated, timed

_ROWS = 10**6


def _names(prefix, numbers):
    return prefix + pd.Series(numbers).astype(str)


def _skewed(random, count, size):
    return (count * random.random(size) ** 2).astype(np.int64)


def write_mail(path, rows):
    """Each message goes to between one and five people."""
    random = np.random.default_rng(1)
    people = rows // 10
    lists = _names("user", _skewed(random, people, rows))
    for share in (0.8, 0.6, 0.4, 0.2):
        lists = lists.where(random.random(rows) > share, lists + _names("; user", _skewed(random, people, rows)))
    pd.DataFrame({"from": _names("user", _skewed(random, people, rows)), "to": lists}).to_csv(path, index=False)


def write_purchases(path, rows):
    random = np.random.default_rng(1)
    users, items = random.integers(0, rows // 10, rows), random.integers(0, rows // 20, rows)
    pd.DataFrame({"user": _names("u", users), "item": _names("i", items)}).to_csv(path, index=False)


def split_here(path):
    return densest.read(path, split="to").m


def split_in_pandas(path):
    rows = pd.read_csv(path)
    rows = rows.assign(to=rows["to"].str.split("; ")).explode("to")
    ends = pd.factorize(pd.concat([rows["from"], rows["to"]]))[0].reshape(2, -1)
    pairs = pd.DataFrame({"low": ends.min(axis=0), "high": ends.max(axis=0)})
    return len(pairs[pairs["low"] != pairs["high"]].drop_duplicates())


def project_here(path):
    return densest.read(path, project=True).m


def project_in_pandas(path):
    rows = pd.read_csv(path).apply(lambda column: pd.factorize(column)[0]).drop_duplicates()
    pairs = rows.merge(rows, on="item")
    return len(pairs[pairs["user_x"] < pairs["user_y"]].groupby(["user_x", "user_y"], sort=False).size())


def _compared(flag, write, ours, theirs):
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "rows.csv"), _ROWS)
        (seconds, pairs), (rival, expected) = timed(partial(ours, path)), timed(partial(theirs, path))
        agree(pairs, expected, f"the pairs of {flag}")
        yield faster(f"{flag} on a million rows: against pandas", seconds, rival, 3, f"{pairs:,} pairs")
        peak = isolated(ours, path)[1]
        yield Row(f"{flag}: peak memory, over that of pandas", peak / isolated(theirs, path)[1], at_most=1)
        write(path, 4 * _ROWS)
        yield Row(f"{flag}: peak memory at four times the rows and pairs", isolated(ours, path)[1] / peak, at_most=4.4)


def split(_):
    return _compared("--split", write_mail, split_here, split_in_pandas)


def project(_):
    return _compared("--project", write_purchases, project_here, project_in_pandas)


PARTS = [split, project]
