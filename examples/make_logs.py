"""Invents two logs with bursts in them. `python make_logs.py` writes payments.csv and incidents.csv here."""

import csv
import random
from datetime import datetime, timedelta
from itertools import combinations
from pathlib import Path

START, MINUTES = datetime(2024, 1, 1), 91 * 24 * 60
RINGS = {datetime(2024, 2, 9, 18): range(301, 313), datetime(2024, 3, 14, 7): range(351, 360)}
STORM, STORM_PLACE, CENTRE = datetime(2024, 2, 20, 21), (9.07, 48.04), (9.0, 48.0)


def payments(seed=0):
    """A few accounts are always busy. Each ring passes money round within 20 hours."""
    chance = random.Random(seed)

    def account():
        return int(400 * chance.random() ** 2.5)

    rows = [(START + timedelta(minutes=chance.randrange(MINUTES)), account(), account()) for _ in range(3000)]
    for start, ring in RINGS.items():
        pairs = [pair for pair in combinations(ring, 2) if chance.random() < 0.8]
        rows += [(start + timedelta(minutes=chance.randrange(20 * 60)), *pair) for pair in pairs]
    return [
        (f"acct{payer}", f"acct{payee}", f"{time:%Y-%m-%d %H:%M}")
        for time, payer, payee in sorted(rows)
        if payer != payee
    ]


def incidents(seed=0):
    """Most happen in the town's centre, at any time. A storm causes 14 in one suburb within four hours."""
    chance = random.Random(seed)

    def incident(earliest, minutes, place, spread, cause):
        lon, lat = (round(chance.gauss(each, spread), 5) for each in place)
        return f"{earliest + timedelta(minutes=chance.randrange(minutes)):%Y-%m-%d %H:%M}", lon, lat, cause

    ordinary = [incident(START, MINUTES, CENTRE, chance.choice([0.01, 0.04]), "other") for _ in range(700)]
    return sorted(ordinary + [incident(STORM, 240, STORM_PLACE, 0.003, "storm") for _ in range(14)])


def write(name, header, rows):
    with Path(__file__).with_name(name).open("w", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows([header, *rows])


if __name__ == "__main__":
    write("payments.csv", ("payer", "payee", "time"), payments())
    write("incidents.csv", ("time", "lon", "lat", "cause"), incidents())
