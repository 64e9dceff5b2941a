import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { readContract } from "./contract.ts";
import { parseText } from "./documents.ts";
import type { Contract } from "./model.ts";

/** Spares most files that are no contract from being parsed. */
const VERSION_FIELD = /\b(openapi|swagger)["']?\s*:\s*["']?[23]/;

/** A file itself, or the JSON and YAML files in and below a folder, in a fixed order. */
export function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && /\.(json|ya?ml)$/i.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}

/** The contract in a file, if it holds one. Throws if it looks like one and cannot be parsed. */
export function contractIn(file: string): Contract | undefined {
  const text = readFileSync(file, "utf8");
  return VERSION_FIELD.test(text) ? readContract(file, parseText(text)) : undefined;
}
