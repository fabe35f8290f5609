"""What a schedule may really bring: its failures, repair cost, downtime and saving, each with an interval."""

from dataclasses import dataclass

import numpy as np

from wearline.economics.decisions import FleetDecision
from wearline.planning import prediction
from wearline.planning.back_test import given_costs
from wearline.planning.outlook import Outlook
from wearline.planning.prediction import SAMPLES, Range, Total
from wearline.solver.numerics import Mask

_QUANTITIES = ("failures", "repair_cost", "downtime")


@dataclass(frozen=True)
class PlanForecast:
    yearly: dict[str, Range]  # by quantity
    total: dict[str, Range]
    saving: Range
    saving_probability: float


def forecast_plan(
    decision: FleetDecision, outlook: Outlook, replaced: Mask, saving: float, seed: int
) -> PlanForecast:
    fleet, rng, edges = decision.fleet, np.random.default_rng(seed), np.arange(replaced.shape[1] + 1.0)
    yearly, going = outlook.under(replaced), replaced.any(axis=1, keepdims=True)
    busy = fleet.today.level.samples(edges, SAMPLES, rng)
    # The saving is in doubt as far as the running costs that it avoids are.
    kept, planned = outlook.kept.running_cost * going, yearly.running_cost * going
    dearest = "repair_cost" if 2 * (yearly.repair_cost * going).sum() > planned.sum() else "downtime"
    totals = [Total(name, getattr(yearly, name), replaced) for name in _QUANTITIES]
    totals += [Total(dearest, kept, replaced & False), Total(dearest, planned, replaced)]
    unsure, *amounts, if_kept, if_planned = prediction.curve_factors(fleet, totals, rng)

    means = {name: fleet.today.scale * getattr(yearly, name).sum(axis=0) for name in _QUANTITIES}
    counts = prediction.counts(means["failures"] * busy * unsure, fleet.by_age.failures.cells.dispersion, rng)
    samples, levels = {"failures": counts}, {}
    for name, fitted, doubt in zip(
        _QUANTITIES[1:], (fleet.by_age.cost, fleet.by_age.downtime), amounts, strict=True
    ):
        is_given = name == "repair_cost" and not np.isnan(given_costs(decision)).any()
        levels[name], scatter = (
            (np.ones((1, 1)), 0.0) if is_given else prediction.amount_levels(fitted, edges, rng)
        )
        each = means[name] / np.maximum(means["failures"], 1e-300) * levels[name]
        mixed = prediction.mixed_scatter(yearly.failures, getattr(yearly, name), scatter)
        samples[name] = prediction.sums(counts, each * (doubt / unsure if scatter else 1), mixed, rng)

    own_record = np.where(np.logical_or.accumulate(replaced, axis=1), kept, 0)
    if_kept = if_kept * prediction.relative(kept.sum(axis=0), prediction.level_errors(fleet, own_record, rng))
    avoided = (if_kept * kept.sum(axis=0) - if_planned * planned.sum(axis=0)) * busy * levels[dearest]
    discounts = (1 + decision.terms.real_interest) ** -(edges[:-1] + 0.5)
    savings = saving + (avoided - (kept - planned).sum(axis=0)) @ discounts
    return PlanForecast(
        {name: Range.of(means[name], samples[name]) for name in means},
        {name: Range.of(means[name].sum(), samples[name].sum(axis=1)) for name in means},
        Range.of(np.asarray(saving), savings),
        float(np.mean(savings > 0)),
    )
