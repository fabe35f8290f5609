"""How often a Kijima model ranks first, in simulated short histories with and without wear.

python -m benchmarks.kijima_choice [FITS]
"""

import sys

import numpy as np

from benchmarks.measure import Report
from wearline.limits import Limits
from wearline.operations.fits.repairable import run
from wearline.operations.fits.schema import RepairableFitRequest

# Assets, failures of each, and the Weibull shape.
WITHOUT_WEAR = [(1, 6, 2), (1, 10, 1), (1, 10, 2), (1, 10, 4), (1, 15, 2), (1, 20, 3), (4, 3, 2), (5, 5, 2)]


def gaps(failures: int, shape: float, age_factor: float, random: np.random.Generator) -> list[float]:
    """Under Kijima's type I repair, which with an age factor of 0 makes the unit new."""
    found, age = [], 0.0
    for gain in random.standard_exponential(failures):
        found.append((age**shape + gain) ** (1 / shape) - age)
        age += age_factor * found[-1]
    return found


def share_first(assets: int, failures: int, shape: float, age_factor: float, fits: int) -> float:
    random, firsts = np.random.default_rng(1), []
    for _ in range(fits):
        histories = [{"gaps": gaps(failures, shape, age_factor, random)} for _ in range(assets)]
        firsts.append(run(RepairableFitRequest(assets=histories), Limits()).fits[0].model)
    return float(np.mean([model.startswith("kijima") for model in firsts]))


def main(fits: int = 40) -> int:
    report, shares = Report(f"A Kijima model first, in {fits} fits of each kind"), []
    for assets, failures, shape in WITHOUT_WEAR:
        shares.append(share_first(assets, failures, shape, 0, fits))
        report.note(f"no wear, {assets} × {failures} failures, shape {shape}: {shares[-1]:.1%}")
    report.at_most("the worst of those", max(shares), 0.1)
    for assets, failures in ((1, 15), (5, 5), (10, 10)):
        share = share_first(assets, failures, 3, 0.3, fits)
        report.note(f"a true age factor of 0.3, {assets} × {failures} failures, shape 3: {share:.1%}")
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
