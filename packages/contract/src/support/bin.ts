import { onTestFinished } from "vitest";
import type { Client, Sent } from "./client.ts";
import type { Answer } from "./connection.ts";

const asJson = (value: unknown): Sent => ({ type: "application/json", body: JSON.stringify(value) });

/** One bin, reached through one server. */
export class Bin {
  readonly id: string;
  readonly key: string;
  /** The reply to its creation. */
  readonly made: { id: string; key: string };
  private readonly client: Client;

  constructor(client: Client, made: { id: string; key: string }) {
    this.id = made.id;
    this.key = made.key;
    this.made = made;
    this.client = client;
  }

  static async create(client: Client, options?: object): Promise<Bin> {
    const { status, text, json } = await client.send("/bins", {
      method: "POST",
      ...(options && asJson(options)),
    });
    if (status !== 201) throw new Error(`${status} ${text}`);
    return new Bin(client, json);
  }

  /** Sends a request for the bin to capture. */
  hit(path = "", sent: Sent = {}): Promise<Answer> {
    return this.client.send(`/b/${this.id}${path}`, sent);
  }

  /** Calls the bin's API with its key. */
  call(path: string, sent: Sent = {}): Promise<Answer> {
    return this.client.send(`/bins/${this.id}${path}`, {
      ...sent,
      headers: { "X-Wirebin-Key": this.key, ...sent.headers },
    });
  }

  change(reply: object): Promise<Answer> {
    return this.set({ reply });
  }

  set(settings: object): Promise<Answer> {
    return this.call("", { method: "PATCH", ...asJson(settings) });
  }

  async requests(query = ""): Promise<Record<string, unknown>[]> {
    return (await this.call(`/requests${query}`)).json.requests;
  }

  async ids(query = ""): Promise<number[]> {
    return (await this.call(`/requests${query}`)).json.requests.map(({ id }: { id: number }) => id);
  }

  /** Opens the event stream, and gives a way to see all that it has sent. */
  events(headers: Sent["headers"] = {}): () => string {
    const connection = this.client.connect();
    onTestFinished(() => connection.close());
    connection.write(
      this.client.head("GET", `/bins/${this.id}/events`, { "X-Wirebin-Key": this.key, ...headers }),
    );
    return () => String(connection.unread);
  }
}
