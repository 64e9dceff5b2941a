import { fetchEventSource } from "@microsoft/fetch-event-source";
import { EventSource } from "eventsource";
import { expect, onTestFinished, test, vi } from "vitest";
import { Bin } from "./support/bin.ts";
import { until } from "./support/program.ts";
import { sampled } from "./support/suite.ts";

const FLAGS = ["--bin", "ci:k", "--max-bin-requests", "3", "--max-body", "100"];
const ACCESS = { id: "ci", key: "k" };

type Fetch = (url: unknown, init?: RequestInit) => Promise<Response>;

/** An event in short: a capture's id and sub-path, a gap's data, or else its name. */
function summary(name: string, data: string): string {
  if (!data) return "an empty message";
  if (name === "gap") return `gap ${data}`;
  const { id, sub_path } = JSON.parse(data);
  return name === "message" ? `${id}${sub_path}` : name;
}

function followWithEventSource(fetch: Fetch): string[] {
  const seen: string[] = [];
  const source = new EventSource("http://127.0.0.1/replaced", { fetch });
  onTestFinished(() => source.close());
  for (const name of ["message", "gap", "refused"])
    source.addEventListener(name, ({ data }) => seen.push(summary(name, data)));
  return seen;
}

function followWithFetchEventSource(fetch: Fetch): string[] {
  // It is written for browsers.
  vi.stubGlobal("window", { setTimeout, clearTimeout });
  vi.stubGlobal("document", new EventTarget());
  const seen: string[] = [];
  const finished = new AbortController();
  onTestFinished(() => finished.abort());
  void fetchEventSource("/replaced", {
    fetch,
    signal: finished.signal,
    onmessage: ({ event, data }) => void seen.push(summary(event || "message", data)),
  });
  return seen;
}

sampled.eachCommand("a bin's event stream", ({ serve }) => {
  test("common libraries get each event once, and nothing else, across a restart", async () => {
    const [first, second] = await Promise.all([serve(FLAGS), serve(FLAGS)]);
    const [before, after] = [new Bin(first, ACCESS), new Bin(second, ACCESS)];
    let server = first;
    const toServer: Fetch = (_, init) =>
      fetch(`${server.url}/bins/ci/events`, { ...init, headers: { ...init?.headers, "x-wirebin-key": "k" } });
    const readers = [followWithEventSource(toServer), followWithFetchEventSource(toServer)];
    const untilAllSee = (event: string) => until(() => readers.every((seen) => seen.includes(event)), event);

    // A refusal is followed by a heartbeat.
    await before.hit("", { body: "x".repeat(101) });
    await untilAllSee("refused");
    for (const path of ["/a", "/b"]) await before.hit(path);
    await untilAllSee("2/b");
    for (const path of ["/c", "/d", "/e", "/f"]) await after.hit(path);
    server = second;
    first.program.child.kill("SIGKILL");
    await untilAllSee("4/f");

    const gaps = ['gap {"missed":0,"restarted":true}', 'gap {"missed":1}'];
    const expected = ["refused", "1/a", "2/b", ...gaps, "2/d", "3/e", "4/f"];
    expect(readers).toEqual([expected, expected]);
  });
});
