import { describe, expect, test } from "vitest";
import { launcher } from "./support/suite.ts";
import { checkoutRuntimes } from "./targets.ts";

// The example imports the checkout's own package, so this says nothing about another target.
describe.each(checkoutRuntimes)("the sign-up example [%s]", (name, runtime) => {
  test("takes JSON, a form or YAML under one schema, and rejects with nested messages", async () => {
    const server = await launcher({ name, command: `${runtime} docs/examples/kit/signup.ts` }).serve();
    const post = async (type, body) => {
      const { status, json } = await server.send("/signup", { type: `application/${type}`, body });
      return [status, json];
    };
    const valid = { email: " A@example.com", password: "12345678", repeat: "12345678", terms: true };
    const asJson = (changes) => post("json", JSON.stringify({ ...valid, ...changes }));

    expect(await asJson({ born: "1990-05-01" })).toEqual([201, { email: "a@example.com", year: 1990 }]);
    const form = new URLSearchParams({ ...valid, email: "b@example.com", born: "" } as never);
    expect(await post("x-www-form-urlencoded", String(form))).toEqual([
      201,
      { email: "b@example.com", year: null },
    ]);
    expect(
      await post("yaml", "{email: c@example.com, password: abcdefgh, repeat: other, terms: true}"),
    ).toEqual([422, { repeat: ["differs from the password"] }]);
    expect(await asJson({ password: "hunter2", terms: false })).toEqual([
      422,
      {
        email: ["is taken"],
        password: ["expected string length greater or equal to 8"],
        terms: ["must be accepted"],
      },
    ]);
    expect((await post("toml", "a = 1"))[0]).toBe(415);

    const { requestBody, responses } = (await server.send("/openapi.json")).json.paths["/signup"].post;
    expect(Object.keys(requestBody.content)).toEqual([
      "application/json",
      "application/x-www-form-urlencoded",
      "multipart/form-data",
      "application/yaml",
    ]);
    expect(responses[422].content["application/json"].schema.type).toEqual(["object", "array"]);
    await server.stop();
  });
});
