// What else could be done, and what another budget would buy.

import { card } from "../cards.js";
import { dots, flag, line } from "../charts/marks.js";
import { plot } from "../charts/plot.js";
import { fromZero } from "../charts/scales.js";
import { element, hint } from "../dom.js";
import { counted, money, whole, words } from "../format.js";
import { Table, measure, numeric } from "../table.js";

const NAMES = {
  plan: "This plan",
  replace_nothing: "Replace nothing",
  oldest_first: "Oldest first",
  no_budget_limit: "No budget limit",
};

export function alternativesCard({ alternatives, hasBudget, years }) {
  const rows = alternatives.filter(({ name }) => hasBudget || name !== "no_budget_limit");
  if (!rows.some((row) => row.replacements)) return null;
  const most = Math.max(...rows.map((row) => row.saving), 1);
  const columns = [
    { title: "Course", show: ({ name }) => NAMES[name] ?? words(name) },
    numeric("Saves", (row) => money(row.saving)),
    measure("The saving as a bar", most, (row) => row.saving),
    numeric("Replaced", (row) => whole(row.replacements)),
    numeric("Their cost", (row) => whole(row.capital)),
    numeric("Failures", (row) => money(row.failures)),
    numeric("Repairs and lost time", (row) => money(row.running_cost)),
  ];
  return card(
    "Alternatives",
    hint(`over ${counted(years.length, "year")}`),
    new Table("Alternatives", columns, { isMarked: ({ name }) => name === "plan" }).show(rows),
    hint(
      "A saving is a present value against replacing nothing. It counts the state that the fleet is left in, ",
      "so it is not the difference of the costs shown.",
    ),
  );
}

/** Where the aim is fewer failures, a budget is judged by those that it prevents, and not by its saving. */
export function budgetCurveCard({ budget_curve: curve, years, hasBudget, alternatives, countsFailures }) {
  if (curve.length < 2) return null;
  const course = (name) => alternatives.find((one) => one.name === name);
  const [title, verb, gainOf] = countsFailures
    ? ["Failures prevented", "prevent", ({ failures }) => course("replace_nothing").failures - failures]
    : ["Saving", "save", ({ saving }) => saving];
  const given = years.reduce((sum, year) => sum + year.budget, 0) / years.length;
  const gains = curve.map(gainOf);
  const points = curve.map(({ budget, replacements }, at) => [
    budget,
    gains[at],
    `${whole(budget)} a year ${verb}s ${money(gains[at])}, with ${counted(replacements, "replacement")}`,
  ]);
  const chart = plot({
    label: `${title} at each budget. ${points.map(([, , text]) => text).join(". ")}.`,
    x: fromZero([...curve.map((point) => point.budget), given], { title: "Budget a year", round: false }),
    y: fromZero(
      gains.map((gain) => 1.1 * gain),
      { title },
    ),
    marks: [line(points), dots(points), hasBudget && flag(given, gainOf(course("plan")), "This budget")],
  });
  const most = Math.max(...gains, gainOf(course("no_budget_limit")));
  const best = curve[gains.findIndex((gain) => most - gain <= 0.01 * Math.abs(most))];
  const enough = best
    ? `Of the budgets tried, ${whole(best.budget)} a year is the least that comes within 1% of having no limit.`
    : `A budget larger than any tried would ${verb} more: with no limit, ${money(most)}.`;
  return card(`What another budget would ${verb}`, null, element("p", {}, enough), chart);
}
