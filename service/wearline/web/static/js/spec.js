// The service's OpenAPI document, from which the forms are built.

import { callForJson } from "./api.js";
import { element } from "./dom.js";
import { words } from "./format.js";

const FIELD_NAME = /`([a-z_]+)`|(?<![\w'"-])[a-z]+(?:_[a-z]+)+(?![\w'"-])/g;

let spec;
let fieldNames;

export async function loadSpec() {
  spec = await callForJson("openapi.json");
  const schemas = Object.values(spec.components.schemas);
  fieldNames = new Set(schemas.flatMap((schema) => Object.keys(schema.properties ?? {})));
}

/** A schema with its reference followed and "or null" taken off. "A name or several" is a list of names. */
export function resolve({ $ref, anyOf, ...own }) {
  const inner = $ref
    ? spec.components.schemas[$ref.split("/").pop()]
    : (anyOf?.find(({ items }) => items?.type === "string") ?? anyOf?.find(({ type }) => type !== "null"));
  return inner ? { ...resolve(inner), ...own } : own;
}

export const formSchema = (path) =>
  resolve(spec.paths[path].post.requestBody.content["multipart/form-data"].schema);

export const examplesOf = (path) => spec.paths[path].post.requestBody.content["application/json"].examples;

/** The operations whose whole request fits in a form. */
export function models() {
  return Object.entries(spec.paths).flatMap(([path, { post }]) => {
    const name = path.match(/^\/v1\/(?:policies\/|(?=forecasts|schedules))([^/]+)$/)?.[1];
    if (!name) return [];
    const { schema, examples = {} } = post.requestBody.content["application/json"];
    return { name, path, title: post.summary, description: post.description, schema, examples };
  });
}

/** The words of a message that may be the API's field names. */
export const namesIn = (message) =>
  [...message.matchAll(FIELD_NAME)].map(([found, ticked]) => ticked ?? found);

/** A message with the API's field names written as their labels. Text that it quotes from a file is kept. */
export function plain(message) {
  return message.replace(FIELD_NAME, (found, ticked) => {
    const name = ticked ?? found;
    return fieldNames?.has(name) ? `“${words(name)}”` : found;
  });
}

/** A schema's description as nodes, with symbols such as C_sp set as subscripts. */
export function described(description = "") {
  const parts = plain(description)
    .replaceAll("`", "")
    .split(/(?<=(?:^|[^\p{L}])\p{L})_([A-Za-z]{1,3})\b/u);
  return parts.map((part, index) => (index % 2 ? element("sub", {}, part) : part));
}
