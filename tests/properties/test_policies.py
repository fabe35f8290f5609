"""Properties that hold for every request. working-age and age-or-count have theirs beside their solver."""

import math

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.refusals import answers_at_least, is_answered, may_be_refused
from tests.requests import EVERYDAY, EXTREME, rescaled
from wearline.limits import Limits
from wearline.operations.policies import POLICIES
from wearline.operations.shared.problems import validate

EXAMPLES = {
    "failure-count": 120,
    "technology-change": 40,
    "series-system": 60,
    "age": 80,
    "minimal-repair": 60,
    "block": 15,
    "failure-finding": 25,
    "imperfect-repair": 6,
}


def solve(name, request, work_factor=1.0):
    policy = next(policy for policy in POLICIES if policy.name == name)
    answer = policy.run(validate(policy.request, request), Limits(work_factor=work_factor))
    return answer.strategies[0] if name == "series-system" else answer


def for_every_request(name, requests, check, *more):
    # Shrinking would take minutes, and these requests are short already.
    @settings(max_examples=EXAMPLES[name], phases=[Phase.generate])
    @given(st.tuples(requests.of(name), *more))
    def run(drawn):
        check(*drawn)

    run()


def assert_nothing_on_the_curve_is_better(request, answer):
    reward = request.get("reward_rate", 0)
    best = answer.optimum.cost_rate if answer.optimum else answer.limit_cost_rate
    allowed = (1e-9 if answer.optimum else 1e-6) + 4 * getattr(answer, "relative_error", 0)
    for point in answer.curve:
        assert point.cost_rate is None or point.cost_rate >= best - allowed * (best + reward) - 1e-15 * reward


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - {"technology-change"}))
def test_the_optimum_is_no_worse_than_any_curve_point(name):
    for_every_request(
        name, EVERYDAY, lambda request: assert_nothing_on_the_curve_is_better(request, solve(name, request))
    )


def test_technology_change_picks_the_cost_nearest_to_the_new_designs():
    def check(request):
        answer = solve("technology-change", request | {"as_published": False})
        gaps = [
            abs(point.cost_rate - answer.new_cost_rate)
            for point in answer.curve
            if point.cost_rate is not None
        ]
        if answer.optimum:
            assert abs(answer.optimum.cost_rate - answer.new_cost_rate) == min(gaps)
        else:
            assert answer.limit_cost_rate <= answer.new_cost_rate * (1 + 2e-6)

    for_every_request("technology-change", EVERYDAY, check)


@pytest.mark.parametrize("name", EXAMPLES)
def test_rescaling_time_or_money_rescales_the_answer(name):
    def check(request, time, money):
        before, after = solve(name, request), solve(name, rescaled(request, time, money))
        assert after.status == before.status
        allowed = 1e-7 + 4 * getattr(before, "relative_error", 0)

        def figures(answer, time, money):
            reward = request.get("reward_rate", 0)
            optimum = answer.optimum.model_dump() if answer.optimum else {}
            rates = answer.limit_cost_rate, optimum.get("cost_rate")
            losses = [math.inf if rate is None else rate * time / money + reward for rate in rates]
            return [*losses, optimum.get("n") or 0, (optimum.get("time") or 0) / time]

        assert figures(after, time, money) == pytest.approx(figures(before, 1, 1), rel=allowed)

    for_every_request(
        name, EVERYDAY, check, st.sampled_from([3.1536e7, 1e-3, 1]), st.sampled_from([1e6, 0.01])
    )


@pytest.mark.parametrize("name", EXAMPLES)
@answers_at_least(0.5)
def test_extreme_parameters_give_a_sound_answer_or_a_clear_refusal(name):
    def check(request):
        with may_be_refused():
            answer = solve(name, request, work_factor=0.3)
            assert "nan" not in answer.summary
            assert (answer.optimum is not None) == (answer.status == "optimal")
            if name != "technology-change":
                assert_nothing_on_the_curve_is_better(request, answer)

    for_every_request(name, EXTREME, check)


@pytest.mark.parametrize("name", ["age", "minimal-repair", "failure-count"])
@answers_at_least(0.5)
def test_extreme_assets_solved_as_arrays_equal_their_single_answers(client, name):
    def alone(request):
        response = client.post(f"/v1/policies/{name}", json=request)
        return response.json() if is_answered(response) else {"status": "invalid"}

    @settings(max_examples=15, phases=[Phase.generate])
    @given(st.lists(EXTREME.of(name), min_size=6, max_size=6))
    def check(requests):
        assets = [{"id": "any", **request} for request in requests]
        results = client.post(f"/v1/policies/{name}/batch", json={"assets": assets}).json()["results"]
        for single, result in zip(map(alone, requests), results, strict=True):
            single.pop("curve", None)
            assert {field: result[field] for field in single} == single

    check()
