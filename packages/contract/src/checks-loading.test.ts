import { expect, test } from "vitest";
import { scratch } from "./support/peers.ts";
import { until } from "./support/program.ts";
import { sampled } from "./support/suite.ts";

const flaws = Array.from({ length: 60 }, (_, index) => `{name: p${index}, in: path}`);
const CONTRACT = `openapi: 3.0.3
paths:
  /folders/{id}:
    post: {$ref: rename.yml}
  /folders/{id}#unlink:
    post: {
      operationId: unlink,
      requestBody: {content: {application/json: {schema: {required: [link, reason]}}}}
    }
  /flawed:
    post: {requestBody: {}, parameters: [${flaws}]}
`;
const RENAME =
  "operationId: rename\nrequestBody: {content: {application/json: {schema: {required: [name]}}}}";

sampled.eachCommand("a contract as vendors write them", ({ serve }) => {
  test("is served, with a limited number of notices on stderr", async () => {
    const server = await serve([
      "--contract",
      `${scratch({ "c.yaml": CONTRACT, "rename.yml": RENAME })}/c.yaml`,
    ]);
    const post = async (path, value) =>
      (await server.send(`/check${path}`, { type: "application/json", body: JSON.stringify(value) })).json;
    expect((await post("/folders/1", { name: "a" })).checked.operation).toBe("rename");
    expect((await post("/folders/1", { link: 1, reason: 1 })).checked.operation).toBe("unlink");
    expect((await post("/folders/1", {})).issues).toMatchObject([{ path: "name" }]);
    expect((await post("/flawed", [1])).checked.body).toEqual([1]);
    await until(() => server.program.stdout.includes("rename: body name required"), "the log line");
    expect((await server.send("/constraints/report")).json).toMatchObject({ passed: 3, failed: 1 });

    expect((await server.send("/constraints")).json.notices).toHaveLength(63);
    await until(() => server.program.stderr.includes("13 more notices"), "the last notice");
    expect(server.program.stderr.match(/^wirebin: (note|not enforced): /gm)).toHaveLength(50);
    expect(server.program.stderr).toMatch(/note: not strict YAML.*c\.yaml:9\)/);
  });
});
