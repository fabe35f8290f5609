// What the user has made of each model: edits to an example, and fits carried from life data.

import { recall, remember } from "../memory.js";

export const CARRIED = "your-fit";

const drafts = recall("drafts") ?? {}; // requests, by MODEL/EXAMPLE
const fits = recall("fits") ?? {}; // {request, defaults, note, warnings}, by MODEL

export const draftOf = (model, example) => drafts[`${model}/${example}`];

export const fitOf = (model) => fits[model];

/** With no request, the edits are dropped. */
export function keepDraft(model, example, request) {
  drafts[`${model}/${example}`] = request;
  remember("drafts", drafts);
}

/** A later fit takes the place of an earlier one, and keeps the costs and times that were entered for it. */
export function keepFit(model, fit) {
  const entered = draftOf(model, CARRIED) ?? {};
  const earlier = ({ id }) => entered.assets?.find((asset) => asset.id === id) ?? entered.assets?.[0];
  const assets = fit.request.assets && {
    assets: fit.request.assets.map((asset) => ({ ...earlier(asset), ...asset })),
  };
  fits[model] = fit;
  remember("fits", fits);
  keepDraft(model, CARRIED, { ...fit.defaults, ...entered, ...fit.request, ...assets });
}
