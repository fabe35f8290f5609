"""The short phrases of legends, which the command line's tables share. This does not load Matplotlib."""

from pydantic import BaseModel

from wearline.operations.shared.wording import figure


def number(value: float) -> str:
    """As in the answer's sentences, with a true minus sign."""
    return figure(value + 0.0).replace("-", "−", value < 0)


def span(low: float, high: float | None) -> str:
    if high is None:
        return f"{figure(low)} or more"
    return f"{figure(low)} only" if low == high else f"{figure(low)} to {figure(high)}"


def limit_name(request: BaseModel) -> str:
    """The policy whose cost is `limit_cost_rate`."""
    if cap := getattr(request, "max_failures", None):
        return f"At failure {cap:,} only"
    if hasattr(request, "inspection_cost"):
        return "Never test"
    # A part that is not repaired is still replaced when it fails.
    return "Never replace early" if hasattr(request, "failure_cost") else "Never replace"
