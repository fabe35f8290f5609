// Loads the spec, then shows the view that the address names: #plan, #life or #explore/MODEL/EXAMPLE.

import { button, byId, element, fill } from "./dom.js";
import { startExplore } from "./explore/view.js";
import { startKeyDialog } from "./key.js";
import { startLife } from "./life/view.js";
import { startPlan } from "./plan/view.js";
import { startPrinting } from "./print.js";
import { loadSpec } from "./spec.js";
import { notice } from "./status.js";
import { acceptDrops } from "./upload/drops.js";

const VIEWS = ["plan", "life", "explore"];

function showView(current) {
  for (const view of VIEWS) {
    byId(view).hidden = view !== current;
    byId(`${view}-tab`).setAttribute("aria-current", view === current ? "page" : "false");
  }
  document.title = `${byId(`${current}-tab`).textContent} · Wearline`;
}

function route(explore) {
  const [first, ...rest] = location.hash.slice(1).split("/");
  showView(VIEWS.includes(first) ? first : "plan");
  if (first === "explore") explore.open(...rest);
}

async function start() {
  try {
    await loadSpec();
  } catch (error) {
    const text = element("span", {}, `The workbench cannot start. ${error.message}`);
    return fill(byId("start-problem"), notice("bad", text, button("Try again", start)));
  }
  fill(byId("start-problem"));
  const explore = startExplore();
  const carry = (...fit) => {
    history.pushState(null, "", "#explore");
    showView("explore");
    explore.carry(...fit);
  };
  const [plan, life] = await Promise.all([startPlan(), startLife(carry)]);
  acceptDrops(() => (byId("life").hidden ? plan : life));
  addEventListener("hashchange", () => route(explore));
  route(explore);
}

startKeyDialog();
startPrinting();
start();
