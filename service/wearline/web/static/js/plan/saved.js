// Save and Open. A saved case is {"wearline": 1, "settings": {…}}: the request's fields, and no log.

import { download } from "../download.js";
import { Reading, clearErrors } from "../form/field.js";
import { words } from "../format.js";
import { holds, isObject } from "../settings.js";

const FORMAT = 1;
const MOST_BYTES = 5e6;

/** A figure that cannot be read is marked, and nothing is saved: the file is for other programs too. */
export function saveSettings(form) {
  const [settings, reading] = [form.values(), new Reading()];
  clearErrors(form.node);
  for (const name of Object.keys(settings)) form.editors[name].read(`/${name}`, reading);
  const [fault] = reading.errors.map(({ pointer, message }) => reading.mark(pointer, message));
  if (fault) {
    form.say("bad", `Nothing was saved. ${fault.label}: ${fault.error}.`);
    return fault.focus();
  }
  const stem = form.slots.file.files[0]?.name.replace(/\.[^.]*$/, "") ?? "wearline";
  const text = `${JSON.stringify({ wearline: FORMAT, settings }, null, 2)}\n`;
  download([text], "application/json", `${stem}-settings.json`);
  form.say();
}

/** Puts all of a file's settings in place of the form's, or none. Returns whether it did. */
export async function openSettings(form, file) {
  const text = file.size > MOST_BYTES ? "" : await file.text().catch(() => "");
  const before = form.values();
  const { settings, problem = putInto(form, settings) } = parsed(text);
  if (problem) {
    if (settings) form.replaceAll(before);
    form.say("bad", `${file.name} was not opened, and your settings are unchanged. ${problem}`);
  }
  return !problem;
}

/** Gives {settings} or {problem}. */
function parsed(text) {
  let saved;
  try {
    saved = JSON.parse(text);
  } catch {
    return { problem: "It is damaged, or is not a file of saved settings." };
  }
  if (Number.isInteger(saved?.wearline) && saved.wearline > FORMAT)
    return {
      problem: `A newer Wearline saved it, in format ${saved.wearline}. This one reads format ${FORMAT}.`,
    };
  if (saved?.wearline !== FORMAT || !isObject(saved.settings))
    return { problem: "It is not a file of settings that Wearline saved." };
  return { settings: saved.settings };
}

/** Returns what is wrong, if the form cannot hold every setting exactly. */
function putInto(form, settings) {
  const unknown = Object.keys(settings).filter((name) => !Object.hasOwn(form.editors, name));
  if (unknown.length)
    return `This Wearline does not know ${unknown.join(", ")}. A newer one may have saved it.`;
  // As in the API, a figure for each year sets the number of years.
  form.replaceAll(Array.isArray(settings.budget) ? { years: settings.budget.length } : {});
  const takes = (name) => {
    try {
      if (settings[name] != null) form.set(settings, [name]);
      return holds(form.value(name), settings[name]);
    } catch {
      return false;
    }
  };
  const damaged = Object.keys(form.editors).filter((name) => !takes(name));
  return damaged.length ? `It is damaged at “${damaged.map(words).join("”, “")}”.` : undefined;
}
