import { expect, test } from "vitest";
import type { Shown } from "./render.ts";
import { resendable } from "./resend.ts";

const capture = (path: string, sub_path: string, headers = {}) => ({ path, sub_path, headers }) as Shown;

test("the path loses the server's prefix, and keeps what follows the bin", () => {
  expect(resendable(capture("/b/p/b/ci/b/x", "/b/x"), null)).toMatchObject({
    path: "/b/ci/b/x",
    header_lines: [],
  });
});

test("the token stands in for what a capture does not keep", () => {
  expect(resendable(capture("/s/ci/[token]", "", { "x-wirebin-token": "[token]" }), "t")).toMatchObject({
    path: "/b/ci",
    header_lines: [["x-wirebin-token", "t"]],
  });
});
