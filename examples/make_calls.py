"""Invents a day of calls to a help desk, with a rush after an outage. `python make_calls.py` writes calls.csv here."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

OPENING, OUTAGE = datetime(2024, 3, 12, 8), datetime(2024, 3, 12, 14)
ORDINARY_CALLS, OUTAGE_CALLS = 160, 30


def invent(seed=0):
    """The calls as start, end and topic, in order of time."""
    chance = random.Random(seed)

    def call(earliest, spread, shortest, longest, topic):
        start = earliest + timedelta(minutes=chance.randrange(spread))
        return start, start + timedelta(minutes=chance.randint(shortest, longest)), topic

    ordinary = [call(OPENING, 600, 3, 25, chance.choice(["billing", "delivery"])) for _ in range(ORDINARY_CALLS)]
    return sorted(ordinary + [call(OUTAGE, 30, 15, 35, "outage") for _ in range(OUTAGE_CALLS)])


if __name__ == "__main__":
    with Path(__file__).with_name("calls.csv").open("w", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(("id", "start", "end", "topic"))
        for number, (start, end, topic) in enumerate(invent(), 1):
            writer.writerow((f"call{number}", f"{start:%Y-%m-%d %H:%M}", f"{end:%Y-%m-%d %H:%M}", topic))
