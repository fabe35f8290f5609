"""Public classes refuse impossible arguments, and name the one at fault."""

import dataclasses
import math
from fractions import Fraction

import numpy as np
import pytest

from wearline import solver

LIFE = solver.Weibull(2, 10)
PROCESS = solver.GeometricProcess(LIFE, 1.1)
PART = solver.Component(name="pump", minor_failures=LIFE, repair_cost=1, major_failures=LIFE)
OLD = solver.OldDesign(
    acquisition_cost=1, failure_rate=1, failure_rate_growth=1, maintenance_scale=0, salvage_decay=1
)
NEW = solver.NewDesign(acquisition_cost=1, failure_rate=1, maintenance_scale=1)
DEFENDER = solver.Defender(value=-1, running_costs=[1, -2], resale_values=[0, 0])
TABLES = solver.EconomicLife(replacement_cost=0, running_costs=(1, 2), defender=DEFENDER)
REPAIR = solver.ImperfectRepair(failures=LIFE, planned_cost=1, repair_cost=0, kijima="I", age_factor=0)
SERIES = solver.SeriesSystem(components=[PART], planned_cost=1, failure_cost=0)
SHOCKS = solver.ExtremeShockProcess(LIFE, LIFE, 1, 1)
VALID = [
    *(LIFE, PROCESS, PART, OLD, NEW, DEFENDER, TABLES, REPAIR, SERIES, SHOCKS),
    *(kind(1) for kind in (solver.Exponential, solver.Rayleigh)),
    *(kind(2, 1) for kind in (solver.PowerLaw, solver.Gamma, solver.Loglogistic, solver.Gompertz)),
    solver.Lognormal(-1, 1),
    solver.AlphaSeriesProcess(LIFE, -1),
    solver.PartialProductProcess(LIFE, 0.9),
    solver.AgeReplacement(lifetime=LIFE, planned_cost=1, failure_cost=0),
    solver.BlockReplacement(lifetime=LIFE, planned_cost=1, failure_cost=0),
    solver.MinimalRepair(failures=LIFE, planned_cost=1, repair_cost=0),
    solver.DeterioratingSystem(working=PROCESS, repair_cost_rate=0, reward_rate=0, replacement_cost=0),
    solver.TechnologyChange(old=OLD, new=NEW),
]
FREE = {"name", "as_published", "exact_renewals", "components"}


@pytest.mark.parametrize("model", VALID, ids=lambda model: type(model).__name__)
@pytest.mark.parametrize("bad", [math.nan, math.inf, "2", np.array([1, math.nan])], ids=repr)
def test_no_argument_takes_what_is_not_a_finite_number(model, bad):
    for name in {field.name for field in dataclasses.fields(model)} - FREE:
        with pytest.raises(solver.InputError) as refusal:
            dataclasses.replace(model, **{name: bad})
        assert refusal.value.pointer == f"/{name}"


@pytest.mark.parametrize(
    ("model", "name", "bad"),
    [
        (LIFE, "shape", -2),
        (LIFE, "scale", 0),
        (LIFE, "scale", None),
        (PROCESS, "first", PROCESS),
        (SHOCKS, "threshold_ratio", 1.01),
        (REPAIR, "age_factor", 1.01),
        (REPAIR, "repair_cost", -1),
        (REPAIR, "kijima", "III"),
        (TABLES, "running_costs", []),
        (TABLES, "resale_values", [1]),
        (SERIES, "components", []),
        (SERIES, "components", [PART, PART]),
    ],
)
def test_an_impossible_value_is_named(model, name, bad):
    with pytest.raises(solver.InputError, match=f"^/{name}: Input should be"):
        dataclasses.replace(model, **{name: bad})


@pytest.mark.parametrize("shape", [np.float32(2), np.int64(2), np.array([[2.0], [3.0]]), Fraction(5, 2)])
def test_any_kind_of_number_is_taken(shape):
    assert solver.Weibull(shape, 1).shape is shape
