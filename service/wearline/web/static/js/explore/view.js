// "Explore a model": a policy's form, solved again after each edit.

import { callForJson } from "../api.js";
import { card } from "../cards.js";
import { announce, button, byId, element, fill, option } from "../dom.js";
import { downloadButton } from "../download.js";
import { propertiesEditor } from "../form/editors.js";
import { Reading, clearErrors, valueOf } from "../form/field.js";
import { onKeyChange } from "../key.js";
import { described, models } from "../spec.js";
import { Status, notice } from "../status.js";
import { openWarnings } from "../warnings.js";
import { copyCurl, showCurl } from "./curl.js";
import { CARRIED, draftOf, fitOf, keepDraft, keepFit } from "./drafts.js";
import { resultCards } from "./result.js";

const TYPING_PAUSE_MS = 350;

const status = new Status(byId("explore-status"), byId("explore-result"), "answer");
let papers = [];
let policy, editor, timer;

/** Returns the ways in: `open` a policy and an example by name, or `carry` a fit into one. */
export function startExplore() {
  fill(
    byId("policy"),
    models().map(({ name, title }) => option(name, title)),
  );
  byId("policy").addEventListener("change", () => load(byId("policy").value));
  byId("example").addEventListener("change", () => load(policy.name, byId("example").value));
  byId("explore-reset").addEventListener("click", () => loadUnedited(policy.name, byId("example").value));
  byId("model-fields").addEventListener("input", edited);
  byId("explore-form").addEventListener("submit", (event) => event.preventDefault());
  byId("curl-copy").addEventListener("click", copyCurl);
  byId("peek").addEventListener("click", () => {
    byId("explore-outputs").focus({ preventScroll: true });
    byId("explore-outputs").scrollIntoView();
  });
  // Asking for the papers also tries the key.
  onKeyChange(() => Promise.all([loadPapers(), policy && solve()]));

  return {
    open(policyName, exampleName) {
      if (!papers.length) loadPapers();
      const isOpen = policy && policyName === policy.name && exampleName === byId("example").value;
      if (!policy || (policyName && !isOpen)) load(policyName, exampleName);
    },
    carry(name, fit) {
      if (!papers.length) loadPapers();
      keepFit(name, fit);
      load(name, CARRIED);
    },
  };
}

async function loadPapers() {
  // Without a key this fails, as the policy's own request does, which says so.
  papers = await callForJson("v1/models").then(
    ({ models }) => models,
    () => [],
  );
  const firsts = papers.filter((paper) => paper === papers.find(({ source }) => source === paper.source));
  const chip = ({ name, title, route }) =>
    button(title.split(":")[0], () => loadUnedited(route.split("/").pop(), name), { title });
  fill(byId("papers"), firsts.map(chip));
  showSource();
}

function showSource() {
  const example = byId("example").value;
  const paper = papers.find(({ name, route }) => name === example && route === policy.path);
  const isEdited = example !== CARRIED && Boolean(draftOf(policy?.name, example));
  fill(byId("example-hint"), paper && `${paper.source}.`, isEdited && " You have changed its figures.");
  byId("explore-reset").hidden = !isEdited;
}

function loadUnedited(policyName, exampleName) {
  keepDraft(policyName, exampleName);
  load(policyName, exampleName);
}

function load(policyName, exampleName) {
  policy = models().find(({ name }) => name === policyName) ?? models()[0];
  const fit = fitOf(policy.name);
  const examples = { ...(fit && { [CARRIED]: { summary: "Your fit" } }), ...policy.examples };
  const names = Object.keys(examples);
  const chosen = names.includes(exampleName) ? exampleName : names[0];
  byId("policy").value = policy.name;
  fill(byId("policy-hint"), described(policy.description));
  fill(
    byId("example"),
    names.map((name) => option(name, examples[name].summary)),
  );
  byId("example").value = chosen;
  showSource();
  fill(
    byId("explore-fit"),
    chosen === CARRIED && card("Your fit", null, element("p", {}, fit.note), openWarnings(fit.warnings)),
  );
  editor = propertiesEditor(policy.schema, draftOf(policy.name, chosen) ?? examples[chosen].value);
  fill(byId("model-fields"), editor.node);
  byId("explore-tab").hash = `explore/${policy.name}/${chosen}`;
  history.replaceState(null, "", byId("explore-tab").href);
  status.clear();
  const missing = [...editor.node.querySelectorAll("input[aria-required]")].find(
    (box) => !box.value && !box.closest("[hidden]"),
  );
  if (chosen !== CARRIED || !missing) return solve();
  clearTimeout(timer);
  status.outdate(notice("info", "Now enter the costs."));
  byId("peek-text").textContent = "Now enter the costs.";
  showCurl();
  missing.focus();
}

function edited() {
  keepDraft(policy.name, byId("example").value, valueOf(editor));
  showSource();
  status.outdate(notice("busy", "Updating…"));
  byId("peek-text").textContent = "Updating…";
  byId("curl-card").inert = true;
  clearTimeout(timer);
  timer = setTimeout(solve, TYPING_PAUSE_MS);
}

async function solve() {
  clearTimeout(timer);
  clearErrors(byId("explore-form"));
  const reading = new Reading();
  const body = editor.read("", reading);
  const { signal, onProgress } = status.begin("Solving", solve);
  byId("peek-text").textContent = "Solving…";
  byId("curl-card").inert = false;
  showCurl(policy.path, body);
  try {
    reading.throwIfRefused();
    const answer = await callForJson(policy.path, { body, signal, onProgress });
    const chart = { path: policy.path, body, accept: "image/svg+xml", fileName: `${policy.name}.svg` };
    status.succeed(resultCards(policy.name, answer, downloadButton("Download the chart", chart)));
    byId("peek-text").textContent = answer.summary;
    announce(answer.summary);
  } catch (error) {
    if (signal.aborted) return;
    status.fail(error, reading, solve);
    byId("peek-text").textContent = "No answer yet: see why";
    showCurl();
  }
}
