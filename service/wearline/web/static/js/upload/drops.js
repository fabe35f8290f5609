// Files dropped anywhere on the page: one that missed its zone would otherwise leave the page for the file.

import { button, byId, element } from "../dom.js";

/** `currentForm()` gives the UploadForm that a drop is for. */
export function acceptDrops(currentForm) {
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      const form = currentForm();
      const slots = Object.values(form.slots);
      // A miss goes to the first slot only if it replaces nothing there.
      const target =
        slots.find(({ zone }) => event.composedPath().includes(zone)) ?? (!slots[0].isFilled && slots[0]);
      for (const slot of slots) slot.zone.classList.toggle("over", slot === target && type === "dragover");
      if (type === "drop") place([...event.dataTransfer.files], target, form);
    });
  }
}

function place(files, slot, form) {
  if (byId(form.name).hidden) byId(`${form.name}-tab`).click();
  form.say();
  if (!slot) {
    const use = (one) => button(`Use it as the ${one.noun}`, () => place(files, one, form));
    const question = element("span", {}, `What is ${files.map((file) => file.name).join(", ")}?`);
    form.say("info", question, Object.values(form.slots).map(use));
  } else if (files.length > 1 && !slot.multiple) form.say("bad", `Drop one file as the ${slot.noun}.`);
  else slot.take(files);
}
