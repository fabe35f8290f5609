"""Hypothesis strategies for valid requests: everyday ones, and ones at the edges of the schemas."""

import math

from hypothesis import strategies as st


def log_uniform(low, high):
    # Hypothesis favours small integers; the golden ratio spreads them over the whole range.
    return st.integers(0, 10**6).map(lambda step: min(high, low * (high / low) ** (step * 0.6180339887 % 1)))


class Requests:
    def __init__(self, *, size, shape, gamma_shape, sigma, gompertz_shape, ratio, exponent, cost):
        self.size, self.cost, self.ratio, self.exponent = size, cost, ratio, exponent
        self.cost_or_zero = st.one_of(cost, cost, st.just(0.0))

        def family(name, **parameters):
            return st.fixed_dictionaries({"family": st.just(name), **parameters})

        def power_law(exponent, scale):
            log_coefficient = max(-690, min(690, -exponent * math.log(scale))) * (1 - 1e-9)
            return {"family": "power_law", "coefficient": math.exp(log_coefficient), "exponent": exponent}

        self.distribution = st.one_of(
            family("weibull", shape=shape, scale=size),
            family("exponential", mean=size),
            st.builds(power_law, shape, size),
            family("rayleigh", scale=size),
            family("gamma", shape=gamma_shape, scale=size),
            family("lognormal", mu=size.map(lambda median: 0.99 * math.log(median)), sigma=sigma),
            family("loglogistic", shape=shape.map(lambda value: min(1000, 0.96 + value)), scale=size),
            family(
                "gompertz", shape=gompertz_shape, rate=size.map(lambda time: min(1e30, max(1e-30, 1 / time)))
            ),
        )

    def process(self):
        def scaled(name, **parameters):
            return st.fixed_dictionaries({"process": st.just(name), "first": self.distribution, **parameters})

        shocks = {
            "process": st.just("extreme_shock"),
            "shock_interval": self.distribution,
            "damage": st.sampled_from(
                [{"family": "exponential", "mean": 1}, {"family": "lognormal", "mu": 0, "sigma": 0.5}]
            ),
            "threshold": log_uniform(0.1, 6),
            "threshold_ratio": self.ratio.map(lambda ratio: min(ratio, 1 / ratio)),
        }
        return st.one_of(
            scaled("geometric", ratio=self.ratio),
            scaled("alpha_series", exponent=self.exponent),
            scaled("partial_product", ratio=self.ratio, as_published=st.booleans()),
            st.fixed_dictionaries(shocks),
        )

    def of(self, policy):
        cost, or_zero, distribution = self.cost, self.cost_or_zero, self.distribution
        replaced = {"lifetime": distribution, "planned_cost": cost, "failure_cost": or_zero}
        repaired = {"failures": distribution, "planned_cost": cost, "repair_cost": or_zero}
        component = st.fixed_dictionaries(
            {"repair_cost": or_zero, "replacement_cost": or_zero},
            optional={"minor_failures": distribution, "major_failures": distribution},
        )
        design = {"acquisition_cost": cost, "failure_rate": self.size, "maintenance_scale": cost}
        growth = self.ratio.map(lambda ratio: max(ratio, 1 / ratio))
        fields = {
            "failure-count": {
                "working": self.process(),
                "repair": st.one_of(self.process(), self.process(), st.none()),
                **dict.fromkeys(["repair_cost_rate", "reward_rate", "replacement_cost"], or_zero),
                **dict.fromkeys(["cost_per_repair", "replacement_time", "replacement_cost_rate"], or_zero),
            },
            "technology-change": {
                "old": st.fixed_dictionaries(
                    {**design, "failure_rate_growth": growth, "salvage_decay": cost}
                ),
                "new": st.fixed_dictionaries(design),
                "common_cause_rate": or_zero,
                "as_published": st.booleans(),
            },
            "series-system": {
                "components": st.lists(component, min_size=2, max_size=3).map(
                    lambda parts: [{"name": f"part {index}", **part} for index, part in enumerate(parts)]
                ),
                "strategies": st.sampled_from([[], ["part 0"], ["part 0", "part 1"]]).map(
                    lambda critical: [{"name": "only", "critical": critical}]
                ),
                "planned_cost": cost,
                "failure_cost": or_zero,
            },
            "age": {
                **replaced,
                "discount_rate": st.one_of(st.just(0.0), self.size.map(lambda time: 0.01 / time)),
            },
            "block": replaced,
            "economic-life": {
                "replacement_cost": or_zero,
                "running_costs": st.lists(or_zero, min_size=1, max_size=12),
                "interest_rate": st.sampled_from([0, 1e-12, 0.07, 1]),
                "defender": st.fixed_dictionaries(
                    {"value": or_zero, "running_costs": st.lists(or_zero, min_size=1, max_size=5)}
                ),
            },
            "failure-finding": {
                "lifetime": distribution,
                **dict.fromkeys(["inspection_cost", "downtime_cost_rate"], cost),
                "failure_cost": or_zero,
            },
            "minimal-repair": repaired,
            "imperfect-repair": {
                **repaired,
                "kijima": st.sampled_from(["I", "II"]),
                "age_factor": st.sampled_from([0.5, 0.1, 0.9, 1e-9, 1 - 1e-9]),
            },
        }
        return st.fixed_dictionaries(fields[policy])


EVERYDAY = Requests(
    size=log_uniform(10, 100),
    shape=log_uniform(0.5, 8),
    gamma_shape=log_uniform(0.5, 20),
    sigma=log_uniform(0.15, 1.5),
    gompertz_shape=log_uniform(1e-3, 2),
    ratio=st.one_of(log_uniform(0.7, 1.4), log_uniform(0.999, 1.001), st.just(1.0)),
    exponent=st.integers(-150, 150).map(lambda hundredths: hundredths / 100),
    cost=log_uniform(1, 1000),
)

EXTREME = Requests(
    size=st.one_of(log_uniform(1e-30, 1e30), log_uniform(0.1, 10)),
    shape=st.one_of(log_uniform(0.05, 1000), st.sampled_from([1.0, 1 + 1e-9, 1.001])),
    gamma_shape=log_uniform(0.05, 1e5),
    sigma=log_uniform(0.001, 20),
    gompertz_shape=log_uniform(1e-30, 1e30),
    ratio=st.one_of(log_uniform(1e-6, 1e6), st.sampled_from([1.0, 1 + 1e-15, 1 - 1e-15, 1 + 1e-7, 1 - 1e-7])),
    exponent=st.one_of(st.integers(-20, 20).map(float), st.sampled_from([1e-12, -1e-12, 0.999, 1.001])),
    cost=st.one_of(log_uniform(1e-30, 1e30), log_uniform(0.1, 10)),
)

_TIMES = {"mean", "scale", "replacement_time"}
_RATES = {"rate", "discount_rate", "failure_rate", "common_cause_rate"}


def rescaled(node, time, money):
    """The same request in units in which times are `time` times larger and costs `money` times larger."""
    if isinstance(node, list):
        return [rescaled(item, time, money) for item in node]
    if not isinstance(node, dict):
        return node

    def field(name, value):
        if name == "damage":
            return value
        if name == "mu":
            return value + math.log(time)
        if name == "coefficient":
            return value * time ** -node["exponent"]
        if name in _TIMES or name in _RATES:
            return value * time if name in _TIMES else value / time
        if name.endswith("_rate"):
            return value * money / time
        return value * money if "cost" in name else rescaled(value, time, money)

    return {name: field(name, value) for name, value in node.items()}
