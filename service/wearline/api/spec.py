"""The OpenAPI spec.

Routes parse their bodies in a worker thread, so FastAPI cannot read the models off their signatures.
They name them with `schema_of` instead, and `complete_spec` puts those models into the spec.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from wearline.api.bodies import CSV, FORM, JSON
from wearline.api.errors import PROBLEM
from wearline.api.keys import needs_key
from wearline.cautions.catalogue import catalogue
from wearline.operations.shared.examples import Example
from wearline.operations.shared.problems import Problem
from wearline.tables.writing import write_csv

BINARY = {"schema": {"type": "string", "format": "binary"}}
TEXT = {"schema": {"type": "string"}}
_REFERENCE = "#/components/schemas/{model}"
_PROBLEMS = {
    400: "The body cannot be parsed.",
    401: "The server has API keys, and the request carries none of them.",
    408: "The body stopped arriving.",
    413: "The body has more bytes or rows than a limit allows.",
    415: "The Content-Type is not one that this route takes.",
    422: "A field is impossible, or the request needs more work than the limit allows.",
    503: "The server is full. Retry after the time in Retry-After.",
}
_RETRY_AFTER = {"description": "The seconds to wait.", "schema": {"type": "integer"}}
_WHEN = "Needed only if the server sets WEARLINE_API_KEYS."
_KEY_SCHEMES = {
    "ApiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", "description": _WHEN},
    "Bearer": {"type": "http", "scheme": "bearer", "description": f"The same key as a bearer token. {_WHEN}"},
}
# A log alone gets no advice without a price. This one suits examples/work-orders.csv.
_FORM_EXAMPLES = {"replacement_cost": 30000}
_named_models: dict[type[BaseModel], None] = {}
_form_names: set[str] = set()


def schema_of(model: type[BaseModel]) -> dict[str, Any]:
    """An OpenAPI media type object for a model."""
    _named_models[model] = None
    return {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}}


def json_body(model: type[BaseModel], examples: Iterable[Example] = ()) -> dict[str, Any]:
    named = {example.name: {"summary": example.title, "value": example.request} for example in examples}
    return {JSON: schema_of(model) | ({"examples": named} if named else {})}


def form_body(model: type[BaseModel]) -> dict[str, Any]:
    _form_names.add(model.__name__)
    return {FORM: schema_of(model)}


def csv_body(batch: Example) -> dict[str, Any]:
    """A media type object whose example is this batch as a table with dotted headers."""
    flat = [dict(_leaves(asset)) for asset in batch.request["assets"]]
    header = list(dict.fromkeys(name for row in flat for name in row))
    table = write_csv([header, *(map(row.get, header) for row in flat)]).decode()
    return {CSV: TEXT | {"examples": {batch.name: {"summary": batch.title, "value": table}}}}


def _leaves(node: Any, *path: object) -> Iterator[tuple[str, Any]]:
    if isinstance(node, Mapping | list | tuple):
        for step, child in node.items() if isinstance(node, Mapping) else enumerate(node):
            yield from _leaves(child, *path, step)
    else:
        yield ".".join(map(str, path)), node


def _start_empty(form: dict[str, Any]) -> None:
    """Swagger UI sends every field of a form, and makes up "string" or "null" for one with no example.

    An empty part counts as not given, so that is the example of each field that has no default to show.
    """
    for name, field in form["properties"].items():
        if name in _FORM_EXAMPLES:
            field["examples"] = [_FORM_EXAMPLES[name]]
        elif name not in form.get("required", ()) and field.get("default") is None:
            kinds = [option.get("type") for option in field.get("anyOf", [field])]
            field.setdefault("examples", [[] if "array" in kinds else {} if "object" in kinds else ""])


def _problem(status: int) -> dict[str, Any]:
    response = {"description": _PROBLEMS[status], "content": {PROBLEM: schema_of(Problem)}}
    return response | ({"headers": {"Retry-After": _RETRY_AFTER}} if status == 503 else {})


def documented(answers: Mapping[str, Any], bodies: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A route's `openapi_extra`, from the media type objects of its answers and of its request bodies."""
    responses: dict[str, Any] = {"200": {"description": "The answer.", "content": answers}}
    if bodies is None:
        return {"responses": responses}
    responses |= {str(status): _problem(status) for status in _PROBLEMS}
    return {"requestBody": {"required": True, "content": bodies}, "responses": responses}


def complete_spec(app: FastAPI) -> None:
    routes_only = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            spec = routes_only()
            for path, operations in spec["paths"].items():
                for operation in operations.values() if needs_key(path) else ():
                    # The empty entry makes a key optional, so one spec serves with keys and without.
                    operation["security"] = [*({name: []} for name in _KEY_SCHEMES), {}]
                    operation["responses"]["401"] = _problem(401)
                    operation["responses"] = dict(sorted(operation["responses"].items()))
            named = [(model, "validation") for model in _named_models]
            _, schemas = models_json_schema(named, ref_template=_REFERENCE)  # type: ignore[arg-type]
            for name in _form_names:
                _start_empty(schemas["$defs"][name])
            spec["components"] = {"schemas": schemas["$defs"], "securitySchemes": _KEY_SCHEMES}
            spec["x-warnings"] = [
                {"section": name, **asdict(kind)} for name, kinds in catalogue().items() for kind in kinds
            ]
        return routes_only()

    app.openapi = openapi  # type: ignore[method-assign]
