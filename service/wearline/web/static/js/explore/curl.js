// The request as a command for a POSIX shell.

import { urlOf } from "../api.js";
import { byId } from "../dom.js";
import { apiKey } from "../key.js";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Shows the command, or hides it if there is no request. The key is named, never spelled out. */
export function showCurl(path, request) {
  byId("curl-card").hidden = !request;
  byId("curl-copied").textContent = "";
  if (!request) return;
  const lines = [
    `curl -sS ${quoted(urlOf(path))}`,
    "-H 'Content-Type: application/json'",
    apiKey() && '-H "X-API-Key: $WEARLINE_API_KEY"',
    `--data-binary ${quoted(JSON.stringify(request, null, 2))}`,
  ];
  byId("curl").textContent = lines.filter(Boolean).join(" \\\n  ");
}

export async function copyCurl() {
  let copied = true;
  try {
    await navigator.clipboard.writeText(byId("curl").textContent);
  } catch {
    // Pages on plain http have no navigator.clipboard.
    byId("curl-panel").open = true;
    getSelection().selectAllChildren(byId("curl"));
    copied = document.execCommand("copy");
  }
  const done = apiKey() ? "Copied. Set WEARLINE_API_KEY before you run it." : "Copied.";
  byId("curl-copied").textContent = copied ? done : "The command is selected: press Ctrl+C.";
}
