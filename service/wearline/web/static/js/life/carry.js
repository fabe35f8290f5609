// The ways on from a fit: the requests that it starts, and what must be said beside their answers.

import { button, element } from "../dom.js";
import { counted, number } from "../format.js";

// Each is [the button, the model, its request for a distribution, a remark on that].
const USES = [
  ["Replace at an age", "age", (lifetime) => ({ lifetime })],
  ["Replace all at intervals", "block", (lifetime) => ({ lifetime })],
  ["Test for a hidden failure", "failure-finding", (lifetime) => ({ lifetime })],
  ["Forecast spares", "forecasts", forecastOf, forecastRemark],
];

function forecastOf(lifetime, { in_service: units }) {
  const rows = units.length ? units : [{ age: 0, count: 1 }];
  return { assets: rows.map(({ age, count }) => ({ id: `aged ${number(age, 6)}`, lifetime, age, count })) };
}

function forecastRemark({ in_service: units }) {
  const total = units.reduce((sum, { count }) => sum + count, 0);
  const who = total
    ? `In service are the table's ${counted(total, "unit")} that had not failed. Remove any that are gone.`
    : "Every unit in the table has failed, so this is for one new unit. Enter those in service.";
  return `${who} Enter “Lead time” for the stock to hold.`;
}

/** `title` says which fit this is, and `warnings` are its own. */
export function carryButtons(distribution, { answer, title, warnings }, carry) {
  const { report, covariates } = answer;
  const unit = report.time_unit ?? `the unit of the column “${report.columns.time}”`;
  const described = covariates.map(
    ({ name, at }) =>
      `${name} ${at == null ? "as mixed in the table" : typeof at === "number" ? number(at) : at}`,
  );
  const whose = described.length ? `, for a unit with ${described.join(" and ")}` : "";
  // A mode's own warnings leave out those about the table and the covariates.
  const others = answer.warnings
    .filter(({ code }) => !warnings.some((own) => own.code === code))
    .map((warning) => ({ ...warning, message: `Of the whole table: ${warning.message}` }));
  const use = ([text, model, requestOf, remarkOf]) => {
    const note = [`The ${title}${whose}.`, `Times are in ${unit}.`, remarkOf?.(answer)]
      .filter(Boolean)
      .join(" ");
    return button(text, () =>
      carry(model, { request: requestOf(distribution, answer), note, warnings: [...warnings, ...others] }),
    );
  };
  return element("div", { class: "buttons carry" }, element("strong", {}, "Use this fit to"), USES.map(use));
}
