// Loads the spec, then shows the view that the address names: #advise or #explore/POLICY/EXAMPLE.

import { startAdvise } from "./advise/view.js";
import { button, byId, element, fill } from "./dom.js";
import { startExplore } from "./explore/view.js";
import { startKeyDialog } from "./key.js";
import { loadSpec } from "./spec.js";
import { notice } from "./status.js";

function route(openExplore) {
  const [first, ...rest] = location.hash.slice(1).split("/");
  const current = first === "explore" ? "explore" : "advise";
  for (const view of ["advise", "explore"]) {
    byId(view).hidden = view !== current;
    byId(`${view}-tab`).setAttribute("aria-current", view === current ? "page" : "false");
  }
  document.title = `${byId(`${current}-tab`).textContent} · Wearline`;
  if (current === "explore") openExplore(...rest);
}

async function start() {
  try {
    await loadSpec();
  } catch (error) {
    const text = element("span", {}, `The workbench cannot start. ${error.message}`);
    return fill(byId("start-problem"), notice("bad", text, button("Try again", start)));
  }
  fill(byId("start-problem"));
  startAdvise();
  const openExplore = startExplore();
  addEventListener("hashchange", () => route(openExplore));
  route(openExplore);
}

startKeyDialog();
start();
