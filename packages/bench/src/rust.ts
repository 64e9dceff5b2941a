import { deepStrictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import type { Client, Sent } from "@wirebin/contract/support/client";
import { ROOT, RUNTIMES } from "@wirebin/contract/targets";
import { ECHOES, RUST, type Subject, startSubject } from "./subjects.ts";
import { WORKLOADS, type Workload } from "./wrk.ts";

const FOLDER = "packages/bench/rust";
const DEBIAN_PACKAGES = [
  "cargo",
  ...["base64", "form-urlencoded", "humantime", "hyper", "serde-derive", "serde-json"].map(
    (crate) => `librust-${crate}-dev`,
  ),
];

const PEER: Subject = { name: RUST, only: ECHOES, command: () => `${FOLDER}/dist/release/rust-echo` };
const OURS: Subject = {
  name: "node",
  command: () => `${RUNTIMES.node} apps/node/dist/wirebin.mjs --log off`,
};

/** What two echoes of one request must share: all but the time and the runtime's own reply headers. */
async function comparable(client: Client, sent: Sent): Promise<unknown> {
  const { status, headers, json } = await client.send("/echo?a=1&a=2&b=%20", {
    ...sent,
    headers: { Host: "same", Cookie: "k=v", "X-Twice": ["1", "2"] },
  });
  return {
    status,
    type: headers["content-type"],
    cors: headers["access-control-allow-origin"],
    echo: { ...json, timestamp: json.timestamp?.replace(/\d/g, "0") },
  };
}

/** Throws unless the peer answers each workload's request as wirebin does: less work would be no yardstick. */
async function checkAgreement(): Promise<void> {
  const ours = await startSubject(OURS);
  try {
    const peer = await startSubject(PEER);
    try {
      for (const name of ECHOES) {
        const { type, body }: Workload = WORKLOADS[name];
        const [actual, expected] = await Promise.all(
          [peer, ours].map(({ client }) => comparable(client, { type, body })),
        );
        deepStrictEqual(actual, expected, `The Rust echo's reply to "${name}" differs from wirebin's.`);
      }
    } finally {
      await peer.program?.stop();
    }
  } finally {
    await ours.program?.stop();
  }
}

/** Builds and checks the Rust echo. If it can't be built, says so and gives no subject. */
export async function rustSubjects(): Promise<Subject[]> {
  console.error("Building the Rust echo, which takes a minute the first time.");
  const { status, error, stderr } = spawnSync("cargo", ["build", "--release", "--quiet"], {
    cwd: ROOT + FOLDER,
    env: { ...process.env, CARGO_TARGET_DIR: "dist" },
    encoding: "utf8",
  });
  if (status !== 0) {
    console.error(error?.message ?? stderr.trim());
    console.log(
      `The Rust echo is left out: it did not build. It needs Debian's ${DEBIAN_PACKAGES.join(" ")}`,
    );
    return [];
  }
  await checkAgreement();
  return [PEER];
}
