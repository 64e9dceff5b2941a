import { dict, HttpError, percentDecode } from "@wirebin/core";
import type { Operation } from "../load/model.ts";
import { ANY_VALUE } from "../load/servers.ts";
import { nearestOperation } from "./nearest.ts";

export interface Match {
  readonly operation: Operation;
  /** The values of the path parameters, still percent-encoded. */
  readonly path: Readonly<Record<string, string>>;
}

/** Finds the operation for a method and a path, or throws a 404 or a 405. */
export function operationMatcher(operations: readonly Operation[]): (method: string, path: string) => Match {
  const routes = operations
    .flatMap((operation) =>
      ["", ...operation.basePaths].flatMap((base) => {
        // The path `/` is also reached at the base path itself.
        const templates = base && operation.path === "/" ? [base, `${base}/`] : [base + operation.path];
        return templates.map((template) => ({
          operation,
          rank: template.split("/").map(segmentRank).join("") + (base ? "1" : "0"),
          segments: template.split("/").map(segmentReader),
        }));
      }),
    )
    .sort((a, b) => (a.rank < b.rank ? -1 : Number(a.rank > b.rank)));

  return (method, path) => {
    const sent = (path || "/").split("/");
    const matches = routes.flatMap(({ operation, segments }) => {
      if (operation.path !== "*" && segments.length !== sent.length) return [];
      const values = dict<string>();
      const fits = operation.path === "*" || segments.every((read, index) => read(sent[index] ?? "", values));
      return fits ? [{ operation, path: values }] : [];
    });
    const wanted = [method, method === "HEAD" ? "GET" : "ANY", "ANY"];
    const found = wanted
      .map((name) => matches.find(({ operation }) => operation.method === name))
      .find(Boolean);
    if (found) return found;
    if (matches.length === 0) {
      const nearest = nearestOperation(operations, method, sent.map(percentDecode));
      const hint = nearest ? `; the nearest is ${describe(nearest)}` : "";
      throw new HttpError(404, `The contract has no operation at ${path || "/"}${hint}`);
    }
    const allow = [...new Set(matches.map(({ operation }) => operation.method))].join(", ");
    throw new HttpError(405, `The contract has no ${method} at ${path || "/"}; it has ${allow}`, {
      headers: { allow },
    });
  };
}

/** A literal segment goes before a partly templated one, that before a parameter, and that before a server's variable. */
function segmentRank(template: string): number {
  if (template === ANY_VALUE) return 3;
  return /^\{[^{}]*\}$/.test(template) ? 2 : Number(template.includes("{"));
}

function describe({ id, method, path }: Operation): string {
  const route = `${method} ${path}`;
  return id === route ? route : `${route} (${id})`;
}

/** Matches one segment of a template, such as `{name}.{type}`, from its end and without backtracking. */
function segmentReader(template: string): (sent: string, values: Record<string, string>) => boolean {
  const parts = template.split(/\{([^{}]*)\}/);
  const read = (sent: string, values: Record<string, string>, encode: (text: string) => string): boolean => {
    if (parts.length === 1) return sent === template;
    const last = parts.at(-1) as string;
    if (!sent.endsWith(last)) return false;
    let end = sent.length - last.length;
    for (let index = parts.length - 2; index > 0; index -= 2) {
      const before = parts[index - 1] as string;
      const at =
        index === 1 ? (sent.startsWith(before) ? 0 : -1) : sent.lastIndexOf(before, end - before.length - 1);
      if (at === -1 || at + before.length >= end) return false;
      values[parts[index] as string] = encode(sent.slice(at + before.length, end));
      end = at;
    }
    return true;
  };
  // The template's own text may have been sent percent-encoded.
  return (sent, values) =>
    read(sent, values, String) || read(percentDecode(sent), values, (text) => text.replaceAll("%", "%25"));
}
