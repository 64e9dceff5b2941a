import { dict, HttpError, percentDecode } from "@wirebin/core";
import type { Operation } from "../load/model.ts";
import { splitPathKey } from "../load/paths.ts";
import { ANY_VALUE } from "../load/servers.ts";
import { nearestOperation } from "./nearest.ts";

export interface Match {
  readonly operation: Operation;
  /** The values of the path parameters, still percent-encoded. */
  readonly path: Readonly<Record<string, string>>;
}

type SegmentReader = (sent: string, values: Record<string, string>) => boolean;

interface Route {
  readonly operation: Operation;
  /** Among routes of one rank, those without a base path come first, and then the contract's order holds. */
  readonly order: number;
  /** The lower, the more literal. Routes of one rank fit a request equally. */
  readonly rank: string;
  readonly segments: readonly string[];
}

/** The routes as a tree of their segments, in which all segments with a parameter share one branch. */
interface Branch {
  readonly routes: Route[];
  readonly next: Map<string, Branch>;
}

/** The key of that branch. No segment has a slash. */
const TEMPLATED = "/";

/**
 * Gives a function that finds the operations that best fit a method and a path, or
 * throws a 404 or a 405.
 */
export function operationMatcher(
  operations: readonly Operation[],
): (method: string, path: string) => Match[] {
  const bareSchema = operations.find(({ path }) => path === "*");
  if (bareSchema) return () => [{ operation: bareSchema, path: dict() }];
  const root: Branch = { routes: [], next: new Map() };
  const readers = new Map<string, SegmentReader>();
  for (const route of operations.flatMap(routesOf)) {
    let branch = root;
    for (const segment of route.segments) {
      const key = segment.includes("{") ? TEMPLATED : segment;
      if (key === TEMPLATED && !readers.has(segment)) readers.set(segment, segmentReader(segment));
      const next = branch.next.get(key) ?? { routes: [], next: new Map() };
      branch.next.set(key, next);
      branch = next;
    }
    branch.routes.push(route);
  }

  return (method, path) => {
    const sent = (path || "/").split("/");
    const fitting = routesAt(root, sent).flatMap((route) => {
      const values = dict<string>();
      const fits = route.segments.every(
        (each, index) => readers.get(each)?.(sent[index] ?? "", values) ?? true,
      );
      return fits ? [{ ...route, path: values }] : [];
    });
    const has = (name: string): boolean => fitting.some(({ operation }) => operation.method === name);
    const wanted = method === "HEAD" && !has("HEAD") ? "GET" : method;
    const usable = fitting.filter(
      ({ operation }) => operation.method === wanted || operation.method === "ANY",
    );
    const best = usable.filter(({ rank }) => rank === usable[0]?.rank);
    const exact = best.filter(({ operation }) => operation.method === wanted);
    // An operation may fit through several of its base paths.
    const distinct = new Map<Operation, Match>();
    for (const each of exact.length > 0 ? exact : best)
      if (!distinct.has(each.operation)) distinct.set(each.operation, each);
    if (distinct.size > 0) return [...distinct.values()];
    if (fitting.length === 0) {
      const nearest = nearestOperation(operations, method, sent.map(percentDecode));
      const hint = nearest ? `; the nearest is ${describe(nearest)}` : "";
      throw new HttpError(404, `The contract has no operation at ${path || "/"}${hint}`);
    }
    const allow = [...new Set(fitting.map(({ operation }) => operation.method))].join(", ");
    throw new HttpError(405, `The contract has no ${method} at ${path || "/"}; it has ${allow}`, {
      headers: { allow },
    });
  };
}

function routesOf(operation: Operation, index: number, all: readonly Operation[]): Route[] {
  // A key with a suffix is also served whole, percent-encoded, which picks that one operation.
  const paths = new Set([splitPathKey(operation.path).template, operation.path]);
  return [...paths].flatMap((path) =>
    ["", ...operation.basePaths].flatMap((base) =>
      // The path `/` is also reached at the base path itself.
      (base && path === "/" ? [base, `${base}/`] : [base + path]).map((template) => {
        const segments = template.split("/");
        const order = base ? all.length + index : index;
        return { operation, order, segments, rank: segments.map(segmentRank).join("") };
      }),
    ),
  );
}

/** The routes whose literal segments are those sent, by rank and order. */
function routesAt(root: Branch, sent: readonly string[]): Route[] {
  let branches = [root];
  for (const segment of sent) {
    const keys = [...new Set([segment, percentDecode(segment), TEMPLATED])];
    branches = branches.flatMap(({ next }) => keys.flatMap((key) => next.get(key) ?? []));
    if (branches.length === 0) break;
  }
  const routes = branches.flatMap((branch) => branch.routes);
  return routes.sort((a, b) => (a.rank === b.rank ? a.order - b.order : a.rank < b.rank ? -1 : 1));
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
function segmentReader(template: string): SegmentReader {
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
