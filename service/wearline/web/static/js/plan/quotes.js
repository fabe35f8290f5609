// Whether each quoted repair or overhaul beats replacing the asset now.

import { badge, card } from "../cards.js";
import { hint } from "../dom.js";
import { money, whole } from "../format.js";
import { Table, numeric } from "../table.js";
import { assetButton } from "./asset.js";

export function quotesCard(plan, { quotes = {} }) {
  const quoted = plan.assets.filter(({ quote }) => quote);
  if (!quoted.length) return null;
  const work = ({ id }) =>
    quotes[id]?.age_after == null ? "Repair" : `Overhaul, to an age of ${quotes[id].age_after} years`;
  const verdict = ({ quote }) => (quote.worth_it ? badge("good", "Worth it") : badge("bad", "Replace instead"));
  const columns = [
    { title: "Asset", show: (asset) => assetButton(plan, asset, "link") },
    { title: "Work", show: work },
    numeric("Quote", ({ id }) => whole(quotes[id]?.cost)),
    { title: "Verdict", show: verdict },
    numeric("Gain against replacing now", ({ quote }) => money(quote.margin)),
  ];
  return card(
    "Quotes",
    null,
    new Table("Quotes", columns, { printedRows: quoted.length }).show(quoted),
    hint("The gain is a present value, and takes no account of the budget."),
  );
}
