"""Windows of time and --together, as whole commands."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd

import densest
from harness import DENSEST, MissingData, Row, agree, command, cost, data_file, faster, memory

_ROWS, _SPAN = 10**6, 100 * 86_400


def write_traffic(path, rows):
    """Power-law traffic at an even rate: the hard case, as every window is nearly the best."""
    random = np.random.default_rng(1)
    share = np.arange(1, rows // 10 + 1) ** (-2 / 3)
    ends = random.choice(len(share), (2, rows), p=share / share.sum())
    times = 1_700_000_000 + np.sort(random.integers(0, _SPAN, rows))
    pd.DataFrame({"source": ends[0], "target": ends[1], "time": times}).to_csv(path, index=False)


def _best(*arguments):
    return min(command(*arguments) for _ in range(3))


def windows(_):
    with tempfile.TemporaryDirectory() as folder:
        log, saved = Path(folder, "log.csv"), Path(folder, "result.json")
        write_traffic(log, _ROWS)
        small = _best(DENSEST, "solve", log, "--window", "1d")
        yield cost("A window of 1% in a million rows, over no window", small.seconds, _best(DENSEST, log).seconds, 6)
        command(DENSEST, "solve", log, "--window", "1d", "-o", saved)
        agree(densest.verify(log, densest.Result.load(saved)).proven, True, "the certificate")
        yield Row("Its saved result, over the input", saved.stat().st_size / log.stat().st_size, at_most=1)
        dated, rows = Path(folder, "dated.csv"), pd.read_csv(log)
        rows["time"] = pd.to_datetime(rows["time"], unit="s").dt.strftime("%m/%d/%Y %I:%M:%S %p")
        rows.to_csv(dated, index=False)
        in_dates, in_seconds = (_best(DENSEST, "solve", each, "--window", "7d").seconds for each in (dated, log))
        yield cost("A week in a million American dates, over the same in seconds", in_dates, in_seconds, 2)
        write_traffic(log, 10 * _ROWS)
        large = _best(DENSEST, "solve", log, "--window", "1d")
        yield cost("Ten times the rows", large.seconds, small.seconds, 15)
        yield memory("Ten million rows", large.peak, 2)


def together(settings):
    """The toolkit first loads the rows into a database, and then finds the pairs. Both commands count."""
    if not settings.toolkit:
        raise MissingData("it needs --toolkit")
    shares = pd.read_csv(data_file("shares.csv.gz"))
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "shares.csv"), Path(folder, "messages.csv")
        shares.to_csv(ours, index=False)
        columns = {"message_id": shares.index, "user_id": shares["account"], "username": shares["account"]}
        columns |= {"repost_id": shares["post"], "reply_id": "", "message": "", "timestamp": shares["time"], "urls": ""}
        pd.DataFrame(columns).to_csv(theirs, index=False)
        times = []
        for database in (Path(folder, f"{run}.db") for run in range(3)):
            load = command(settings.toolkit, database, "preprocess", "--format", "csv", theirs)
            find = command(
                settings.toolkit, database, "compute", "co_retweet", "--time_window", 60, "--min_edge_weight", 1
            )
            times.append(load.seconds + find.seconds)
        with closing(sqlite3.connect(database)) as tables:
            (pairs,) = tables.execute("select count(*) from co_retweet_network where user_1 < user_2").fetchone()
        agree(densest.read(ours, together="60s").m, pairs, "the pairs")
        seconds = _best(DENSEST, "solve", ours, "--together", "60s").seconds
        yield faster("--together, against coordination-network-toolkit", seconds, min(times), 5, f"{pairs:,} pairs")


PARTS = [windows, together]
