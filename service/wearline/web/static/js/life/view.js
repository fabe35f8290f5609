// "Fit life data": from a table of lives to a distribution, which a policy can then use.

import { byId } from "../dom.js";
import { remember } from "../memory.js";
import { examplesOf } from "../spec.js";
import { columnsEditor } from "../upload/columns.js";
import { UploadForm } from "../upload/form.js";
import { FileSlot } from "../upload/slot.js";
import { Upload } from "../upload/upload.js";
import { atEditor } from "./at.js";
import { CHOICE, resultCards } from "./result.js";

const PATH = "/v1/fits/lifetime/upload";
const PLACES = {
  "life-questions": ["percents", "ages", "confidence"],
  "life-model": ["families", "also", "shape", "covariates", "labels", "at"],
  "life-columns": ["columns"],
};
const COLUMNS = {
  title: "Columns of the table",
  meanings: {
    time: "The age at failure, or when last seen working.",
    failed: "Whether it failed, or still works.",
    after: "The last age at which a failed unit was seen working.",
    entry: "The age at which its record began.",
    count: "How many units the row stands for.",
    mode: "How it failed.",
    installed_at: "With a date of failure or removal, instead of an age.",
  },
};

/** `carry(modelName, {request, note, warnings})` opens a model with a fit in it. */
export async function startLife(carry) {
  const file = new FileSlot({
    label: "Table",
    prompt: "Drop a table of lives here",
    help: "CSV, TSV or XLSX. The service keeps no copy.",
    onChange: fitAnew,
    onExample() {
      file.set([example()], "The example: 20 made-up bearings");
      fitAnew();
    },
  });
  const covariates = () => Object.values(form.values(["covariates", "labels"])).flat();
  const special = {
    columns: (schema, place) => columnsEditor(schema, place, COLUMNS),
    at: (_, place) => atEditor(place, covariates),
  };
  const form = new UploadForm("life", [PATH], { slots: { file }, places: PLACES, special });
  const upload = new Upload({ name: "life", noun: "fit", working: "Fitting", form, path: PATH, show });

  /** Another table is of other parts, with columns of its own. */
  function fitAnew() {
    form.set({}, ["columns", "covariates", "labels", "at", "shape", ...form.readingOptions]);
    form.offer("at", []);
    remember(CHOICE);
    upload.clear();
    byId("life-welcome").hidden = file.isFilled;
    if (file.isFilled) upload.run({ asked: false });
  }

  function show(answer, context) {
    form.offer("columns", answer.report.headers, answer.report.columns);
    form.offer("at", answer.covariates);
    return resultCards(answer, context, carry);
  }

  form.node.addEventListener("submit", (event) => {
    event.preventDefault();
    upload.run();
  });
  await form.restore();
  if (file.isFilled) upload.run({ asked: false });
  return form;
}

/** The API's own example, as a table. */
function example() {
  const [{ value }] = Object.values(examplesOf("/v1/fits/lifetime"));
  const row = ({ time, failed = true, count = 1 }) => `${time},${failed ? "failed" : "running"},${count}\n`;
  return new File(["hours,state,count\n", ...value.observations.map(row)], "bearings.csv");
}
