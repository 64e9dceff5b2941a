// What stands between `node:http2` and a connection. Bytes pass unchanged, but for two edits:
// `withAnnouncedSettings` and `withEmptyTable`.
import type { Duplex } from "node:stream";
import { concatBytes } from "@wirebin/core";
import type { Transport, TransportEvents } from "@wirebin/wire";
import { toDuplex } from "../duplex.ts";
import {
  type FoundFrame,
  FRAME_HEADER_BYTES,
  FrameFlag,
  type FrameHeader,
  FrameScanner,
  FrameType,
  frameHeaderBytes,
} from "./frames.ts";
import { ANNOUNCED_SETTINGS } from "./limits.ts";

const PREFACE_BYTES = 24;
/** HPACK's "the dynamic table now has size 0" (RFC 7541, section 6.3). */
const EMPTY_TABLE = Uint8Array.of(0x20);

/** Hears of each frame, as it comes in or goes out. */
export interface FrameWatcher {
  received(frame: FoundFrame): void;
  sent(frame: FrameHeader): void;
}

export class Http2Socket {
  /** For the library. */
  readonly duplex: Duplex;
  /** Set to have the next header block declare that the header table is not used. */
  owesEmptyTable: boolean = false;
  private readonly transport: Transport;
  private readonly events: TransportEvents;
  private readonly watcher: FrameWatcher;
  private readonly received = new FrameScanner(PREFACE_BYTES);
  private readonly sent = new FrameScanner();
  /** What the library has yet to hear of, one for each turn of the event loop. */
  private readonly backlog: (() => void)[] = [];
  private isInResets = false;
  private isLibraryFull = false;
  private isFirstWrite = true;

  constructor(transport: Transport, watcher: FrameWatcher) {
    this.transport = transport;
    this.watcher = watcher;
    const { duplex, events } = toDuplex({
      write: (bytes) => this.write(bytes as Uint8Array),
      pause: () => this.setLibraryFull(true),
      resume: () => this.setLibraryFull(false),
      end: () => transport.end(),
      destroy: () => transport.destroy(),
    });
    this.duplex = duplex;
    this.events = events;
  }

  /**
   * A run of resets gets a turn of its own. The library acts on a reset at once, but reports what came
   * before it only later, when a whole request can no longer be told from a part of one.
   */
  data(bytes: Uint8Array): void {
    const cuts: number[] = [];
    for (const frame of this.received.scan(bytes)) {
      this.watcher.received(frame);
      const { type, start } = frame;
      const isReset = type === FrameType.reset || type === FrameType.goaway;
      if (isReset !== this.isInResets) cuts.push(Math.max(start, 0));
      this.isInResets = isReset;
    }
    const feed = (from: number, to: number = bytes.length): void => {
      if (from < to) this.events.data(bytes.subarray(from, to));
    };
    this.inOrder(() => feed(0, cuts[0]));
    for (const [index, cut] of cuts.entries()) this.inNewTurn(() => feed(cut, cuts[index + 1]));
  }

  drain(): void {
    this.events.drain();
  }

  finish(): void {
    this.events.finish();
  }

  close(): void {
    this.events.close();
  }

  /** Runs a step once the library has been given all that was received. */
  inOrder(step: () => void): void {
    if (this.backlog.length === 0) step();
    else this.backlog.push(step);
  }

  private inNewTurn(step: () => void): void {
    if (this.backlog.push(step) > 1) return;
    this.pauseOrResume();
    setImmediate(() => this.takeTurn());
  }

  private takeTurn(): void {
    this.backlog[0]?.();
    this.backlog.shift();
    if (this.backlog.length > 0) setImmediate(() => this.takeTurn());
    else this.pauseOrResume();
  }

  private setLibraryFull(isFull: boolean): void {
    this.isLibraryFull = isFull;
    this.pauseOrResume();
  }

  private pauseOrResume(): void {
    if (this.duplex.destroyed) return;
    if (this.isLibraryFull || this.backlog.length > 0) this.transport.pause();
    else this.transport.resume();
  }

  private write(bytes: Uint8Array): boolean {
    const frames = this.sent.scan(bytes);
    let edited = bytes;
    // The later edit first, so that the other's place stays.
    const head = this.owesEmptyTable && frames.find(({ type }) => type === FrameType.headers);
    if (head && head.start >= 0) {
      this.owesEmptyTable = false;
      edited = withEmptyTable(edited, head);
    }
    const [first] = frames;
    if (
      this.isFirstWrite &&
      first?.type === FrameType.settings &&
      FRAME_HEADER_BYTES + first.length <= bytes.length
    )
      edited = withAnnouncedSettings(edited, first);
    this.isFirstWrite = false;
    for (const frame of frames) this.watcher.sent(frame);
    return this.transport.write(edited);
  }
}

/** Puts the real limits in place of the library's, in its first frame. `limits.ts` says why. */
function withAnnouncedSettings(bytes: Uint8Array, frame: FoundFrame): Uint8Array {
  const settings = process.getBuiltinModule("node:http2").getPackedSettings(ANNOUNCED_SETTINGS);
  return concatBytes([
    frameHeaderBytes({ ...frame, length: settings.length }),
    settings,
    bytes.subarray(FRAME_HEADER_BYTES + frame.length),
  ]);
}

/** Opens a header block with `EMPTY_TABLE`, in a frame of its own, since the library's may be full. */
function withEmptyTable(bytes: Uint8Array, frame: FoundFrame): Uint8Array {
  const { start, flags } = frame;
  return concatBytes([
    bytes.subarray(0, start),
    frameHeaderBytes({ ...frame, length: EMPTY_TABLE.length, flags: flags & FrameFlag.endStream }),
    EMPTY_TABLE,
    frameHeaderBytes({ ...frame, type: FrameType.continuation, flags: flags & FrameFlag.endHeaders }),
    bytes.subarray(start + FRAME_HEADER_BYTES),
  ]);
}
