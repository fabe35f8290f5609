// What the plan rests on. On the screen the form shows the same; on paper this card stands in for it.

import { card, pairs } from "../cards.js";
import { hint } from "../dom.js";
import { money } from "../format.js";
import { settingsInWords } from "../settings.js";
import { day } from "../time.js";

// These are shown in other ways.
const NOT_LISTED = ["columns", "register_columns", "time_unit", "years", "as_of", "log_start"];

export function assumptionsCard({ report, groups, time_unit: unit, as_of: asOf }, values) {
  const given = Object.fromEntries(Object.entries(values).filter(([name]) => !NOT_LISTED.includes(name)));
  const [only] = groups.length === 1 ? groups : [];
  const node = card(
    "Assumptions",
    null,
    pairs([
      ...settingsInWords(given, unit),
      only?.cost_per_repair_source === "work_orders" && [
        "Cost per repair",
        `${money(only.costs.cost_per_repair)} on average, from the log`,
      ],
      !("budget" in given) && ["Budget", "no limit"],
      !("yearly_interest" in given) && ["Yearly interest", "0%"],
      !("yearly_depreciation" in given) && ["Resale", "none"],
      report.log_start && ["Log", `${day(report.log_start)} to ${day(asOf)}`],
    ]),
    hint(
      "Money is in the log's currency, at today's prices. A replacement is like for like unless a ",
      "successor is named, and is made at the start of its year. Its whole price counts against that ",
      "year's budget; repairs do not, and nothing carries over.",
    ),
  );
  node.classList.add("paper-only");
  return node;
}
