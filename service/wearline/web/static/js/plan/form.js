// Where each of the plan's fields stands on the page, and what is said about it.

import { byId, fill, option } from "../dom.js";
import { textEditor, ticksEditor } from "../form/values.js";
import { checkName } from "../settings.js";
import { columnsEditor } from "../upload/columns.js";
import { UploadForm } from "../upload/form.js";
import { columnsUsed } from "../upload/rows.js";
import { byYearEditor, groupCostsEditor, quotesEditor, scenariosEditor } from "./fields.js";

export const PLAN_PATH = "/v1/plans/upload";
export const REPORT_PATH = "/v1/reports/upload";

const MOST_SUGGESTIONS = 2000;
const PLACES = {
  "plan-costs": ["replacement_cost", "reward_rate"],
  "plan-more-costs": [
    "cost_per_repair",
    "count_planned_work",
    "replacement_cost_per_size",
    "min_replacement_cost",
    "payback_years",
    "yearly_interest",
    "yearly_inflation",
    "yearly_depreciation",
    "time_unit",
    "repair_cost_rate",
    "replacement_time",
    "replacement_cost_rate",
    "replaced_at_failure",
  ],
  "plan-group-costs": ["group_costs"],
  "plan-quotes": ["quotes"],
  "plan-budget": ["years", "budget"],
  "plan-scenarios": ["scenarios"],
  "plan-target": ["objective", "max_failures"],
  "plan-columns": ["columns", "register_columns"],
};
const HINTS = {
  replacement_cost: "The price of one new asset, installed.",
  reward_rate: "What an asset loses per hour while it is down.",
  cost_per_repair: "By default, what repairs cost in the log.",
  time_unit: "The unit of the rates and times that you enter.",
  years: "",
  budget: "The most to spend on replacements in a year.",
  objective: "“Fewest failures” spends the budget where it prevents the most, whether that pays or not.",
  max_failures: "Or find the cheapest plan that expects no more failures than this in a year.",
  group_costs: "They win over the figures above, and the register wins over them.",
  trust: "Tick what is so, to switch that check of the log off.",
  quotes: "Is a repair or an overhaul worth its price, against replacing now?",
  scenarios: "Each is this plan with another budget, price or target.",
};
const LOG_COLUMNS = {
  title: "Columns of the log",
  meanings: {
    failed_time: "Only if the time of day has a column of its own.",
    restored_at: "When the asset ran again.",
    restored_time: "Only if that time of day has a column of its own.",
    downtime: "How long the outage lasted.",
    type: "Tells repairs from preventive work and replacements.",
    status: "Open, closed or cancelled.",
    breakdown: "A flag for a real outage.",
    cost: "To add several, type them: Labour + Parts.",
    group: "Assets that wear alike.",
    site: "Tells equal asset numbers apart.",
    meter: "Hours run, or distance, at the time of the order.",
    component: "The part that failed.",
    preventive: "A flag for planned work.",
    cancelled: "A flag for an order that was not done.",
    retired: "Says whether the asset is still in service.",
  },
};
const REGISTER_COLUMNS = {
  title: "Columns of the register",
  meanings: {
    asset: "The same ids as in the log.",
    group: "Assets that wear alike.",
    age: "If there is no install date.",
    retired: "Says whether the asset is still in service.",
    meter: "Its latest reading.",
    size: "Such as a pipe's length: failures are in proportion.",
  },
};

export class PlanForm extends UploadForm {
  constructor(slots) {
    let yearCount = () => 0;
    const byYear = byYearEditor(() => yearCount());
    const yearly = { budget: byYear, max_failures: byYear };
    const special = {
      ...yearly,
      columns: (schema, place) => columnsEditor(schema, place, LOG_COLUMNS),
      register_columns: (schema, place) => columnsEditor(schema, place, REGISTER_COLUMNS),
      replacement_cost: (schema, place) => textEditor({ ...schema, default: "for a plan" }, place),
      group_costs: groupCostsEditor,
      quotes: quotesEditor,
      scenarios: (schema, place) => scenariosEditor(schema, place, yearly),
      trust: (schema, place) => ticksEditor(schema, place, checkName),
    };
    super("plan", [PLAN_PATH, REPORT_PATH], { slots, places: PLACES, special, hints: HINTS });
    const { default: usual, maximum } = this.properties.years;
    yearCount = () => Math.min(Math.floor(this.value("years") ?? usual), maximum) || 0;
    this.node.addEventListener("input", () => this.#follow());
  }

  /** A report or a plan tells which headers, groups and assets there are to choose from. */
  showAnswer({ report, groups, assets }) {
    this.offer("columns", report.headers, columnsUsed(report));
    const register = report.asset_register;
    if (register) this.offer("register_columns", register.headers, register.columns);
    const suggest = (id, names) =>
      fill(
        byId(id),
        names
          .filter(Boolean)
          .slice(0, MOST_SUGGESTIONS)
          .map((name) => option(name)),
      );
    suggest(
      "plan-groups",
      groups.map(({ group }) => group),
    );
    suggest(
      "plan-assets",
      assets.map(({ id }) => id),
    );
  }

  #follow() {
    this.editors.register_columns.node.hidden = !this.slots.register.isFilled;
    const unit = (this.value("time_unit") ?? "hours").slice(0, -1);
    this.editors.reward_rate.node.querySelector(".hint").textContent = HINTS.reward_rate.replace(
      "hour",
      unit,
    );
  }
}
