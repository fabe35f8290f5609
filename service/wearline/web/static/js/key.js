// The API key. It lives in this variable and in no storage.

import { byId } from "./dom.js";

let key = "";
let declined = false;
const listeners = [];

export const apiKey = () => key;

export function onKeyChange(listener) {
  listeners.push(listener);
}

/** The tick is for a key that the service has taken, not for one that was only typed. */
export function noteKeyAccepted(accepted) {
  if (key) byId("key-open").textContent = accepted ? "API key ✓" : "API key refused";
}

export function askForKey(reason = "Needed only if whoever runs this service has set keys.") {
  byId("key-reason").textContent = reason;
  if (!byId("key-dialog").open) byId("key-dialog").showModal();
}

export const refusalReason = () =>
  key
    ? "The service did not accept that key."
    : "This service needs an API key. Ask whoever runs it for one.";

/** After a 401. Someone who has closed the dialog is not interrupted by it at every edit. */
export function offerKey() {
  if (!declined) askForKey(refusalReason());
}

export function startKeyDialog() {
  const dialog = byId("key-dialog");
  const decline = () => {
    declined = true;
    byId("key").value = "";
    dialog.close();
  };
  byId("key-open").addEventListener("click", () => askForKey());
  byId("key-cancel").addEventListener("click", decline);
  dialog.addEventListener("cancel", decline);
  byId("key-form").addEventListener("submit", (event) => {
    event.preventDefault();
    key = byId("key").value.trim();
    declined = false;
    byId("key").value = "";
    byId("key-open").textContent = "API key";
    dialog.close();
    for (const listener of listeners) listener();
  });
}
