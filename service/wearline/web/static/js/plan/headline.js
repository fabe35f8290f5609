// The first screen: what to do, what it saves and how sure that is.

import { figures, headline, sentence } from "../cards.js";
import { button, element } from "../dom.js";
import { WORKBOOK } from "../download.js";
import { counted, money, probability, span, whole } from "../format.js";
import { day } from "../time.js";
import { otherWarnings, seriousCount, seriousWarnings } from "../warnings.js";
import { BACK_TESTS } from "./back-test.js";
import { lifeFigure } from "./plan.js";

export function headlineCard(plan, { fileNames, help, downloader }) {
  const years = plan.labels.length > 1 ? `${plan.labels[0]} to ${plan.labels.at(-1)}` : plan.labels[0];
  return headline(
    "Replacement plan",
    [years, counted(plan.assets.length, "asset"), `as of ${day(plan.as_of)}`, fileNames.join(", ")],
    [
      button("Print", () => print()),
      downloader("Download XLSX", { accept: WORKBOOK, ending: "-plan.xlsx", primary: true }),
    ],
    keyFigures(plan),
    element("div", {}, checks(plan)),
    sentence(plan.summary),
    seriousWarnings(plan.warnings, help),
    otherWarnings(plan.warnings, help),
  );
}

const isExtrapolated = (warnings) => warnings.some(({ code }) => code.endsWith("beyond_the_data"));

/** A plan that aims for fewer failures, or keeps a commitment, may cost more than replacing nothing. */
function savingFigure({ saving, saving_range: doubt, warnings }) {
  if (saving < 0)
    return ["Extra cost", money(-saving), doubt && `90%: ${span({ low: -doubt.high, high: -doubt.low })}`];
  const name = isExtrapolated(warnings) ? "Saving, if the trend goes on" : "Expected saving";
  return [name, money(saving), doubt && `90%: ${span(doubt)}`];
}

function keyFigures(plan) {
  const [first] = plan.years;
  const { total } = plan;
  const horizon = counted(plan.years.length, "year");
  return figures(
    [
      "Replace now",
      first.replacements ? counted(first.replacements, "asset") : "Nothing",
      [
        first.replacements > 0 && `for ${whole(first.capital)}; `,
        `${total.replacements ? whole(total.replacements) : "none"} in ${horizon}`,
      ],
    ],
    total.replacements > 0 && savingFigure(plan),
    plan.groups.length === 1 && lifeFigure(plan.groups[0], plan.clock),
    safety(plan),
  );
}

/** The chance knows only the model's own doubt, so a serious warning takes its place. */
function safety({ safe_to_act: isSafe, warnings, saving_range: doubt }) {
  if (!isSafe)
    return ["Safe to act", "No", `${counted(seriousCount(warnings), "serious warning")} to settle`, "bad"];
  const proviso = isExtrapolated(warnings) ? ", if the trend goes on" : "";
  const remark = doubt
    ? `chance that it pays: ${probability(doubt.probability)}${proviso}`
    : "no serious warning";
  return ["Safe to act", "Yes", remark, "good"];
}

/** What a reader can hold the forecast against. */
function checks({ last_year: last, years: [next], back_test: test }) {
  const [tone, outcome] = BACK_TESTS[test.status];
  const spent = [
    last?.repair_cost > 0 && `repairs ${money(last.repair_cost)}`,
    last?.planned_cost > 0 && `planned work ${money(last.planned_cost)}`,
  ];
  const repairs = next.repair_cost.mean > 0 && `; repairs ${money(next.repair_cost.mean)}`;
  return figures(
    last
      ? ["Last year, actual", counted(last.failures, "failure"), spent.filter(Boolean).join("; ")]
      : ["Last year, actual", "Not known", "the log is shorter than a year"],
    [
      "Next year, under this plan",
      `${money(next.failures.mean)} failures`,
      [`90%: ${span(next.failures)}`, repairs],
    ],
    [
      "Back-test",
      outcome,
      test.forecast
        ? `${counted(test.actual, "failure")}; forecast ${span(test.forecast)}`
        : "the log is too short",
      tone,
    ],
  );
}
