"""`wearline solve POLICY FILE`."""

import argparse
from typing import Any

from wearline.charts.phrases import limit_name
from wearline.cli import decisions, flags, json_command
from wearline.cli.exits import Exit
from wearline.cli.page import Page, PrintedColumn

_CURVE_ROWS = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_policy(parser)
    json_command.add_arguments(parser)


def run(options: argparse.Namespace) -> Exit:
    return json_command.run(options, flags.POLICY_BY_NAME[options.policy], _page)


def _page(request: Any, answer: Any) -> Page:
    whole_curve = getattr(request, "curve", None) is not None
    page = Page()
    page.say(answer.summary, style="bold")
    page.warn(answer.warnings)
    page.facts(_facts(request, answer))
    if strategies := getattr(answer, "strategies", []):
        names = PrintedColumn("Strategy", [strategy.name for strategy in strategies], numeric=False)
        styles = ["green" if strategy.name == answer.best else "" for strategy in strategies]
        page.table([names, *decisions.decision_columns(strategies)], styles)
    for strategy in strategies if whole_curve else []:
        page.say(f"Strategy {strategy.name}", style="bold")
        _add_curve(page, strategy, whole=True)
    if getattr(answer, "curve", []) and (whole_curve or answer.status != "diverges"):
        _add_curve(page, answer, whole=whole_curve)
    return page


def _facts(request: Any, answer: Any) -> dict[str, Any]:
    facts: dict[str, Any] = {"Status": decisions.words(answer.status)}
    if optimum := answer.optimum:
        facts |= {
            "Replace at failure": optimum.n,
            "Test every" if hasattr(request, "inspection_cost") else "Replace at age": optimum.time,
            "Within 1% of the best": decisions.near_optimal(optimum),
            "Cost rate": optimum.cost_rate,
            "Availability": optimum.availability and f"{optimum.availability:.2%}",
            "Cycle length": optimum.cycle_length,
        }
    limit = "Any age limit alone" if answer.status == "diverges" else limit_name(request)
    return facts | {f"Limit ({limit.lower()})": decisions.limit(answer)} | decisions.own_figures(answer)


def _add_curve(page: Page, answer: Any, *, whole: bool) -> None:
    field, header = ("n", "Failure") if hasattr(answer.curve[0], "n") else ("time", "Age")
    best = answer.optimum and getattr(answer.optimum, field)
    step = 1 if whole else -(-len(answer.curve) // _CURVE_ROWS)
    points = [
        point for at, point in enumerate(answer.curve, 1) if at % step == 0 or getattr(point, field) == best
    ]
    policies = [getattr(point, field) for point in points]
    columns = [
        PrintedColumn(header, policies),
        PrintedColumn(
            "Cost rate", ["infinite" if point.cost_rate is None else point.cost_rate for point in points]
        ),
        PrintedColumn("Criterion", [getattr(point, "criterion", None) for point in points]),
        PrintedColumn("Marginal cost", [getattr(point, "marginal_cost", None) for point in points]),
        PrintedColumn("", ["best" if at == best else None for at in policies], numeric=False),
    ]
    page.table(columns, ["green" if at == best else "" for at in policies])
    if len(points) < len(answer.curve):
        page.say(f"{len(points)} of {len(answer.curve):,} points; --json has them all.", style="dim")
