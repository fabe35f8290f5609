"""`wearline smoke URL`: check that a running service gives each model's known answer."""

import argparse
import math
import os
import time
from typing import Any

import httpx

_TOLERANCE = 1e-6


def add_command(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser("smoke", help="check a running service's known answers", allow_abbrev=False)
    parser.add_argument("url", metavar="URL", help="the service, such as http://127.0.0.1:8000")
    parser.add_argument(
        "--wait", type=float, default=10, metavar="SECONDS", help="how long to wait for health (default: 10)"
    )
    parser.add_argument(
        "--api-key", metavar="KEY", help="the key, if the service needs one (default: $WEARLINE_API_KEY)"
    )
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    key = (options.api_key or os.environ.get("WEARLINE_API_KEY", "")).strip()
    if not (key.isascii() and key.isprintable()):
        print("FAIL an API key is printable ASCII")
        return 1
    if not options.url.lower().startswith(("http://", "https://")):
        print(f"FAIL {options.url} does not start with http:// or https://")
        return 1
    try:
        with httpx.Client(
            base_url=options.url, headers={"X-API-Key": key} if key else {}, timeout=60
        ) as client:
            return check_service(client, options.wait)
    except httpx.InvalidURL as error:
        print(f"FAIL {options.url} is not a URL: {error}")
        return 1


def check_service(client: httpx.Client, wait: float) -> int:
    """Prints a line per model, and returns the exit code."""
    from wearline.operations.catalogue import OPERATIONS

    if fault := _wait_for_health(client, wait):
        print(f"FAIL no service at {client.base_url}: {fault}")
        return 1
    if _refuses_key(client):
        print("FAIL the service needs a valid API key: pass --api-key, or set WEARLINE_API_KEY")
        return 1
    passed = failed = 0
    for operation in OPERATIONS:
        for example in operation.examples:
            if example.known_answer:
                faults = _faults(client, operation.path, dict(example.request), dict(example.known_answer))
                name = f"{operation.name} {example.name}"
                print(f"FAIL {name}: {'; '.join(faults)}" if faults else f"ok   {name}")
                passed, failed = passed + (not faults), failed + bool(faults)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


def _wait_for_health(client: httpx.Client, wait: float) -> str | None:
    deadline = time.monotonic() + wait
    while True:
        try:
            status = client.get("/health", timeout=2).status_code
            fault = None if status == 200 else f"/health gave HTTP {status}"
        except httpx.HTTPError as error:
            fault = str(error) or type(error).__name__
        if fault is None or not time.monotonic() < deadline:
            return fault
        time.sleep(0.2)


def _refuses_key(client: httpx.Client) -> bool:
    try:
        return client.get("/v1/models").status_code == 401
    except httpx.HTTPError:
        return False


def _faults(client: httpx.Client, path: str, request: dict[str, Any], known: dict[str, Any]) -> list[str]:
    try:
        response = client.post(path, json=request)
        if response.status_code != 200:
            return [f"HTTP {response.status_code}: {' '.join(response.text[:200].split())}"]
        answer = response.json()
    except (httpx.HTTPError, ValueError) as error:
        return [f"no answer: {error}"]
    found = {pointer: _value_at(answer, pointer) for pointer in known}
    return [
        f"{pointer} is {found[pointer]}, not {value}"
        for pointer, value in known.items()
        if not _agrees(found[pointer], value)
    ]


def _value_at(answer: Any, pointer: str) -> Any:
    try:
        for step in pointer.split("/")[1:]:
            answer = answer[int(step) if isinstance(answer, list) else step]
    except (LookupError, TypeError, ValueError):
        return "missing"
    return answer


def _agrees(found: Any, known: Any) -> bool:
    if isinstance(known, float) and isinstance(found, int | float):
        return math.isclose(found, known, rel_tol=_TOLERANCE)
    return bool(found == known)
