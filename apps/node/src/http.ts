/** Not an `import`, which reads every export and so loads Node's whole `fetch` library at start-up. */
export const http: typeof import("node:http") = process.getBuiltinModule("node:http");
