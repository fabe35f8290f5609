// A policy's cost rate against its choice.

import { valleyAxis } from "../charts/costs.js";
import { dots, flag, level, line } from "../charts/marks.js";
import { plot } from "../charts/plot.js";
import { fromZero, linear } from "../charts/scales.js";
import { number } from "../format.js";

const TONES = ["main", "dark dashed", "rose", "violet dashed", "mark", "faint"];
const MOST_DOTS = 40;

/** What the curve's x is, and the words for the optimum on it. */
export function choiceOf(answer, policyName) {
  // This optimum is no minimum: it is where the old design's rising cost meets that of the new.
  if (answer.new_cost_rate != null)
    return {
      title: "Failures so far",
      curve: "Old design",
      mark: (n) => (n ? `change after failure ${n}` : "change now"),
    };
  const [point = {}] = (answer.strategies?.[0] ?? answer).curve;
  const title =
    policyName === "failure-finding" ? "Test every" : "n" in point ? "Replace at failure" : "Replace at age";
  return { title, curve: "Cost rate", mark: (at) => `best: ${number(at)}` };
}

/** Tests that are timed for an availability alone cost nothing at any interval. */
export const hasNoCosts = ({ curve = [] }) =>
  curve.length > 0 && curve.every((point) => point.cost_rate === 0 && "availability" in point);

export function availabilityChart({ curve, optimum }, choice) {
  const points = curve.map(({ time, availability }) => [time, 100 * availability]);
  return plot({
    label: "The availability at each interval. The table below gives its figures.",
    x: linear(0, curve.at(-1).time, { title: choice.title, round: false, count: 8 }),
    y: linear(Math.min(...points.map(([, share]) => share)), 100, {
      title: "Availability, %",
      show: (at) => number(at, 8),
    }),
    height: 360,
    marks: [
      line(points),
      optimum && flag(optimum.time, 100 * optimum.availability, choice.mark(optimum.time)),
    ],
  });
}

export function costChart(answer, choice) {
  const curves = answer.strategies ?? [answer];
  const points = curves.flatMap(({ curve }) => curve);
  const rates = points.map((point) => point.cost_rate).filter((rate) => rate != null);
  if (rates.length < 2) return null;
  const isCount = "n" in points[0];
  const isStepped = isCount || "marginal_cost" in points[0];
  const place = (point) => (isCount ? point.n : point.time);
  const series = (curve, name = "cost_rate") => curve.map((point) => [place(point), point[name]]);
  const { optimum } = curves.find(({ name }) => name === answer.best) ?? {};
  const x = linear(0, Math.max(...points.map(place)) * 1.02, {
    title: choice.title,
    round: false,
    least: isStepped ? 1 : 0,
    count: 8,
  });
  const dips = points.map((point) => point.marginal_cost).filter((cost) => cost < Math.min(...rates));
  const axis = { title: "Cost per unit of time" };
  const y =
    answer.new_cost_rate == null
      ? valleyAxis([...rates, ...dips], axis)
      : fromZero([2 * answer.new_cost_rate, rates[0]], axis);
  const reference = (rate, name, tone) =>
    rate != null && rate >= y.low && rate <= y.high && level(rate, { name, tone });
  return plot({
    label: "The cost rate of each choice. The table below gives its figures.",
    x,
    y,
    height: 360,
    marks: [
      reference(answer.limit_cost_rate, "With no limit", "faint dashed"),
      reference(answer.new_cost_rate, "New design", "rose dashed"),
      "marginal_cost" in points[0] &&
        line(series(points, "marginal_cost"), { name: "Cost of that last period", tone: "dark dashed" }),
      curves.map(({ curve, name }, at) =>
        line(series(curve), { name: name ?? choice.curve, tone: TONES[at % TONES.length] }),
      ),
      isStepped && points.length <= MOST_DOTS && dots(series(points), { radius: 3 }),
      optimum &&
        place(optimum) != null &&
        flag(place(optimum), optimum.cost_rate, choice.mark(place(optimum))),
    ],
  });
}
