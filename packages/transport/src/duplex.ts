import type { Duplex } from "node:stream";
import type { Transport, TransportEvents } from "@wirebin/wire";

/** A connection as a Node stream, for a library that takes it over, and the events that feed that stream. */
export function toDuplex(transport: Pick<Transport, "write" | "pause" | "resume" | "end" | "destroy">): {
  duplex: Duplex;
  events: TransportEvents;
} {
  let onDrain: (() => void) | undefined;
  let onFinish: (() => void) | undefined;
  const duplex = new (process.getBuiltinModule("node:stream").Duplex)({
    read: () => transport.resume(),
    write(chunk: Uint8Array, _encoding, done) {
      if (transport.write(chunk)) done();
      else onDrain = done;
    },
    final(done) {
      onFinish = done;
      transport.end();
    },
    destroy(error, done) {
      transport.destroy();
      done(error);
    },
  });
  const events: TransportEvents = {
    data(bytes) {
      if (!duplex.push(bytes)) transport.pause();
    },
    drain() {
      const done = onDrain;
      onDrain = undefined;
      done?.();
    },
    end: () => duplex.push(null),
    finish: () => onFinish?.(),
    close: () => duplex.destroy(),
  };
  return { duplex: duplex.on("error", () => {}), events };
}
