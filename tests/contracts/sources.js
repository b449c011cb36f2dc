// Reading the contracts, and the C that they must keep up with.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";

export const read = (path) => readFileSync(path, "utf8");

export const openapi = parse(read("schema/openapi.yaml"));

export function filesUnder(folder, suffix) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => suffix.test(name))
    .map((name) => join(folder, name))
    .sort();
}

// Follows a $ref within openapi.yaml.
export function resolve(node) {
  const path = node.$ref?.split("/").slice(1);
  return path ? path.reduce((parent, name) => parent[name], openapi) : node;
}

export const operations = Object.entries(openapi.paths).flatMap(([path, item]) =>
  Object.entries(item)
    .filter(([method]) => method !== "parameters")
    .map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
      parameters: [...(item.parameters ?? []), ...(operation.parameters ?? [])].map(resolve),
    })),
);

// Each object in a tree, its root included.
export function objectsIn(node) {
  return typeof node === "object" && node ? [node, ...Object.values(node).flatMap(objectsIn)] : [];
}

export const propertyNames = (schemas) =>
  new Set(schemas.flatMap((schema) => Object.keys(schema.properties ?? {})));
