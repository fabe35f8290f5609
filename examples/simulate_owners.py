"""Write the simulated logs and registers of the three how-to pages. No real fleet is behind any of them."""

import csv
import math
import random
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path

SEED, TODAY = 5, date(2025, 12, 31)


def day(years_ago: float) -> date:
    return TODAY - timedelta(days=round(365.25 * years_ago))


def events(rng: random.Random, rate: Callable[[float], float], years: float) -> Iterator[float]:
    """The years ago of a Poisson process whose rate is highest now."""
    ago = 0.0
    while (ago := ago + rng.expovariate(rate(0))) < years:
        if rng.random() * rate(0) < rate(ago):
            yield ago


def write(name: str, header: str, rows: Iterable[Iterable[object]]) -> None:
    with (Path(__file__).parent / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def mains(rng: random.Random) -> None:
    """A kilometre of iron breaks once a year, but pipes differ widely. PVC breaks a twentieth as often."""
    pipes, breaks = [], []
    for number in range(1, 201):
        material, metres = "iron" if number <= 120 else "PVC", round(rng.lognormvariate(4.8, 0.7))
        age = rng.uniform(50, 80) if material == "iron" else rng.uniform(13, 40)
        rate = metres / 1000 * (1 if material == "iron" else 0.05) * rng.gammavariate(1, 1)
        pipes.append((f"M-{number}", material, day(age), metres))
        breaks += [(f"M-{number}", day(ago)) for ago in events(rng, lambda _, rate=rate: rate, 12)]
    write("mains.csv", "asset group installed_at size", pipes)
    write("main-breaks.csv", "asset failed_at", sorted(breaks, key=lambda row: row[1]))


def excavators(rng: random.Random) -> None:
    """Six failures a year, which cost 5,000 times the age; and two services a year, at 20,000."""
    orders = []
    for number, age in enumerate((11.5, 10, 8.5, 7, 5, 3), 1):
        for kind, rate in (("corrective", 6), ("preventive", 2)):
            for ago in events(rng, lambda _, rate=rate: rate, min(age, 8)):
                mean = 5000 * (age - ago + 0.5) if kind == "corrective" else 20_000
                cost = round(mean * rng.lognormvariate(0, 0.4) / math.exp(0.08))
                orders.append((f"EX-{number}", day(age), kind, day(ago), cost))
    write("excavators.csv", "asset installed_at type failed_at cost", sorted(orders, key=lambda row: row[3]))


def lifts(rng: random.Random) -> None:
    """Three failures a year, but four lifts have twelve. Two serve stations with no other way up."""
    facts = {2: (8000, "", ""), 5: (8000, "", ""), 9: ("", "", "yes"), 14: ("", 2027, "")}
    rates = {number: 12 if number in (2, 7, 9, 11) else 3 for number in range(1, 21)}
    rows = ((f"L-{number}", *facts.get(number, ("", "", ""))) for number in rates)
    write("lifts.csv", "asset failure_cost replace_year keep", rows)
    outages = [
        (f"L-{number}", day(ago))
        for number, rate in rates.items()
        for ago in events(rng, lambda _, rate=rate: rate, 4)
    ]
    write("lift-failures.csv", "asset failed_at", sorted(outages, key=lambda row: row[1]))


if __name__ == "__main__":
    for fleet in (mains, excavators, lifts):
        fleet(random.Random(SEED))
