// Several operations may fit a request equally: `/a` and `/a#b`, or `/{id}` and `/{name}`. The request passes if
// one of them accepts it. Otherwise it gets the verdict of the one that was most likely meant.
import { HttpError, type HttpRequest, NO_BYTES, percentDecode, valuesOf } from "@wirebin/core";
import type { Contract } from "../load/contract.ts";
import type { Operation, Scheme } from "../load/model.ts";
import { splitPathKey } from "../load/paths.ts";
import { authorize, type Verifier } from "./guard.ts";
import type { Match } from "./match.ts";
import { checkRequest } from "./values.ts";

/** What an operation makes of a request: its checked values and issues, or why it did not get that far. */
export type Verdict = { readonly operation: Operation } & (
  | Awaited<ReturnType<typeof checkRequest>>
  | { readonly error: HttpError; readonly isGuard: boolean }
);

type Rules = Pick<Contract, "validator"> & { readonly verifiers: ReadonlyMap<Scheme, Verifier> };

/** An RPC service has hundreds of operations at one path. Past this many, one must accept the parameters to get the body. */
const MAX_FULL_CHECKS = 8;
const MORE_THAN_ANY_ISSUES = 2 ** 32;
const EVER_EARLIER_REFUSALS = [400, 415, 403, 401];

/** The verdict of the first operation that accepts the request, or else of the closest. */
export async function judge(request: HttpRequest, matches: readonly Match[], rules: Rules): Promise<Verdict> {
  if (matches.length === 1) return verdictOf(request, matches[0] as Match, rules);
  const ranked = matches
    .map((match) => ({ match, fit: suffixFit(request, match.operation) }))
    .sort((a, b) => b.fit - a.fit);
  const refusals: { verdict: Verdict; fit: number }[] = [];
  for (const [index, { match, fit }] of ranked.entries()) {
    if (index >= MAX_FULL_CHECKS && !(await acceptsParameters(request, match, rules))) continue;
    const verdict = await verdictOf(request, match, rules);
    if (distance(verdict) === 0) return verdict;
    // A suffix that was not sent may be a mere label, so it does not count against its operation.
    refusals.push({ verdict, fit: Math.max(fit, 0) });
  }
  refusals.sort((a, b) => b.fit - a.fit || distance(a.verdict) - distance(b.verdict));
  return refusals[0]?.verdict as Verdict;
}

async function verdictOf(request: HttpRequest, { operation, path }: Match, rules: Rules): Promise<Verdict> {
  let isGuard = true;
  try {
    await authorize(request, operation.security, rules.verifiers);
    isGuard = false;
    return { operation, ...(await checkRequest(request, operation, path, rules.validator)) };
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    return { operation, error, isGuard };
  }
}

async function acceptsParameters(
  request: HttpRequest,
  { operation, path }: Match,
  rules: Rules,
): Promise<boolean> {
  const bodiless: HttpRequest = Object.assign(Object.create(request), {
    contentTo: async () => ({ content: NO_BYTES }),
  });
  const { issues } = await checkRequest(bodiless, { ...operation, body: undefined }, path, rules.validator);
  return issues.length === 0;
}

/**
 * How well a request has the query or header fields that a path's suffix names, as in `?comp=list` or
 * `#X-Action=Stop`: their number if it has them all, and else -1.
 */
function suffixFit(request: HttpRequest, { path }: Operation): number {
  const fields = splitPathKey(path).suffix.split(/[?#&]/).filter(Boolean);
  const hasAll = fields.every((field) => {
    const [name = "", value] = field.split("=").map(percentDecode);
    const sent = [...valuesOf(request.query[name]), ...valuesOf(request.header(name))];
    return value === undefined || value.includes("{") ? sent.length > 0 : sent.includes(value);
  });
  return hasAll ? fields.length : -1;
}

/** How far an operation is from accepting. One that got as far as issues is closer than any that did not. */
function distance(verdict: Verdict): number {
  if (!("error" in verdict)) return verdict.issues.length;
  return MORE_THAN_ANY_ISSUES + EVER_EARLIER_REFUSALS.indexOf(verdict.error.status);
}
