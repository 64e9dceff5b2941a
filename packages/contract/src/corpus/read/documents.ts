import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parse as parseYaml } from "yaml";
import { type Fields, fields, isObject } from "../json.ts";

/** Where an object with a reference stands. */
interface Place {
  readonly file: string;
  /** The file's URL, or that of the nearest `$id`. */
  readonly base: string;
  /** The nearest schema around it that has `$recursiveAnchor`. */
  readonly recursiveAnchor?: Fields;
}

const REFERRING = ["$ref", "$recursiveRef", "discriminator"];
const MAX_HOPS = 100;

/** Reads JSON or YAML. */
export function parseText(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    return parseYaml(text, { merge: true, uniqueKeys: false, maxAliasCount: -1, logLevel: "error" });
  }
}

/** A contract's main file, and the local files that its references lead to. */
export class Documents {
  readonly root: Fields;
  /** From OpenAPI 3.1 on, schemas are JSON Schema 2020-12: `$id` counts, and so do the siblings of a `$ref`. */
  readonly hasModernSchemas: boolean;
  /** Files, `$id`s and anchors, by URL. */
  private readonly resources = new Map<string, unknown>();
  private readonly places = new WeakMap<object, Place>();

  constructor(file: string, root: Fields) {
    this.root = root;
    this.hasModernSchemas = /^3\.[1-9]/.test(String(root.openapi));
    this.add(pathToFileURL(file).href, root);
  }

  /** What a reference that is written in `holder` points at. Undefined if that is nothing. */
  resolve(holder: Fields, reference: unknown = holder.$ref): unknown {
    const place = this.places.get(holder);
    if (!place || typeof reference !== "string") return undefined;
    return this.find(reference, place.base) ?? this.find(reference, place.file);
  }

  /** What a schema's `$recursiveRef` points at, unless another schema extends that one. */
  recursiveTarget(holder: Fields): Fields | undefined {
    return this.places.get(holder)?.recursiveAnchor;
  }

  /** The object at the end of a chain of references. Empty if the chain is broken. */
  follow(start: unknown): Fields {
    let object = fields(start);
    for (let hops = 0; typeof object.$ref === "string"; hops++)
      object = hops < MAX_HOPS ? fields(this.resolve(object)) : {};
    return object;
  }

  /** The schemas that the main file has names for. */
  get namedSchemas(): Fields {
    return fields(this.root.definitions ?? fields(this.root.components).schemas);
  }

  private find(reference: string, base: string): unknown {
    const [address = "", fragment = ""] = reference.split(/#(.*)/s);
    const url = address === "" ? base : URL.parse(address, base)?.href;
    if (url === undefined) return undefined;
    if (!this.resources.has(url) && url.startsWith("file:")) this.add(url, readIfPossible(url));
    if (fragment !== "" && !fragment.startsWith("/")) return this.resources.get(`${url}#${fragment}`);
    let value = this.resources.get(url);
    for (const step of fragment.split("/").slice(1)) {
      const key = percentDecoded(step).replaceAll("~1", "/").replaceAll("~0", "~");
      value = Object.hasOwn(Object(value), key) ? (value as Fields)[key] : undefined;
    }
    return value;
  }

  private add(file: string, document: unknown): void {
    this.resources.set(file, document);
    // YAML's aliases make one object appear in several places.
    const seen = new Set<object>();
    const visit = (value: unknown, outer: Place): void => {
      if (typeof value !== "object" || value === null || seen.has(value)) return;
      seen.add(value);
      const place = isObject(value) ? this.register(value, outer) : outer;
      for (const member of Object.values(value)) visit(member, place);
    };
    visit(document, { file, base: file });
  }

  private register(object: Fields, outer: Place): Place {
    let place = outer;
    if (this.hasModernSchemas) {
      const id = typeof object.$id === "string" ? URL.parse(object.$id, outer.base)?.href : undefined;
      if (id !== undefined && !id.includes("#")) {
        place = { ...place, base: id };
        this.resources.set(id, object);
      }
      if (typeof object.$anchor === "string") this.resources.set(`${place.base}#${object.$anchor}`, object);
    }
    if (object.$recursiveAnchor === true) place = { ...place, recursiveAnchor: object };
    if (REFERRING.some((keyword) => keyword in object)) this.places.set(object, place);
    return place;
  }
}

function readIfPossible(url: string): unknown {
  try {
    return parseText(readFileSync(new URL(url), "utf8"));
  } catch {
    return undefined;
  }
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
