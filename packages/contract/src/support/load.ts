import type { Client } from "./client.ts";

const MAX_REQUESTS = 100_000;

/** A gauge from /metrics. */
export async function gauge(client: Client, name: string): Promise<number> {
  return Number(new RegExp(`^${name} (\\S+)`, "m").exec((await client.send("/metrics")).text)?.[1]);
}

/** Sends requests on one connection until the server ends it. `isCut` if it did so without saying so first. */
export async function sendUntilClosed(
  client: Client,
  target: string,
): Promise<{ answered: number; isCut: boolean }> {
  const request = client.head("GET", target);
  const connection = client.connect();
  try {
    for (let answered = 0; answered < MAX_REQUESTS; answered++) {
      const { status, headers } = await connection.write(request).answer();
      if (status !== 200) return { answered, isCut: true };
      if (headers.connection === "close") return { answered: answered + 1, isCut: false };
    }
    throw new Error(`The connection was still open after ${MAX_REQUESTS} requests`);
  } finally {
    connection.close();
  }
}
