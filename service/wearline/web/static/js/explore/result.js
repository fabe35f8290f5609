// A policy's answer: the sentence, its figures, the chart and the table.

import { beside, card, figures, sentence, statusBadge } from "../cards.js";
import { hint } from "../dom.js";
import { counted, number, range, whole } from "../format.js";
import { Table, numeric } from "../table.js";
import { otherWarnings, printedChecks, seriousWarnings } from "../warnings.js";
import { availabilityChart, choiceOf, costChart, hasNoCosts } from "./chart.js";
import { forecastParts, scheduleParts } from "./plans.js";

// Without their age limit, the other policies may still replace at a failure.
const AT_LIMIT = {
  "failure-count": "Never replacing",
  "age-or-count": "Never replacing",
  "technology-change": "Never changing",
  "failure-finding": "Never testing",
};

const PARTS = { forecasts: forecastParts, schedules: scheduleParts };

export function resultCards(modelName, answer, saveChart) {
  const [main, ...others] = (PARTS[modelName] ?? policyParts)(answer, modelName);
  return [
    card(
      "Decision",
      [answer.status && statusBadge(answer.status), saveChart],
      sentence(answer.summary),
      seriousWarnings(answer.warnings),
      main,
      otherWarnings(answer.warnings),
    ),
    printedChecks(answer.warnings),
    others,
  ];
}

function policyParts(answer, policyName) {
  const choice = choiceOf(answer, policyName);
  return [
    beside(
      decisionFigures(answer, policyName, choice),
      (hasNoCosts(answer) ? availabilityChart : costChart)(answer, choice),
    ),
    comparisonCard(answer),
    curveCard(answer, choice),
  ];
}

function decisionFigures(answer, policyName, choice) {
  const best = answer.optimum ?? {};
  const near = (span, show) => span && `within 1%: ${range(span.low, span.high, show)}`;
  const income = best.cost_rate < 0 ? "below 0: a net income" : "per unit of time";
  const hasNewDesign = answer.new_cost_rate != null;
  return figures(
    best.n != null && [
      hasNewDesign ? "Change after failure" : "Replace at failure",
      whole(best.n),
      near(best.n_range, whole),
    ],
    best.time != null && [
      best.n == null ? choice.title : "Or at age",
      number(best.time),
      near(best.time_range, number),
    ],
    best.cost_rate != null &&
      !hasNoCosts(answer) && [
        hasNewDesign ? "Old design by then" : "Cost rate",
        number(best.cost_rate),
        income,
      ],
    hasNewDesign && ["New design", number(answer.new_cost_rate), "per unit of time"],
    // A table of costs says nothing of the ages beyond it.
    !("defender" in answer) && !hasNoCosts(answer) && limitFigure(answer, policyName),
    answer.defender && ["Keep the one in service", counted(answer.defender.keep_periods, "period")],
    answer.defender && ["Its repair limit", number(answer.defender.repair_limit)],
    best.availability != null && ["Availability", `${number(100 * best.availability)}%`],
    best.cycle_length != null &&
      best.cycle_length !== best.time && ["Cycle length", number(best.cycle_length), "between replacements"],
    answer.converges_below > 0 && ["Finite below age", number(answer.converges_below)],
  );
}

function limitFigure({ status, limit_cost_rate: limit }, policyName) {
  const name = AT_LIMIT[policyName] ?? "With no age limit";
  return [
    status === "diverges" ? "At every age" : name,
    limit == null ? "∞" : number(limit),
    "per unit of time",
  ];
}

/** The strategies of a series system, or the other policies that an answer brings along. */
function comparisonCard({ strategies = [], best, alternative, failure_count: counting }) {
  const rows = [
    ...strategies,
    alternative && { ...alternative, name: "Age or count" },
    counting && { ...counting, name: "Counting failures alone" },
  ].filter(Boolean);
  if (!rows.length) return null;
  const has = (name) => rows.some((row) => row.optimum?.[name] != null);
  const rate = (row) => row.optimum?.cost_rate ?? row.limit_cost_rate;
  const columns = [
    {
      title: best ? "Strategy" : "Policy",
      show: (row) => (row.name === best ? `${row.name} (best)` : row.name),
    },
    { title: "Outcome", show: (row) => statusBadge(row.status) },
    has("n") && { title: "At failure", numeric: true, show: (row) => whole(row.optimum?.n) },
    has("time") && { title: "At age", numeric: true, show: (row) => number(row.optimum?.time) },
    { title: "Cost rate", numeric: true, show: (row) => number(rate(row), 6, true) },
  ];
  const title = best ? "Strategies" : "For comparison";
  return card(title, null, new Table(title, columns, { isMarked: (row) => row.name === best }).show(rows));
}

function curveCard(answer, choice) {
  const curves = answer.strategies ?? [answer];
  const points = curves.flatMap(({ name, curve, optimum }) =>
    curve.map((point) => ({ ...point, name, isBest: isOptimum(point, optimum) && name === answer.best })),
  );
  if (!points.length) return null;
  const byCount = "n" in points[0];
  const columns = [
    answer.strategies && { title: "Strategy", show: (point) => point.name },
    byCount
      ? { title: choice.title, numeric: true, show: (point) => whole(point.n) }
      : {
          title: choice.title,
          numeric: true,
          show: (point) => number(point.time, 6, !("defender" in answer)),
        },
    "availability" in points[0] &&
      numeric("Availability", (point) => `${number(100 * point.availability, 6, true)}%`),
    !hasNoCosts(answer) && {
      title: choice.curve,
      numeric: true,
      show: (point) => number(point.cost_rate, 7, true),
    },
    byCount && { title: "Criterion", numeric: true, show: (point) => number(point.criterion, 6, true) },
    "marginal_cost" in points[0] && {
      title: "Cost of that last period",
      numeric: true,
      show: (point) => number(point.marginal_cost, 7, true),
    },
    {
      title: "Note",
      show: (point) =>
        point.isBest && (answer.new_cost_rate == null ? "Optimum" : "Nearest to the new design"),
    },
  ];
  const table = new Table("Cost curve", columns, { pageSize: 11, isMarked: (point) => point.isBest });
  const overflow = points.some((point) => point.cost_rate == null);
  return card("Cost curve", null, table.show(points), overflow && hint("A dash is too large for a number."));
}

const isOptimum = (point, optimum) => ("n" in point ? point.n === optimum?.n : point.time === optimum?.time);
