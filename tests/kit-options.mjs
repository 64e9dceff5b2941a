// Each way to run a program's modules tells of an unknown option, and refuses a near miss.
import assert from "node:assert/strict";
import { createApp, endpoint, start } from "wirebin";
import { wirebin as plugin } from "wirebin/elysia";
import { wirebin as handler } from "wirebin/fetch";

const ways = {
  createApp: async (options) => createApp(options).stop(),
  start: async (options) => (await start(options)).stop(),
  fetch: async (options) => handler(options).ready(),
  elysia: async (options) => plugin(options).ready(),
};
const modulesWith = (key) => [
  { name: "m", endpoints: [endpoint({ path: "/x", [key]: [], handle: () => 1 })] },
];

for (const [name, run] of Object.entries(ways)) {
  await run({ modules: modulesWith(`for ${name}`) });
  await assert.rejects(run({ modules: modulesWith("guard") }), /guard: no such option; did you mean guards/);
  await assert.rejects(run({ modules: [], guard: [] }), /guard: no such option; did you mean guards/);
}
