// The table in docs/reference/faults.md: what real clients make of each fault.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { expectedOf, targetsWhere } from "../support/expected.ts";
import { Program } from "../support/program.ts";
import { eachServer } from "../support/suite.ts";

/** curl's exit code, the code of the cause of `fetch`'s error, and the exception of Python's requests. */
const ERRORS = {
  reset: [56, "ECONNRESET", "ConnectionError"],
  close: [52, "UND_ERR_SOCKET", "ConnectionError"],
  hang: [52, "UND_ERR_SOCKET", "ConnectionError"],
  truncate: [18, "UND_ERR_RES_CONTENT_LENGTH_MISMATCH", "ChunkedEncodingError"],
  "cut-chunk": [18, "HTTPParserError", "ChunkedEncodingError"],
  "bad-chunk": [56, "HTTPParserError", "ChunkedEncodingError"],
  "bad-gzip": [61, "Z_DATA_ERROR", "ContentDecodingError"],
  "slow-head": [0, "none", "none"],
  garbage: [1, "HTTPParserError", "ConnectionError"],
  stale: [0, "none", "none"],
};

// urllib3 checks a body's length only from version 2.
const urllib3 = execFileSync("/usr/bin/python3", ["-c", "import urllib3; print(urllib3.__version__)"]);
if (String(urllib3).startsWith("1.")) ERRORS.truncate[2] = "none";

const PYTHON = `import requests, sys
try: requests.get(sys.argv[1]); print("none")
except Exception as error: print(type(error).__name__)`;

eachServer(
  "faults, as clients meet them",
  ["--max-delay", "200ms"],
  (server, target) => {
    const kinds = Object.keys(ERRORS).filter(
      (kind) => kind !== "reset" || expectedOf(target).faults === "all",
    );
    test.for(kinds)("%s", async (kind) => {
      const url = `${server.url}/fault/${kind}`;
      const python = new Program("/usr/bin/python3", ["-c", PYTHON, url]);
      const met = await Promise.all([
        new Program("curl", ["-s", "--compressed", url]).exited,
        fetch(url)
          .then((response) => response.text())
          .then(
            () => "none",
            (error) => error.cause?.code ?? error.cause?.name,
          ),
        python.exited.then(() => python.stdout.trim()),
      ]);
      expect(met).toEqual(ERRORS[kind]);
    });
  },
  targetsWhere(({ faults }) => faults !== "none"),
);
