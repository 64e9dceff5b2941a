// biome-ignore lint/correctness/noNodejsModules: only tests import this file, and they run on Node
import { setImmediate as turn } from "node:timers/promises";
import { BodyReader } from "@wirebin/core";
import { Connection } from "../connection.ts";
import { bytesOf } from "./requests.ts";

export const READ_TIMEOUT_MS = 1000;
export const IDLE_TIMEOUT_MS = 5000;

/** The other end of one connection, and the transport between. No event comes unless a test lets it. */
export class FakeClient {
  /** What the server wrote, with one character per byte. */
  writes = [];
  errors = [];
  /** While true, each write is told to wait for a drain. */
  isSlow = false;
  isPaused = false;
  hasServerEnded = false;
  isClosed = false;
  /** Pieces on their way to the server. Null is the half-close. */
  inbound = [];
  owesDrain = false;
  owesFinish = false;
  owesClose = false;

  constructor(options) {
    const clock = { now: () => 0, sleep: () => turn() };
    const limits = { maxBodyBytes: 1_000_000, maxBufferedBytes: 1_000_000, readTimeoutMs: READ_TIMEOUT_MS };
    const { bodyReader = new BodyReader(limits, clock) } = options;
    this.bodyReader = bodyReader;
    const transport = {
      addresses: {},
      write: (data) => {
        if (this.hasServerEnded) this.errors.push("a write after the end");
        this.writes.push(Buffer.from(data).toString("latin1"));
        this.owesDrain ||= this.isSlow;
        return !this.owesDrain;
      },
      backlog: () => (this.owesDrain ? 1 : 0),
      bytesWritten: () => this.received.length,
      pause: () => Object.assign(this, { isPaused: true }),
      resume: () => Object.assign(this, { isPaused: false }),
      end: () => Object.assign(this, { hasServerEnded: true, owesFinish: true }),
      destroy: () => Object.assign(this, { owesClose: true }),
    };
    const defaults = {
      bodyReader,
      clock,
      idleTimeoutMs: IDLE_TIMEOUT_MS,
      byteLength: Buffer.byteLength,
      keepsBytes: (target) => target.startsWith("/kept"),
      onError: (error) => this.errors.push(error),
    };
    this.connection = new Connection(transport, 1, { ...defaults, ...options }, () => {
      this.isClosed = true;
    });
    this.events = options.batch?.eventsFor(this.connection) ?? this.connection;
  }

  get received() {
    return this.writes.join("");
  }

  send(...pieces) {
    this.inbound.push(...pieces);
    return this;
  }

  halfClose() {
    return this.send(null);
  }

  /** Each of these three gives whether it had an event to deliver. */
  deliver() {
    if (this.isClosed || this.owesClose || this.isPaused || this.inbound.length === 0) return false;
    const piece = this.inbound.shift();
    if (piece === null) this.events.end();
    else this.events.data(bytesOf(piece));
    return true;
  }

  drain() {
    if (this.isClosed || this.owesClose || !(this.owesDrain || this.owesFinish)) return false;
    const event = this.owesFinish ? "finish" : "drain";
    this.owesDrain = this.owesFinish = false;
    this.events[event]();
    return true;
  }

  close() {
    if (this.isClosed) return false;
    this.events.close();
    return true;
  }

  /** Delivers events until there are none. */
  async run({ reads = true } = {}) {
    do await turn();
    while (this.deliver() || (reads && this.drain()) || (this.owesClose && this.close()));
    return this;
  }

  /** Lets time pass, in ticks of 100 ms. */
  async wait(ms, options) {
    await this.run(options);
    for (let passed = 0; passed < ms; passed += 100) this.connection.tick(100);
    return this.run(options);
  }
}

/** The complete final replies at the start of a text, and what follows them. */
export function parseReplies(text) {
  const replies = [];
  for (let rest = text; ; ) {
    rest = rest.replace(/^HTTP\/1\.1 100 Continue\r\n\r\n/, "");
    const head = /^HTTP\/1\.1 (\d{3}) .*\r\n(?:.+\r\n)*\r\n/.exec(rest);
    const content = head && readContent(head[0], rest.slice(head[0].length));
    if (!content) return { replies, rest };
    replies.push({
      status: Number(head[1]),
      closes: head[0].includes("connection: close"),
      body: content.body,
    });
    rest = content.rest;
  }
}

function readContent(head, text) {
  if (!head.includes("transfer-encoding: chunked")) {
    const length = Number(/content-length: (\d+)/.exec(head)[1]);
    return text.length >= length && { body: text.slice(0, length), rest: text.slice(length) };
  }
  for (let body = "", rest = text; ; ) {
    const line = /^[\da-f]+\r\n/.exec(rest)?.[0];
    if (!line) return false;
    const end = line.length + Number.parseInt(line, 16);
    if (!rest.startsWith("\r\n", end)) return false;
    body += rest.slice(line.length, end);
    rest = rest.slice(end + 2);
    if (line === "0\r\n") return { body, rest };
  }
}
