// An HTTP/2 client that sends just the frames that it is given, in the writes that it is given. A library
// would refuse, reorder or split them.
import { connect, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { until } from "./program.ts";

type Field = readonly [name: string, value: string];

const [DATA, HEADERS, RST_STREAM, SETTINGS, PING, GOAWAY, WINDOW_UPDATE, CONTINUATION] = [
  0, 1, 3, 4, 6, 7, 8, 9,
];
const [ACK, END_STREAM, END_HEADERS] = [1, 1, 4];
const INITIAL_WINDOW_SIZE = 4;
const MAX_FRAME = 16_384;

function uint(value: number, bytes: number = 4): Buffer {
  const written = Buffer.alloc(bytes);
  written.writeUIntBE(value, 0, bytes);
  return written;
}

function frame(type: number, flags: number, id: number, ...payload: Buffer[]): Buffer {
  const joined = Buffer.concat(payload);
  return Buffer.concat([uint(joined.length, 3), Buffer.of(type, flags), uint(id), joined]);
}

/** A string as HPACK writes it without Huffman coding. */
function literal(text: string): Buffer {
  const length = [Math.min(text.length, 127)];
  for (let rest = text.length - 127; rest >= 0; rest = rest < 128 ? -1 : rest >> 7)
    length.push(rest < 128 ? rest : 128 + (rest % 128));
  return Buffer.concat([Buffer.from(length), Buffer.from(text, "latin1")]);
}

function headerBlock(id: number, fields: readonly Field[], ends: boolean): Buffer {
  const block = Buffer.concat(
    fields.flatMap(([name, value]) => [Buffer.of(0), literal(name), literal(value)]),
  );
  const frames: Buffer[] = [];
  for (let at = 0; at < block.length; at += MAX_FRAME) {
    const flags = (at + MAX_FRAME >= block.length ? END_HEADERS : 0) | (ends && at === 0 ? END_STREAM : 0);
    frames.push(frame(at === 0 ? HEADERS : CONTINUATION, flags, id, block.subarray(at, at + MAX_FRAME)));
  }
  return Buffer.concat(frames);
}

function pseudoHeaders(method: string, path: string): Field[] {
  return Object.entries({ ":method": method, ":scheme": "http", ":authority": "localhost", ":path": path });
}

/** A whole GET. */
export function get(id: number, path: string, fields: readonly Field[] = []): Buffer {
  return headerBlock(id, [...pseudoHeaders("GET", path), ...fields], true);
}

/** The head of a request that goes on. */
export function begin(id: number, method: string, path: string, fields: readonly Field[] = []): Buffer {
  return headerBlock(id, [...pseudoHeaders(method, path), ...fields], false);
}

export function data(id: number, text: string): Buffer {
  return frame(DATA, 0, id, Buffer.from(text));
}

export function lastData(id: number, text: string): Buffer {
  return frame(DATA, END_STREAM, id, Buffer.from(text));
}

export function trailers(id: number, fields: readonly Field[]): Buffer {
  return headerBlock(id, fields, true);
}

export function reset(id: number, code: number): Buffer {
  return frame(RST_STREAM, 0, id, uint(code));
}

export function goaway(code: number): Buffer {
  return frame(GOAWAY, 0, 0, uint(0), uint(code));
}

export function windowUpdate(id: number, bytes: number): Buffer {
  return frame(WINDOW_UPDATE, 0, id, uint(bytes));
}

/** What the server has sent on a stream. */
interface Received {
  text: string;
  isEnded: boolean;
  resetCode?: number;
}

export class FrameClient {
  readonly socket: Socket;
  private readonly streams = new Map<number, Received>();
  private unread = Buffer.alloc(0);
  private pongs = 0;

  /** Connects until the end of the test, and agrees on the settings. `window` is that of each stream. */
  static async open(url: string, window: number = 65_535): Promise<FrameClient> {
    const client = new FrameClient(url);
    const settings = frame(SETTINGS, 0, 0, uint(INITIAL_WINDOW_SIZE, 2), uint(window));
    await client.send(Buffer.from("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"), settings).roundTrip();
    await client.roundTrip();
    return client;
  }

  private constructor(url: string) {
    const { hostname, port } = new URL(url);
    this.socket = connect({ host: hostname, port: Number(port), noDelay: true });
    this.socket.on("error", () => {}).on("data", (bytes: Buffer) => this.read(bytes));
    onTestFinished(() => void this.socket.destroy());
  }

  /** Sends the frames in one write. */
  send(...frames: Buffer[]): this {
    this.socket.write(Buffer.concat(frames));
    return this;
  }

  /** Settles once the server has read all that was sent, or has closed the connection. */
  async roundTrip(): Promise<void> {
    const { pongs } = this;
    this.send(frame(PING, 0, 0, Buffer.alloc(8)));
    await until(() => this.pongs > pongs || this.socket.closed, "the answer to a ping");
  }

  stream(id: number): Received {
    const received = this.streams.get(id) ?? { text: "", isEnded: false };
    this.streams.set(id, received);
    return received;
  }

  /** How a stream ends: with a whole reply, with a reset's code, or with its connection. */
  async endOf(id: number): Promise<"reply" | number | "connection"> {
    const received = this.stream(id);
    await until(
      () => received.isEnded || received.resetCode !== undefined || this.socket.closed,
      `stream ${id}`,
    );
    return received.isEnded ? "reply" : (received.resetCode ?? "connection");
  }

  async json(id: number): Promise<Record<string, unknown>> {
    await this.endOf(id);
    return JSON.parse(this.stream(id).text);
  }

  private read(bytes: Buffer): void {
    let rest = Buffer.concat([this.unread, bytes]);
    while (rest.length >= 9 && rest.length >= 9 + rest.readUIntBE(0, 3)) {
      const end = 9 + rest.readUIntBE(0, 3);
      this.take(
        rest.readUInt8(3),
        rest.readUInt8(4),
        this.stream(rest.readUInt32BE(5)),
        rest.subarray(9, end),
      );
      rest = rest.subarray(end);
    }
    this.unread = rest;
  }

  private take(type: number, flags: number, received: Received, payload: Buffer): void {
    if (type === DATA) received.text += payload.toString("latin1");
    if ((type === DATA || type === HEADERS) && flags & END_STREAM) received.isEnded = true;
    else if (type === RST_STREAM) received.resetCode ??= payload.readUInt32BE();
    else if (type === PING && flags & ACK) this.pongs++;
    else if (type === PING) this.send(frame(PING, ACK, 0, payload));
    else if (type === SETTINGS && !(flags & ACK)) this.send(frame(SETTINGS, ACK, 0));
  }
}
