// A fit of lifetimes: its probability plot, its figures, and the way on to a policy.

import { beside, card, figures, parameters, sentence } from "../cards.js";
import { area, dots, line } from "../charts/marks.js";
import { plot } from "../charts/plot.js";
import { logarithmic } from "../charts/scales.js";
import { button, element, fill, hint, option } from "../dom.js";
import { counted, number, range, whole, words } from "../format.js";
import { recall, remember } from "../memory.js";
import { Table, numeric } from "../table.js";
import { readingCard } from "../upload/rows.js";
import { otherWarnings, printedChecks, seriousWarnings } from "../warnings.js";
import { carryButtons } from "./carry.js";

/** The name under which the chosen mode and family are remembered, so that a refit keeps them. */
export const CHOICE = "life-choice";

const COMPOUNDS = {
  threshold: "Three-parameter Weibull",
  mixture: "Two-Weibull mixture",
  limited_population: "Limited-population Weibull",
};
const nameOf = (family) => COMPOUNDS[family] ?? words(family);

export function resultCards(answer, context, carry) {
  const {
    help,
    fileNames: [fileName],
  } = context;
  return [
    card(
      "Life data",
      [
        hint(`${fileName} · ${counted(answer.units, "unit")}, ${whole(answer.failures)} failed`),
        button("Print", () => print()),
      ],
      sentence(answer.summary),
      seriousWarnings(answer.warnings, help),
      otherWarnings(answer.warnings, help),
    ),
    fitCards(answer, fileName, carry),
    printedChecks(answer.warnings, help),
    readingCard(answer.report, context),
  ];
}

function fitCards(answer, fileName, carry) {
  const sets = [answer, ...answer.modes].filter(({ fits }) => fits.length);
  if (!sets.length) return null;
  const choice = recall(CHOICE) ?? {};
  const menu = (label, name) => {
    const oninput = ({ target }) => {
      remember(CHOICE, Object.assign(choice, { [name]: target.value }));
      show();
    };
    return element("select", { "aria-label": label, oninput });
  };
  const offer = (select, options, chosen) => {
    fill(select, options);
    select.selectedIndex = Math.max(
      0,
      options.findIndex(({ value }) => value === chosen),
    );
    return select.selectedIndex;
  };
  const [modes, families] = [menu("Failure mode", "mode"), menu("Family", "family")];
  const [detail, comparison] = [element("div", { class: "group" }), element("div")];
  modes.hidden = sets.length < 2;

  function show() {
    const modeOptions = sets.map(({ mode }) => option(mode ?? "", mode ?? "All failures"));
    const set = sets[offer(modes, modeOptions, choice.mode)];
    const { fits, mode, summary, warnings } = set;
    const compounds = Object.keys(COMPOUNDS).flatMap((family) =>
      set[family] ? { ...set[family], family } : [],
    );
    // The menu opens on its first entry, which must not be a family that the data reject.
    const better = compounds
      .filter((one) => one.beats_every_family)
      .sort((a, b) => b.log_likelihood - a.log_likelihood);
    const all = [...new Set([...better, ...fits, ...compounds])];
    const familyOptions = all.map(({ family }, at) =>
      option(family, nameOf(family) + (at || all.length < 2 ? "" : " (best)")),
    );
    const fit = all[offer(families, familyOptions, choice.family)];
    const title = `${nameOf(fit.family)} fit of ${fileName}${mode ? `, for ${mode} alone` : ""}`;
    // A compound has no paper of its own.
    const chart = probabilityPlot(
      fit.probability_plot ? fit : fits[0],
      fit.probability_plot ? null : fit,
      answer,
    );
    fill(
      detail,
      element("p", { class: "paper-only" }, `The ${title}.`),
      (fit.message || mode) && element("p", {}, fit.message ?? summary),
      beside(fitFigures(fit, answer.confidence), chart),
      Object.keys(fit.effects ?? {}).length > 0 &&
        new Table("Effects", EFFECT_COLUMNS).show(Object.entries(fit.effects)),
      fit.distribution && carryButtons(fit, { answer, mode, title, warnings }, carry),
    );
    fill(comparison, new Table("Families", FAMILY_COLUMNS, { isMarked: (one) => one === fit }).show(fits));
  }

  show();
  return [card("Probability plot", [modes, families], detail), card("Families compared", null, comparison)];
}

