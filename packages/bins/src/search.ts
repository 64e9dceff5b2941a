import { fitsSearch, type Search, type Searched } from "@wirebin/core";
import { headOf } from "./stored-echo.ts";
import type { Capture } from "./stores/store.ts";

export type Matcher = (capture: Capture) => boolean;

/** Tells the stored captures that fit a search. Undefined if nothing is asked for. */
export function matcher(search: Search): Matcher | undefined {
  const { method, path, header = [] } = search;
  if (method === undefined && path === undefined && header.length === 0) return undefined;
  return ({ echo }) => {
    const head: Searched = JSON.parse(headOf(echo));
    // Older versions stored `sub_path` after the body.
    return fitsSearch(path === undefined || head.sub_path !== undefined ? head : JSON.parse(echo), search);
  };
}
