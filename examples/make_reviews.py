"""Invents reviews with three fraud rings in them. `python make_reviews.py` writes reviews.csv and rings.csv here."""

import csv
import random
from pathlib import Path

ACCOUNTS, SHOPS = 2_000, 1_000
RINGS = ((40, 20), (30, 15), (24, 12))  # accounts and shops
SHARE_REVIEWED = 0.8


def invent(seed=0, disguise=1):
    """The reviews as pairs of account and shop, and the members of each ring.

    For each fake review, a ring's account also writes `disguise` reviews of shops that it picks by popularity.
    """
    chance = random.Random(seed)
    accounts, shops = [f"account{i}" for i in range(ACCOUNTS)], [f"shop{i}" for i in range(SHOPS)]
    chance.shuffle(accounts)
    chance.shuffle(shops)
    popularity = [1 / (rank + 3) for rank in range(1, SHOPS + 1)]
    reviews, rings = set(), []
    for account in accounts:
        count = min(int(chance.paretovariate(1.5) * 1.5), 20)
        reviews |= {(account, shop) for shop in chance.choices(shops, popularity, k=count)}
    spare_accounts, obscure_shops = accounts.copy(), shops.copy()
    for size, clients in RINGS:
        members, paying = [spare_accounts.pop() for _ in range(size)], [obscure_shops.pop() for _ in range(clients)]
        for account in members:
            fake = [shop for shop in paying if chance.random() < SHARE_REVIEWED]
            camouflage = chance.choices(shops, popularity, k=disguise * len(fake))
            reviews |= {(account, shop) for shop in fake + camouflage}
        rings.append(members + paying)
    return sorted(reviews), rings


if __name__ == "__main__":
    reviews, rings = invent()
    members = [(member, number) for number, ring in enumerate(rings, 1) for member in ring]
    for name, rows in {"reviews": [("account", "shop"), *reviews], "rings": [("member", "ring"), *members]}.items():
        with Path(__file__).with_name(f"{name}.csv").open("w", newline="") as stream:
            csv.writer(stream, lineterminator="\n").writerows(rows)
