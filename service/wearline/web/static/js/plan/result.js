// The cards of a plan, in the order in which they are read.

import { readingCard } from "../upload/rows.js";
import { printedChecks } from "../warnings.js";
import { AssetList, costliestCard } from "./assets.js";
import { assumptionsCard } from "./assumptions.js";
import { backTestCard } from "./back-test.js";
import { alternativesCard, budgetCurveCard } from "./choices.js";
import { evidenceCard } from "./evidence.js";
import { headlineCard } from "./headline.js";
import { planOf } from "./plan.js";
import { quotesCard } from "./quotes.js";
import { scenariosCard } from "./scenarios.js";
import { scheduleCard, yearsCard } from "./years.js";

export function planCards(answer, context) {
  const plan = planOf(answer, context.values);
  const assets = new AssetList(plan, context.downloader);
  return [
    headlineCard(plan, context),
    quotesCard(plan, context.values),
    scenariosCard(plan, context.values),
    scheduleCard(plan, assets) ?? costliestCard(plan),
    backTestCard(plan),
    evidenceCard(plan),
    yearsCard(plan),
    alternativesCard(plan),
    budgetCurveCard(plan),
    assets.node,
    printedChecks(plan.warnings, context.help),
    assumptionsCard(plan, context.values),
    readingCard(plan.report, context),
  ];
}
