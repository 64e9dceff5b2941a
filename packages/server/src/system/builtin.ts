/** The modules that take a runtime a noticeable time to load, and that most runs never use. */
interface Builtins {
  "node:crypto": typeof import("node:crypto");
  "node:fs": typeof import("node:fs");
  "node:http2": typeof import("node:http2");
  "node:net": typeof import("node:net");
  "node:os": typeof import("node:os");
  "node:timers": typeof import("node:timers");
  "node:stream": typeof import("node:stream");
  "node:tls": typeof import("node:tls");
  "node:zlib": typeof import("node:zlib");
}

/** Loads one of the runtime's modules on first use. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return process.getBuiltinModule(name) as Builtins[Name];
}
