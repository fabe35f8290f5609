// The ways on from a fit: the requests that it starts, and what must be said beside their answers.

import { button, element } from "../dom.js";
import { counted, number } from "../format.js";

/** Each is {text, model, request, defaults?, remark?}. */
function usesOf(fit, answer, mode) {
  const { distribution: lifetime, family, percentiles: fitted, probability_plot: isOneFamily } = fit;
  const { in_service: units, report } = answer;
  const rows = (units.length ? units : [{ age: 0, count: 1 }]).map(({ age, count }) => ({
    id: `aged ${number(age, 6)}`,
    age,
    count,
  }));
  const total = units.reduce((sum, { count }) => sum + count, 0);
  const who = total
    ? `In service are the table's ${counted(total, "unit")} that had not failed. Remove any that are gone.`
    : "Every unit in the table has failed, so this is for one new unit. Enter those in service.";
  const remark = (doubt) => `${who} Enter “Lead time” for the stock to hold. ${doubt}`;
  // Periods of one hour would show next to nothing of parts that last for thousands.
  const typical = (fitted.find(({ time }) => time > 0)?.time ?? 10) / 10;
  const defaults = { period: 10 ** Math.floor(Math.log10(typical)) };
  return [
    { text: "Replace at an age", model: "age", request: { lifetime } },
    isOneFamily && { text: "Replace all at intervals", model: "block", request: { lifetime } },
    { text: "Test for a hidden failure", model: "failure-finding", request: { lifetime } },
    {
      text: "Forecast spares",
      model: "forecasts",
      request: { assets: rows.map((row) => ({ ...row, lifetime })), life_data: null },
      defaults,
      remark: remark("The fit is taken as exact, so after few failures the stock may be too small."),
    },
    isOneFamily &&
      report.observations &&
      !mode && {
        text: "Forecast spares, with the fit's doubt",
        model: "forecasts",
        request: {
          assets: rows.map((row) => ({ ...row, lifetime: null })),
          life_data: { observations: report.observations, families: [family] },
        },
        defaults,
        remark: remark("The stock allows for how little the table tells."),
      },
  ].filter(Boolean);
}

/** `title` says which fit this is, and `warnings` are those of its failure `mode`, or of the whole answer. */
export function carryButtons(fit, { answer, mode, title, warnings: own }, carry) {
  const { report, covariates } = answer;
  const unit = report.time_unit ?? `the unit of the column “${report.columns.time}”`;
  const described = covariates.map(
    ({ name, at }) => `${name} ${typeof at === "number" ? number(at) : (at ?? "as mixed in the table")}`,
  );
  const whose = described.length ? `, for a unit with ${described.join(" and ")}` : "";
  // A mode's own warnings leave out those about the table and the covariates.
  const others = answer.warnings
    .filter(({ code }) => !own.some((warning) => warning.code === code))
    .map((warning) => ({ ...warning, message: `Of the whole table: ${warning.message}` }));
  const use = ({ text, model, request, defaults, remark = "" }) => {
    const note = `The ${title}${whose}. Times are in ${unit}. ${remark}`.trim();
    return button(text, () => carry(model, { request, defaults, note, warnings: [...own, ...others] }));
  };
  const buttons = usesOf(fit, answer, mode).map(use);
  return element("div", { class: "buttons carry" }, element("strong", {}, "Use this fit to"), buttons);
}
