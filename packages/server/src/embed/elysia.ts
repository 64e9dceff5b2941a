// Published as `wirebin/elysia`.
import type { AnyElysia } from "elysia";
import { pathsServed } from "../assemble.ts";
import { type ElysiaPlugin, type ElysiaRoute, elysiaPlugin } from "./elysia-plugin.ts";
import { EmbeddedApp } from "./embedded-app.ts";
import type { EmbedOptions, Lifecycle } from "./types.ts";

export type { ElysiaPlugin, EmbedOptions, Lifecycle };

/** Elysia tries a host's `GET /*` before a pattern of ours for `ALL`, so the usual methods are named too. */
const NAMED_METHODS = ["ALL", "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** An Elysia plugin that mounts wirebin's endpoints. Every other path remains the host's. */
export function wirebin(options: EmbedOptions = {}): ElysiaPlugin & Lifecycle {
  const embedded = new EmbeddedApp("elysia", options);
  const { prefix = "" } = embedded.settings;
  const patterns = pathsServed(embedded.settings, embedded.extras).map((path) => toPattern(prefix + path));
  const routes = [...new Set(patterns)].map(
    (pattern): ElysiaRoute => ({
      pattern: pattern || "/",
      // Without a prefix of our own, naming a method could replace a route of the host's.
      methods: prefix && /[:*]/.test(pattern) ? NAMED_METHODS : undefined,
      handle: ({ request, route, server }) => embedded.answer(request, server, mountPath(route, pattern)),
    }),
  );
  const stop = (): Promise<void> => embedded.stop();
  const plugin = <Host extends AnyElysia>(host: Host): Host => {
    host.onStop(stop);
    return elysiaPlugin(routes, { ownsHost: false })(host);
  };
  return Object.assign(plugin, { ready: () => embedded.ready(), stop });
}

/** Names parameters by position, because Elysia refuses two names for one place. */
function toPattern(path: string): string {
  const segments = path.replace(/\/$/, "").split("/");
  return segments.map((segment, at) => (segment[0] === ":" ? `:p${at}` : segment)).join("/");
}

/** What the host has put before one of our patterns. */
function mountPath(matched: string, pattern: string): string {
  const whole = matched.replace(/\/$/, "");
  return whole.slice(0, whole.length - pattern.length).replace(/^(?=[^/])/, "/");
}
