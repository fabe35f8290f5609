// "Plan my fleet": a log gives a reliability report at once, and a plan when it has a price.

import { call } from "../api.js";
import { button, byId, element } from "../dom.js";
import { Reading } from "../form/field.js";
import { recall, remember } from "../memory.js";
import { reportCards } from "../report/result.js";
import { settingsLine } from "../settings.js";
import { FileSlot } from "../upload/slot.js";
import { Upload } from "../upload/upload.js";
import { PLAN_PATH, PlanForm, REPORT_PATH } from "./form.js";
import { planCards } from "./result.js";
import { openSettings, saveSettings } from "./saved.js";

const EXAMPLE_INPUTS = { replacement_cost: 30000, reward_rate: 300, budget: 90000 };
const PRICES = ["replacement_cost", "replacement_cost_per_size", "group_costs"];

let form, panes;
let lent = recall("lent") ?? {}; // the inputs that the example filled in

export async function startPlan() {
  form = new PlanForm({
    file: new FileSlot({
      label: "Log",
      prompt: "Drop the work orders here",
      help: "CSV, TSV or XLSX. The service keeps no copy.",
      multiple: true,
      onChange: logChanged,
      onExample: tryExample,
    }),
    register: new FileSlot({
      label: "Register",
      prompt: "Asset register, if you have one",
      help: "It adds ages, prices and assets that never failed.",
      onChange: carryOn,
    }),
  });
  const pane = (name, path, working, cardsOf) => {
    const show = (answer, context) => {
      form.showAnswer(answer);
      return cardsOf(answer, { ...context, toPlan: () => turnTo("plan") });
    };
    byId(`${name}-pick`).addEventListener("click", () => turnTo(name));
    return new Upload({ name, noun: name, working, form, path, show });
  };
  panes = {
    report: pane("report", REPORT_PATH, "Reading the log", reportCards),
    plan: pane("plan", PLAN_PATH, "Reading the log and planning", planCards),
  };
  form.node.addEventListener("submit", (event) => {
    event.preventDefault();
    reveal("plan").run();
  });
  byId("plan-save").addEventListener("click", () => saveSettings(form));
  byId("plan-open").addEventListener("change", ({ target }) => open(target));
  byId("plan-clear").addEventListener("click", startOver);

  await form.restore();
  if (form.slots.file.isFilled || form.slots.register.isFilled) carryOn(recall("pane"));
  return form;
}

const hasPrice = () => Object.keys(form.values(PRICES)).length > 0;

function reveal(name) {
  for (const other of Object.keys(panes)) {
    byId(`${other}-pane`).hidden = other !== name;
    byId(`${other}-pick`).setAttribute("aria-pressed", other === name);
  }
  byId("plan-picks").hidden = !form.slots.file.isFilled;
  remember("pane", name);
  return panes[name];
}

function turnTo(name) {
  const pane = reveal(name);
  if (pane.isCurrent) return;
  if (name === "report" || hasPrice() || form.slots.register.isFilled) return pane.run();
  pane.status.pause("Enter what a replacement costs, and any budget.", () => pane.run());
  form.focus("replacement_cost");
}

/** Asks for the most that the inputs allow. */
function carryOn(name = hasPrice() ? "plan" : "report") {
  if (form.slots.file.isFilled) return reveal(name).run({ asked: false });
  reveal("plan");
  for (const pane of Object.values(panes)) pane.clear();
  byId("plan-welcome").hidden = false;
  if (!form.slots.register.isFilled) return;
  // A register with service lives needs no log, but then nothing else shows today's date.
  if (form.value("as_of")) return panes.plan.run({ asked: false });
  const next = "Now drop the log. Or plan by the register's service lives alone.";
  panes.plan.status.pause(next, () => panes.plan.run());
}

function lend(inputs) {
  remember("lent", (lent = inputs));
}

/** The settings stay for next month's log. But the example's figures must not slip into a real plan. */
function logChanged() {
  form.set(
    {},
    Object.keys(lent).filter((name) => form.value(name) === lent[name]),
  );
  lend({});
  mentionReading("The settings are kept.");
  carryOn();
}

/** What was settled about one log, such as the day on which it ends, may be wrong for another. */
function mentionReading(opening) {
  const settled = form.values(["columns", ...form.readingOptions]);
  if (!form.slots.file.isFilled || !Object.keys(settled).length) return form.say();
  const forget = () => {
    form.set({}, Object.keys(settled));
    form.say();
    carryOn();
  };
  const text = `${opening} Check that these suit this log. ${settingsLine(settled)}.`;
  form.say("warn", element("span", {}, text), button("Read it without them", forget));
}

async function open(input) {
  const [file] = input.files;
  input.value = "";
  if (!file || !(await openSettings(form, file))) return;
  lend({});
  if (form.slots.file.isFilled) mentionReading(`${file.name} is open.`);
  else form.say("info", `${file.name} is open. It holds no log, so now choose one.`);
  carryOn();
}

function startOver() {
  if (!confirm("Clear the files and all the settings?")) return;
  for (const slot of Object.values(form.slots)) slot.set([]);
  form.replaceAll({});
  form.say();
  lend({});
  carryOn();
}

async function tryExample() {
  const { status } = reveal("plan");
  const { signal } = status.begin("Loading the example", tryExample);
  try {
    const log = await call("static/work-orders.csv", { accept: "text/csv", signal });
    form.slots.file.set([new File([log], "work-orders.csv")], "The example: a simulated log of 25 pumps");
  } catch (error) {
    if (!signal.aborted) status.fail(error, new Reading(), tryExample);
    return;
  }
  if (!hasPrice()) {
    lend(
      Object.fromEntries(Object.entries(EXAMPLE_INPUTS).filter(([name]) => form.value(name) === undefined)),
    );
    form.set(lent);
  }
  mentionReading("The settings are kept.");
  carryOn();
}
