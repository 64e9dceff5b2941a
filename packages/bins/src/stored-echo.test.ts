import { expect, test } from "vitest";
import { headOf, withMember, withoutJsonView } from "./stored-echo.ts";

const LOOKALIKE = '},"client_ip":,"body_json":[';
const head = {
  method: "POST",
  query: { a: LOOKALIKE, client_ip: "1", body_json: ["2", "3"] },
  headers: { b: "}," },
  cookies: {},
};
const before = { ...head, client_ip: "::1", body_text: LOOKALIKE };

test("the head ends where it does, whatever the sender wrote", () => {
  expect(JSON.parse(headOf(JSON.stringify({ ...before, body_json: [{}, head] })))).toEqual(head);
});

test.each([[[1, ['"]\\', { a: "}" }]]], [{ a: {}, client_ip: 1, body_json: [] }]])(
  "the view %j is cut out",
  (view) => {
    const echo = JSON.stringify({ ...before, body_json: view, reply_status: 200 });
    expect(JSON.parse(withoutJsonView(echo))).toEqual({ ...before, reply_status: 200 });
  },
);

test("only a capture's own member is replaced, and the rest keeps its text", () => {
  const start = '{"body_text":"\\",\\"signature\\":{","body_json":{"n":1.0,"signature":{"a":"}"}}';
  expect(withMember(`${start},"signature":{"valid":null},"z":1}`, "signature", "{}")).toBe(
    `${start},"signature":{},"z":1}`,
  );
  expect(withMember(`${start}}`, "signature", "{}")).toBe(`${start},"signature":{}}`);
});