function fitFigures(fit, confidence) {
  const percent = (share) => `${number(100 * share, 3)}%`;
  const bounds = ({ low, high }, show = (time) => number(time, 3)) =>
    low != null && `${percent(confidence)} bounds: ${range(low, high, show)}`;
  return figures(
    ...fit.percentiles.map((one) => [
      `${number(one.percent)}% have failed by`,
      one.time == null && fit.share < 1 ? "Never" : number(one.time, 3),
      bounds(one),
    ]),
    ...fit.survival_at.map((one) => [
      `Still working at ${number(one.time)}`,
      percent(one.survival),
      bounds(one, percent),
    ]),
    "mean" in fit && [
      "Mean life",
      number(fit.mean, 3),
      fit.mean_beyond_data > 0.1 && `${percent(fit.mean_beyond_data)} of it is extrapolated`,
    ],
  );
}

/** A `compound` fit, if there is one, is drawn beside the family's own line. */
function probabilityPlot({ family, probability_plot: paper }, compound, { confidence, report }) {
  const drawn = [...paper.points, ...paper.line];
  if (paper.line.length < 2) return null;
  const extent = (name) => [Math.min, Math.max].map((end) => end(...drawn.map((point) => point[name])));
  const [[earliest, latest], [low, high]] = [extent("time"), extent("height")];
  const rulings = new Map(paper.rulings.map(({ height, percent }) => [height, `${number(percent)}%`]));
  const margin = 0.03 * (high - low);
  const band = [
    ...paper.line.map((point) => [point.low || earliest / 100, point.height]),
    ...paper.line.map((point) => [point.high ?? latest * 100, point.height]).reverse(),
  ];
  return plot({
    label: `The failures and the fit on ${words(family)} paper, where a good fit puts them on its line`,
    x: logarithmic(earliest / 1.3, latest * 1.3, {
      title: report.time_unit
        ? `Age in ${report.time_unit}`
        : `Age, from the column “${report.columns.time}”`,
    }),
    y: {
      low: low - margin,
      high: high + margin,
      ticks: [...rulings.keys()].filter((height) => height >= low - margin && height <= high + margin),
      show: (height) => rulings.get(height),
      title: "Share failed",
    },
    height: 340,
    marks: [
      !compound && area(band, { name: `${number(100 * confidence)}% bounds` }),
      line(
        paper.line.map(({ time, height }) => [time, height]),
        { name: words(family), tone: compound ? "faint dashed" : "main" },
      ),
      compound?.line.length > 1 &&
        line(
          compound.line.map(({ time, height }) => [time, height]),
          { name: nameOf(compound.family) },
        ),
      paper.points.length > 0 &&
        dots(
          paper.points.map(({ time, height, percent }) => [
            time,
            height,
            `${number(percent, 3)}% by ${number(time)}`,
          ]),
          { name: "Failures", tone: "dark" },
        ),
    ],
  });
}

const FAMILY_COLUMNS = [
  { title: "Family", show: (fit) => words(fit.family) },
  { title: "Parameters (confidence interval)", show: parameters },
  numeric("Mean life", (fit) => number(fit.mean, 3)),
  numeric("Share of the evidence", (fit) => `${(100 * fit.weight).toFixed(1)}%`),
];

const factor = (effect) => number(Math.exp(effect), 3);
const EFFECT_COLUMNS = [
  { title: "Covariate", show: ([name]) => name },
  numeric("Each unit multiplies life by", ([, { estimate }]) => factor(estimate)),
  numeric("Bounds", ([, { low, high }]) => range(low, high, factor)),
];
