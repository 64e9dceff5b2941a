import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { quoted } from "./request.ts";

test("bash reads a quoted word as the text that it was", () => {
  const texts = ["plain", "it's $HOME `id` \\n", "a\r\nb's \\ \u001b[0m é", ""];
  const printed = execFileSync("bash", ["-c", `printf '%s|' ${texts.map(quoted).join(" ")}`], {
    encoding: "utf8",
  });
  expect(printed).toBe(`${texts.join("|")}|`);
});
