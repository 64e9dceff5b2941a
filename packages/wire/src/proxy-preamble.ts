import { Input, type Reading } from "./input.ts";
import { type ProxyHeader, readProxyHeader } from "./proxy-protocol.ts";

/** How a connection began. */
export interface Preamble {
  readonly proxy: ProxyHeader | undefined;
  /** What came after the header, or everything if there was none. Never empty. */
  readonly rest: Uint8Array;
}

/** Takes a PROXY header off the start of a connection that goes on in another protocol, such as TLS. */
export class PreambleReader {
  private readonly input = new Input();
  private readonly reading: Reading<Preamble> = this.read();

  /** Gives undefined until what follows the header has begun. Throws if the header is malformed. */
  push(bytes: Uint8Array): Preamble | undefined {
    this.input.push(bytes);
    const { done, value } = this.reading.next();
    return done ? value : undefined;
  }

  private *read(): Reading<Preamble> {
    const { input } = this;
    const proxy = yield* readProxyHeader(input);
    yield* input.byteAt(input.offset, "what follows the PROXY header");
    return { proxy, rest: input.slice(input.offset, input.length) };
  }
}
