// What settles a warning, beside it. All of it comes from the warning: the page knows no code.

import { button, element } from "../dom.js";
import { words } from "../format.js";
import { merged, settingsLine } from "../settings.js";
import { namesIn, resolve } from "../spec.js";
import { withoutJson } from "./columns.js";

/** For warnings.js. A tick goes into `form` at once, so that any button sends it. `apply` asks again. */
export function remedies(form, apply) {
  const boxes = new Map(); // each with its request fields; two warnings may have the same
  const before = {};

  function toggle({ target }) {
    const names = Object.keys(boxes.get(target));
    for (const [box, fields] of boxes)
      if (JSON.stringify(fields) === JSON.stringify(boxes.get(target))) box.checked = target.checked;
    for (const name of names) if (!(name in before)) before[name] = form.value(name);
    const ticked = [...boxes].filter(([box]) => box.checked).map(([, fields]) => fields);
    form.set(ticked.reduce(merged, before), names);
  }

  function tick(fields) {
    const box = element("input", { type: "checkbox", onchange: toggle });
    boxes.set(box, fields);
    return element("label", {}, box, settingsLine(fields));
  }

  const checks = form.properties.trust ? resolve(form.properties.trust).items.enum : [];

  function remedyFor({ code, message, remedy }) {
    const named = [...new Set(namesIn(message))];
    const toTrust = checks.filter(
      (check) => [code, ...named].includes(check) && !remedy?.trust?.includes(check),
    );
    const ticks = [remedy ?? [], toTrust.map((check) => ({ trust: [check] }))].flat().map(tick);
    const links = named
      .filter((name) => name !== "trust" && Object.hasOwn(form.properties, name))
      .map((name) => button(`Go to “${words(name)}”`, () => form.focus(name), { class: "link" }));
    const controls = [...ticks, ticks.length > 0 && button("Apply", apply), ...links];
    return controls.some(Boolean) && element("div", { class: "remedy" }, controls);
  }
  return { remedyFor, reword: withoutJson };
}
