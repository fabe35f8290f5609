import json
from pathlib import Path

import pytest
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import OpenAPIV30SpecValidator

from openapi.generate import as_version_3_0
from wearline.operations.catalogue import OPERATIONS

# Generated clients name their functions after these. Add to them; never change one.
POLICY_IDS = {
    "failure-count": "solve_failure_count",
    "working-age": "solve_working_age",
    "age-or-count": "solve_age_or_count",
    "technology-change": "solve_technology_change",
    "series-system": "solve_series_system",
    "age": "solve_age",
    "block": "solve_block",
    "minimal-repair": "solve_minimal_repair",
    "imperfect-repair": "solve_imperfect_repair",
    "failure-finding": "solve_failure_finding",
    "economic-life": "solve_economic_life",
}
OPERATION_IDS = {
    **{f"/v1/policies/{name}": operation_id for name, operation_id in POLICY_IDS.items()},
    **{f"/v1/policies/{name}/batch": f"{operation_id}_batch" for name, operation_id in POLICY_IDS.items()},
    "/v1/simulations": "simulate_policy",
    "/v1/fits/lifetime": "fit_lifetime",
    "/v1/fits/lifetime/upload": "fit_lifetime_from_file",
    "/v1/fits/repairable": "fit_repairable",
    "/v1/reports": "report_reliability",
    "/v1/reports/upload": "report_reliability_from_file",
    "/v1/advice": "advise",
    "/v1/advice/upload": "advise_from_file",
    "/v1/forecasts": "forecast_replacements",
    "/v1/plans": "plan_replacements",
    "/v1/plans/upload": "plan_from_file",
    "/v1/schedules": "schedule_replacements",
    "/v1/models": "list_models",
    "/health": "get_health",
    "/metrics": "get_metrics",
}


@pytest.fixture(scope="module")
def spec(client):
    return client.get("/openapi.json").json()


@pytest.fixture(scope="module")
def operations(spec):
    return [(path, operation) for path, methods in spec["paths"].items() for operation in methods.values()]


@pytest.mark.parametrize(("name", "convert"), [("openapi.json", dict), ("openapi-3.0.json", as_version_3_0)])
def test_the_committed_spec_is_current(spec, name, convert):
    committed = json.loads((Path(__file__).parents[2] / "openapi" / name).read_bytes())
    is_current = committed == convert(spec)  # apart, since pytest takes minutes to show how two specs differ
    assert is_current, f"openapi/{name} is stale: run `make openapi`"


def test_the_older_version_is_valid_openapi_3_0(spec):
    assert [
        error.message[:300] for error in OpenAPIV30SpecValidator(as_version_3_0(spec)).iter_errors()
    ] == []


def test_the_older_version_takes_each_example_and_keeps_the_rules(spec):
    components = as_version_3_0(spec)["components"]

    def is_valid(model, data):
        schema = {"$ref": f"#/components/schemas/{model}", "components": components}
        return OAS30Validator(schema).is_valid(json.loads(json.dumps(data)))

    for operation in OPERATIONS:
        assert is_valid(operation.request.__name__, operation.examples[0].request), operation.name
    assert is_valid("Exponential", {"family": "exponential", "mean": 1})
    assert not is_valid("Exponential", {"family": "weibull", "mean": 1})
    assert not is_valid("Exponential", {"family": "exponential", "mean": None})
    assert is_valid("TimePoint", {"time": 1, "cost_rate": None})


def test_operation_ids_are_stable(operations):
    assert {path: operation["operationId"] for path, operation in operations} == OPERATION_IDS


def test_every_field_has_a_description(spec):
    assert not [
        f"{model}.{name}"
        for model, schema in spec["components"]["schemas"].items()
        for name, field in schema.get("properties", {}).items()
        if not field.get("description")
    ]


def test_every_route_and_parameter_has_a_description(operations):
    for path, operation in operations:
        assert all(part.get("description") for part in (operation, *operation.get("parameters", ()))), path


def test_every_reference_leads_to_a_schema(spec):
    references = set()
    json.loads(json.dumps(spec), object_hook=lambda node: references.add(node.get("$ref")))
    assert references - {None} <= {f"#/components/schemas/{name}" for name in spec["components"]["schemas"]}


def test_every_json_route_has_an_example_to_try(spec):
    for operation in OPERATIONS:
        assert spec["paths"][operation.path]["post"]["requestBody"]["content"]["application/json"]["examples"]


def test_swagger_ui_loads_nothing_from_elsewhere(client):
    page = client.get("/docs").text
    assert "swagger-ui-bundle.js" in page
    assert "://" not in page
