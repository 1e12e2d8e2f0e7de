"""Invents daily readings of 24 sensors, of which six follow one signal and one mirrors it.

`python make_series.py` writes series.csv and correlations.csv here.
"""

import csv
import random
from datetime import date, timedelta
from pathlib import Path
from statistics import correlation

SENSORS, DAYS = [f"s{number:02}" for number in range(1, 25)], 200
FOLLOWERS, MIRROR = ("s03", "s07", "s08", "s14", "s19", "s22"), "s11"
TWINS = ("s05", "s16")  # the most correlated pair, which is no part of the best group


def invent(seed=0):
    """Each sensor's readings: its own noise, plus any signal that it shares."""
    chance = random.Random(seed)
    signal, twin_signal = ([chance.gauss(0, 1) for _ in range(DAYS)] for _ in range(2))
    shared = {
        **dict.fromkeys(FOLLOWERS, signal),
        MIRROR: [-value for value in signal],
        **{twin: [3 * value for value in twin_signal] for twin in TWINS},
    }
    return {
        name: [round(value + chance.gauss(0, 0.8), 2) for value in shared.get(name, [0] * DAYS)] for name in SENSORS
    }


def tables():
    series = invent()
    days = [date(2024, 1, 1) + timedelta(days=day) for day in range(DAYS)]
    matrix = [(row, *(f"{correlation(series[row], series[column]):.3f}" for column in SENSORS)) for row in SENSORS]
    return {
        "series": [("day", *SENSORS), *zip(days, *series.values(), strict=True)],
        "correlations": [("sensor", *SENSORS), *matrix],
    }


if __name__ == "__main__":
    for name, rows in tables().items():
        with Path(__file__).with_name(f"{name}.csv").open("w", newline="") as stream:
            csv.writer(stream, lineterminator="\n").writerows(rows)
