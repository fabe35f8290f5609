"""The simulation route."""

from dataclasses import asdict, replace
from typing import Any, TypedDict, assert_never

from wearline.cautions import policies
from wearline.limits import Limits
from wearline.operations.declaration import Operation
from wearline.operations.shared import wording
from wearline.operations.shared.processes import DeterioratingSystemRequest, PartialProductProcess
from wearline.operations.simulations import schema as schemas
from wearline.solver import simulation as simulator

_DOUBTS = {
    kind.code: kind
    for kind in (policies.RARE_EVENT, policies.FEW_CYCLES_DOMINATE, policies.INFINITE_VARIANCE)
}


class _Effort(TypedDict):
    cycles: int
    seed: int
    work_factor: float


def _simulate(chosen: schemas.PolicySimulation, effort: _Effort) -> simulator.Simulation:
    match chosen:
        case schemas.FailureCountSimulation():
            return simulator.simulate_deteriorating_system(chosen.request.to_solver(), n=chosen.n, **effort)
        case schemas.WorkingAgeSimulation() | schemas.AgeOrCountSimulation():
            return simulator.simulate_deteriorating_system(
                chosen.request.to_solver(),
                n=chosen.n if chosen.policy == "age-or-count" else chosen.request.max_failures,
                time=chosen.time,
                failure_replacement_cost=chosen.request.failure_replacement_cost,
                **effort,
            )
        case schemas.SeriesSystemSimulation():
            system = chosen.request.to_solver()
            return simulator.simulate_series_system(system, chosen.critical(), chosen.time, **effort)
        case schemas.AgeSimulation():
            return simulator.simulate_age(chosen.request.to_solver(), chosen.time, **effort)
        case schemas.BlockSimulation():
            return simulator.simulate_block(chosen.request.to_solver(), chosen.time, **effort)
        case schemas.MinimalRepairSimulation():
            return simulator.simulate_minimal_repair(chosen.request.to_solver(), chosen.time, **effort)
        case schemas.ImperfectRepairSimulation():
            return simulator.simulate_imperfect_repair(chosen.request.to_solver(), chosen.time, **effort)
        case schemas.FailureFindingSimulation():
            return simulator.simulate_failure_finding(chosen.request.to_solver(), chosen.time, **effort)
    assert_never(chosen)


def _availability(chosen: schemas.PolicySimulation, effort: _Effort) -> tuple[float | None, float | None]:
    """With its standard error: the same cycles again, at a cost of 1 for each unit of downtime."""
    if not isinstance(chosen, schemas.FailureFindingSimulation):
        return None, None
    problem = replace(chosen.request.to_solver(), inspection_cost=0, downtime_cost_rate=1, failure_cost=0)
    down = simulator.simulate_failure_finding(problem, chosen.time, **effort)
    return 1 - down.cost_rate, down.standard_error


def _summary(result: simulator.Simulation, availability: float | None) -> str:
    trust = " that cannot be trusted: see the warnings" if result.doubts else ""
    return (
        f"{result.cycles:,} simulated cycles give {wording.rate(result.cost_rate)}, "
        f"with a standard error of {wording.figure(float(f'{result.standard_error:.2g}'))}{trust}."
        + (f" The availability is {wording.share(availability)}." if availability else "")
    )


def _repeats_a_slip(request: object) -> bool:
    return isinstance(request, DeterioratingSystemRequest) and any(
        isinstance(process, PartialProductProcess) and process.as_published
        for process in (request.working, request.repair)
    )


def _run(request: schemas.SimulationRequest, limits: Limits) -> schemas.SimulationAnswer:
    chosen = request.root
    effort = _Effort(cycles=chosen.cycles, seed=chosen.seed, work_factor=limits.work_factor)
    result, (availability, availability_error) = _simulate(chosen, effort), _availability(chosen, effort)
    warnings = [_DOUBTS[doubt.code].found(detail=doubt.message) for doubt in result.doubts]
    if _repeats_a_slip(chosen.request):
        warnings.append(wording.AS_PUBLISHED)
    return schemas.SimulationAnswer(
        cost_rate=result.cost_rate,
        standard_error=result.standard_error,
        availability=availability,
        availability_error=availability_error,
        cycles=result.cycles,
        seed=chosen.seed,
        cycle_cost=schemas.CycleSpread(**asdict(result.cycle_cost)),
        cycle_length=schemas.CycleSpread(**asdict(result.cycle_length)),
        summary=_summary(result, availability),
        warnings=warnings,
    )


OPERATIONS: tuple[Operation[Any, Any], ...] = (
    Operation(
        name="simulations",
        operation_id="simulate_policy",
        title="Simulate a policy at a chosen N or T",
        description="Plays out replacement cycles event by event. Use it to check a policy's answer by an "
        "independent method, or to see how much one cycle's cost and length vary.",
        request=schemas.SimulationRequest,
        answer=schemas.SimulationAnswer,
        run=_run,
        examples=schemas.EXAMPLES,
    ),
)
