"""What the first-ranked lifetime costs: its age policy against the best policy for the true life.

Samples are simulated: half are complete, and half stop when a third of the units have failed.
"""

import sys

import numpy as np

from benchmarks.measure import Report
from wearline.estimation.censored import Lifetimes
from wearline.estimation.choice import by_life_score
from wearline.estimation.families import FAMILIES
from wearline.estimation.life_model import fit_families
from wearline.operations.fits.fields import usable
from wearline.solver.distributions import Distribution, Lognormal, Weibull
from wearline.solver.numerics import Array, Values, saturating
from wearline.work import Work

FAILURE_OVER_PLANNED_COST = 10
TRUTHS = [*(Weibull(shape, 1.0) for shape in (1.0, 1.5, 2.5, 4.0, 8.0, 30.0)), Lognormal(0.0, 0.4)]
HAZARDS = np.geomspace(1e-5, 20, 300)
NEVER = 50.0


@saturating
def cost_rate(life: Distribution, log_age: Values) -> Values:
    failed = -np.expm1(-life.cumulative_hazard_at_log(log_age))
    return (1 + (FAILURE_OVER_PLANNED_COST - 1) * failed) / life.restricted_mean_at_log(log_age)


def best_log_age(life: Distribution) -> Array:
    log_ages = life.log_time_at(HAZARDS)
    rates = cost_rate(life, log_ages)
    return np.array([log_ages[np.nanargmin(rates)] if np.nanmin(rates) < rates[-1] * (1 - 1e-6) else NEVER])


def extra_costs(truth: Distribution, failures: int, runs: int) -> Array:
    """The mean extra cost in percent: ranked by score, and by AICc."""
    rng, costs = np.random.default_rng(failures), []
    for run in range(runs):
        life = np.sort(np.exp(truth.log_time_at(rng.exponential(size=failures * (1 + run % 2 * 2)))))
        end = life[failures - 1]
        data = Lifetimes(np.minimum(life, end), life <= end, 0 * life, np.ones(len(life))).merged()
        by_aicc, _ = usable(fit_families(data, FAMILIES, None, 0.95, Work()))
        firsts = by_life_score(by_aicc)[0][0], by_aicc[0]
        costs.append([cost_rate(truth, best_log_age(fit.parameters.distribution))[0] for fit in firsts])
    extra: Array = 100 * (np.mean(costs, axis=0) / cost_rate(truth, best_log_age(truth)) - 1)
    return extra


def main(runs: int = 200) -> int:
    report = Report(
        f"Extra cost in %, for Weibull shapes 1, 1.5, 2.5, 4, 8, 30 and a lognormal; {runs} samples each"
    )
    for failures in (1, 2, 3, 5, 10, 20):
        ours, aicc = np.transpose([extra_costs(truth, failures, runs) for truth in TRUTHS])
        report.note(f"{failures:2} failures: by score {ours.round()}, mean {ours.mean():.1f}")
        report.note(f"             by AICc  {aicc.round()}, mean {aicc.mean():.1f}")
        # Below three failures the first fit is the customary one, whatever it costs: see docs/life-method.md.
        if failures >= 3:
            report.at_most(
                f"{failures} failures: mean extra cost, by score over by AICc", ours.mean() / aicc.mean(), 1
            )
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
