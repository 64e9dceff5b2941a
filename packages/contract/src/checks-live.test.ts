import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "./support/peers.ts";
import { until } from "./support/program.ts";
import { sampled } from "./support/suite.ts";

const asJson = (value) => ({ type: "application/json", body: JSON.stringify(value) });
const SWAGGER = `swagger: "2.0"
basePath: /v1
paths:
  /pets:
    get: {operationId: list}
    post: {operationId: add, parameters: [{name: pet, in: body, schema: {$ref: pet.yaml}}]}
`;

sampled.eachCommand("a contract in use", ({ serve }) => {
  test("follows its files through writes, renames and swapped links, and outlasts a broken one", async () => {
    const folder = scratch({ "c.yaml": SWAGGER, "pet.yaml": "type: array" });
    const server = await serve(["--contract", `${folder}/c.yaml`]);
    const status = async (value) => (await server.send("/check/v1/pets", asJson(value))).status;
    const replace = (name, create) => {
      create(`${folder}/new`);
      renameSync(`${folder}/new`, `${folder}/${name}`);
    };
    expect([await status([]), await status({})]).toEqual([200, 422]);
    writeFileSync(`${folder}/pet.yaml`, "type: object");
    expect([await status([]), await status({})]).toEqual([422, 200]);
    replace("pet.yaml", (path) => writeFileSync(path, "type: [number"));
    await until(
      () => /last good contract: .*pet.yaml: Invalid YAML/.test(server.program.stderr),
      "the cause",
    );
    rmSync(`${folder}/pet.yaml`);
    expect([await status([]), await status({})]).toEqual([422, 200]);
    symlinkSync("data/pet.yaml", `${folder}/pet.yaml`);
    for (const type of ["string", "number"]) {
      mkdirSync(`${folder}/${type}`);
      writeFileSync(`${folder}/${type}/pet.yaml`, `type: ${type}`);
      replace("data", (path) => symlinkSync(type, path));
      expect([await status("a"), await status(1)]).toEqual(type === "string" ? [200, 422] : [422, 200]);
    }
  });

  test("logs and reports failures without the sender's values or names", async () => {
    const pet = "{properties: {tags: {items: {additionalProperties: {type: integer}}}}}";
    const folder = scratch({ "c.yaml": SWAGGER, "pet.yaml": pet });
    const server = await serve(["--contract", `${folder}/c.yaml`]);
    await server.send("/check/pets", asJson({}));
    await server.send("/check/pets", asJson({ tags: [{ private1: "private2" }, { private3: "x" }] }));
    await server.send("/check/pets", { type: "text/private4", body: "x" });
    await server.send("/check/pest");
    const issues = [
      { in: "body", path: "tags[].*", code: "type", count: 1 },
      { in: "header", path: "content-type", code: "media_type", count: 1 },
    ];
    expect((await server.send("/constraints/report")).json).toEqual({
      passed: 1,
      failed: 2,
      unmatched: 1,
      operations: [{ operation: "add", method: "POST", path: "/pets", passed: 1, failed: 2, issues }],
      never_called: ["list"],
    });
    await until(() => server.program.stdout.includes("add: header content-type media_type"), "the log line");
    expect(server.program.stdout).toContain("add: body tags[0].* type");
    expect(server.program.stdout).not.toContain("private");
    expect((await server.send("/constraints/report", { method: "DELETE" })).status).toBe(204);
    expect((await server.send("/constraints/report")).json).toMatchObject({
      failed: 0,
      never_called: ["list", "add"],
    });
  });
});
