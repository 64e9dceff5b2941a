import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../support/peers.ts";
import { eachServer } from "../support/suite.ts";

const run = async (command, args, cwd) => (await promisify(execFile)(command, args, { cwd })).stdout;
const unit = fc.constantFrom(..."\\\"'; ,%é€😀-a", "\r\n", "--");
const name = fc.string({ unit }).map((text) => `n${text}`);
const form = fc.record({
  name,
  value: fc.string({ unit }),
  upload: name,
  filename: name,
  content: fc.string({ unit }),
});
const forms = await fc.sample(form, { seed: 1, numRuns: 25 });

const PYTHON = `
import json, sys, requests
for form in json.loads(sys.argv[2]):
    files = [(form["upload"], (form["filename"], form["content"].encode()))]
    print(requests.post(sys.argv[1], data={form["name"]: form["value"]}, files=files).text, end="")
`;

function expectEchoed(echo, { name, value, upload, filename, content }) {
  expect([echo.form, echo.warnings]).toEqual([{ [name]: value }, undefined]);
  expect(echo.files).toMatchObject([{ field: upload, filename, content_text: content }]);
}

eachServer("multipart from real encoders", [], (server) => {
  test("curl", async () => {
    for (const sent of forms) {
      const quoted = sent.filename.replace(/["\\]/g, "\\$&");
      const parts = [
        "--form-string",
        `${sent.name}=${sent.value}`,
        "-F",
        `${sent.upload}=@file;filename="${quoted}"`,
      ];
      const text = await run(
        "curl",
        ["-sS", `${server.url}/echo`, ...parts],
        scratch({ file: sent.content }),
      );
      expectEchoed(JSON.parse(text), sent);
    }
  });

  test("Python's requests", async () => {
    const text = await run("/usr/bin/python3", ["-c", PYTHON, `${server.url}/echo`, JSON.stringify(forms)]);
    const lines = text.split("\n");
    // Debian's urllib3 is 1.x, which doubles a backslash. Nothing tells that from a browser's two.
    const doubled = (text) => text.replaceAll("\\", "\\\\");
    for (const [index, { name, upload, filename, ...rest }] of forms.entries()) {
      const names = { name: doubled(name), upload: doubled(upload), filename: doubled(filename) };
      expectEchoed(JSON.parse(lines[index]), { ...rest, ...names });
    }
  });

  test("jq reads the reply to half of a surrogate pair", async () => {
    const line = `curl -s "$0" -H content-type:application/json -d '{"a":"\\ud800"}' | jq -r '.warnings[0].code'`;
    for (const path of ["/echo", "/post"]) {
      expect(await run("sh", ["-c", line, server.url + path])).toBe("lone_surrogate\n");
    }
  });
});
