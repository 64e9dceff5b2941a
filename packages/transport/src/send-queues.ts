// Reads how much the kernel has yet to deliver on each TCP connection. No runtime can ask a socket for that,
// but Linux lists it for all of them. The list takes tens of milliseconds to read on a busy machine, so it is
// read off the main thread, only when somebody asks, and once for all who do.
import type { Ports, SendQueue } from "@wirebin/wire";

const TABLES = ["/proc/net/tcp", "/proc/net/tcp6"];
/** A connection whose queue is not empty: the local port, the peer's port and the queue, in hexadecimal. */
const ROW = /^ *\d+: \w+:(\w{4}) \w+:(\w{4}) \w\w (?!0{8})(\w{8}):/gm;

/** Gives figures that are at most `maxAgeMs` old. A system without the list gives none. */
export function linuxSendQueue(maxAgeMs: number): SendQueue {
  let queues = new Map<string, number>();
  let readAt = Number.NEGATIVE_INFINITY;
  let isReading = false;
  const refresh = async (): Promise<void> => {
    isReading = true;
    const startedAt = performance.now();
    const { readFile } = process.getBuiltinModule("node:fs/promises");
    const tables = await Promise.all(TABLES.map((path) => readFile(path, "latin1").catch(() => "")));
    queues = parseSendQueues(tables.join("\n"));
    readAt = startedAt;
    isReading = false;
  };
  return (ports) => {
    const ageMs = performance.now() - readAt;
    if (ageMs >= maxAgeMs / 2 && !isReading) void refresh();
    return ageMs <= maxAgeMs ? queues.get(keyOf(ports)) : undefined;
  };
}

/** Connections that differ only in their addresses are added up, so progress on one counts for all of them. */
export function parseSendQueues(table: string): Map<string, number> {
  const queues = new Map<string, number>();
  for (const row of table.matchAll(ROW)) {
    const [localPort, peerPort, bytes = 0] = row.slice(1).map((digits) => Number.parseInt(digits, 16));
    const key = keyOf({ localPort, peerPort });
    queues.set(key, (queues.get(key) ?? 0) + bytes);
  }
  return queues;
}

function keyOf({ localPort, peerPort }: Ports): string {
  return `${localPort} ${peerPort}`;
}
