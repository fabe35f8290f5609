"""The policies in which repairs take no time, and a cycle ends at age T or at a critical failure."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from wearline.errors import InputError
from wearline.solver.age import AgeReplacement
from wearline.solver.block import BlockReplacement
from wearline.solver.distributions import Distribution
from wearline.solver.failure_finding import FailureFinding
from wearline.solver.imperfect_repair import ImperfectRepair
from wearline.solver.minimal_repair import MinimalRepair
from wearline.solver.numerics import Array, saturating
from wearline.solver.series_system import SeriesSystem
from wearline.solver.simulation.cycles import DEFAULT_CYCLES, Cycles, Event, check_time, endings, run
from wearline.solver.simulation.draws import Dice
from wearline.solver.simulation.estimate import Simulation, estimate

_REMEDY = "Ask for fewer cycles, or for a shorter time, so that a cycle holds fewer failures."
# Past this many multiples of 1 / discount rate, a cost has next to no present value.
_DISCOUNT_HORIZON = 30


def simulate_age(
    problem: AgeReplacement,
    time: float,
    *,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Replace at age `time` or at failure. If discounted, the cost rate is the equivalent level rate."""
    plan = _Plan(
        time, problem.planned_cost, [], [problem.lifetime], problem.failure_cost, problem.discount_rate
    )
    return plan.simulate(cycles, seed, work_factor)


def simulate_block(
    problem: BlockReplacement,
    time: float,
    *,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Replace at each failure, and every `time`. A cycle runs from one planned replacement to the next."""
    part = _Part("failures", problem.lifetime, problem.failure_cost, age_factor=0)
    return _Plan(time, problem.planned_cost, [part]).simulate(cycles, seed, work_factor)


def simulate_minimal_repair(
    problem: MinimalRepair,
    time: float,
    *,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Replace every `time`. Repairs leave the age unchanged."""
    part = _Part("failures", problem.failures, problem.repair_cost, age_factor=1)
    return _Plan(time, problem.planned_cost, [part]).simulate(cycles, seed, work_factor)


def simulate_imperfect_repair(
    problem: ImperfectRepair,
    time: float,
    *,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Replace every `time`. Repairs set the virtual age by Kijima's rule."""
    part = _Part("failures", problem.failures, problem.repair_cost, problem.age_factor, problem.kijima)
    return _Plan(time, problem.planned_cost, [part]).simulate(cycles, seed, work_factor)


def simulate_failure_finding(
    problem: FailureFinding,
    time: float,
    *,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Test every `time`. A cycle ends at the test that finds the unit failed."""

    @saturating
    def play(dice: Dice, count: int) -> Cycles:
        life = dice.draw(problem.lifetime, count)
        tests = np.floor(life / time) + 1
        cost = problem.inspection_cost * tests + problem.downtime_cost_rate * (tests * time - life)
        return Cycles(cost + problem.failure_cost, tests * time, {})

    check_time(time)
    return estimate(run(play, cycles, seed, work_factor, "Ask for fewer cycles."))


def simulate_series_system(
    system: SeriesSystem,
    critical: Collection[str],
    time: float,
    *,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Replace the system at age `time`, or at a major failure of a component named in `critical`.

    Any other component's replacement is as old as the system, as in the paper, or new with `exact_renewals`.
    Minor failures follow the system's age either way.
    """
    if unknown := sorted(set(critical) - {component.name for component in system.components}):
        raise InputError("/critical", f"There is no component named {unknown[0]!r}")
    parts, lifetimes = [], []
    for one in system.components:
        if one.minor_failures:
            parts.append(_Part(f"minor failures of {one.name}", one.minor_failures, one.repair_cost, 1))
        if one.major_failures and one.name in critical:
            lifetimes.append(one.major_failures)
        elif one.major_failures:
            label, age_factor = f"major failures of {one.name}", 0 if system.exact_renewals else 1
            parts.append(_Part(label, one.major_failures, one.replacement_cost, age_factor))
    plan = _Plan(time, system.planned_cost, parts, lifetimes, system.failure_cost)
    return plan.simulate(cycles, seed, work_factor)


@dataclass(frozen=True)
class _Part:
    """Something that fails and is put right at a cost, without ending the cycle."""

    label: str
    lifetime: Distribution
    cost: float
    age_factor: float
    kijima: str = "I"

    def count_failures(self, dice: Dice, lengths: Array) -> Array:
        failures, running, count = np.zeros(lengths.size), np.arange(lengths.size), 0
        time_left, ages = lengths, np.zeros(lengths.size)
        while running.size:
            if count and self.age_factor:
                worked = dice.draw_after(self.lifetime, ages) - ages
            else:
                worked = dice.draw(self.lifetime, running.size)
            failed = worked < time_left
            running, worked, ages = running[failed], worked[failed], ages[failed]
            time_left = time_left[failed] - worked
            ages = (
                ages + self.age_factor * worked if self.kijima == "I" else self.age_factor * (ages + worked)
            )
            count += 1
            failures[running] = count
        return failures


@dataclass(frozen=True)
class _Plan:
    """`critical` holds the lifetimes whose end is the end of the cycle, at `failure_cost`."""

    time: float
    planned_cost: float
    parts: Sequence[_Part]
    critical: Sequence[Distribution] = ()
    failure_cost: float = 0.0
    discount_rate: float = 0.0

    @saturating
    def simulate(self, cycles: int, seed: int, work_factor: float) -> Simulation:
        check_time(self.time)
        return estimate(run(self._play, cycles, seed, work_factor, _REMEDY), self.discount_rate)

    def _play(self, dice: Dice, count: int) -> Cycles:
        length, events = np.full(count, float(self.time)), Counter[Event]()
        for lifetime in self.critical:
            length = np.minimum(length, dice.draw(lifetime, count))
        failed = length < self.time
        cost = np.where(failed, float(self.failure_cost), float(self.planned_cost))
        if self.critical:
            surcharge = self.failure_cost - self.planned_cost
            events.update(endings(int(failed.sum()), count, surcharge, time_lost=self.time / 2))
        if self.discount_rate * self.time > _DISCOUNT_HORIZON:
            early = self.discount_rate * length < _DISCOUNT_HORIZON
            events[Event("failures early enough to have a present value", self.failure_cost)] = int(
                early.sum()
            )
        for part in self.parts:
            if part.cost:
                failures = part.count_failures(dice, length)
                cost += part.cost * failures
                events[Event(part.label, part.cost)] += int(failures.sum())
        return Cycles(cost, length, events)
