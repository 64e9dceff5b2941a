// A slow but steady HTTP/2 client is not cut. Each one here is slow for twice the read timeout.
import { constants } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { http2Targets } from "./support/http2.ts";
import { begin, data, FrameClient, get, lastData, windowUpdate } from "./support/http2-frames.ts";
import { eachServer } from "./support/suite.ts";

const WIDE = 2 ** 30;

async function steadily(step) {
  for (let round = 0; round < 20; round++) {
    step();
    await sleep(100);
  }
}

async function readSlowly(url, window) {
  const client = (await FrameClient.open(url, window)).send(windowUpdate(0, WIDE), get(1, "/bytes/6000000"));
  const pause = () => client.socket.pause();
  client.socket.on("data", pause);
  await steadily(() => client.socket.resume());
  client.socket.off("data", pause).resume();
  return client.send(windowUpdate(1, 6_000_000)).endOf(1);
}

// They share one test, so that they wait side by side.
const CLIENTS = {
  async "opens a stream's window bit by bit"(url) {
    const client = (await FrameClient.open(url, 0)).send(get(1, "/bytes/2000"));
    await steadily(() => client.send(windowUpdate(1, 100)));
    return client.send(windowUpdate(1, 1)).endOf(1);
  },
  async "has streams that queue for the connection's window"(url) {
    const ids = [1, 3, 5, 7, 9, 11];
    const client = (await FrameClient.open(url, WIDE)).send(...ids.map((id) => get(id, "/bytes/60000")));
    await steadily(() => client.send(windowUpdate(0, 100)));
    client.send(windowUpdate(0, WIDE));
    return [...new Set(await Promise.all(ids.map((id) => client.endOf(id))))].join();
  },
  "reads a full socket slowly": (url) => readSlowly(url, WIDE),
  "slowly reads a window that fits in the kernel's buffers": (url) => readSlowly(url, 2_000_000),
  async "sends a small body bit by bit"(url) {
    const client = (await FrameClient.open(url)).send(begin(1, "POST", "/echo", [["content-length", "21"]]));
    await steadily(() => client.send(data(1, "a")));
    return (await client.send(lastData(1, "a")).json(1)).body_bytes;
  },
  async "uploads on after the reply"(url) {
    const client = (await FrameClient.open(url)).send(begin(1, "POST", "/status/200"));
    await steadily(() => client.send(data(1, "a")));
    await client.send(lastData(1, "a")).roundTrip();
    return client.stream(1).resetCode ?? client.endOf(1);
  },
  async "stalls its upload after the reply"(url) {
    const client = (await FrameClient.open(url)).send(begin(1, "POST", "/status/200"));
    await expect.poll(() => client.stream(1).resetCode, { timeout: 10_000 }).toBeDefined();
    return [await client.endOf(1), client.stream(1).resetCode];
  },
  async "reads one stream but not another"(url) {
    const client = (await FrameClient.open(url, 0)).send(get(1, "/bytes/10"), get(3, "/bytes/60000"));
    const reading = setInterval(() => client.send(windowUpdate(3, 1)), 100);
    return client.endOf(1).finally(() => clearInterval(reading));
  },
};

eachServer(
  "HTTP/2 progress",
  ["--engine", "wire", "--read-timeout", "1s"],
  (server) => {
    test("a stream is reset only if its client makes no progress", async () => {
      const ends = Object.entries(CLIENTS).map(async ([name, run]) => [name, await run(server.url)]);
      expect(Object.fromEntries(await Promise.all(ends))).toEqual({
        "opens a stream's window bit by bit": "reply",
        "has streams that queue for the connection's window": "reply",
        "reads a full socket slowly": "reply",
        "slowly reads a window that fits in the kernel's buffers": "reply",
        "sends a small body bit by bit": 21,
        "uploads on after the reply": "reply",
        "stalls its upload after the reply": ["reply", constants.NGHTTP2_NO_ERROR],
        "reads one stream but not another": constants.NGHTTP2_INTERNAL_ERROR,
      });
    });
  },
  http2Targets,
);
