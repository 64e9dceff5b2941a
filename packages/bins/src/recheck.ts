// People send a webhook first, and look for its secret afterwards. So a capture from before the bin's `verify` was
// last changed is judged again whenever it is read. What is stored stays as it is, in every store and for every release.
import {
  BodyReader,
  type BodyRules,
  base64,
  type Clock,
  type Dict,
  dict,
  type Echo,
  type FindPublicBase,
  type Hmac,
  HttpRequest,
  type Incoming,
  latin1Bytes,
  type Signature,
  stringify,
  toByteString,
  utf8Bytes,
  type Verify,
} from "@wirebin/core";
import { settingsOf } from "./settings.ts";
import { checkSignature } from "./signatures/check.ts";
import { withMember, withoutJsonView } from "./stored-echo.ts";
import type { Bin, Capture } from "./stores/store.ts";

/** Past this many verdicts, the oldest is forgotten, and found again if it is needed. */
const MAX_REMEMBERED = 10_000;
/** What redaction has left in the place of the server's token or a sender URL's secret. */
const MARK = "[token]";
/** A capture's own is the first, since the fields before it hold only strings that a sender's quotes cannot leave. */
const ARRIVAL = /,"peer_ip":[^,]*,"timestamp":"([^"]*)"/;

export interface RecheckOptions {
  /** That of the server's own port, which a capture does not record. */
  readonly scheme: Incoming["scheme"];
  readonly token: string | undefined;
  readonly findPublicBase?: FindPublicBase | undefined;
}

interface Parts extends BodyRules {
  readonly hmac: Hmac;
  readonly clock: Clock;
}

export class Recheck {
  private readonly reader: BodyReader;
  private readonly options: RecheckOptions;
  private readonly parts: Parts;
  private readonly startedAt: number;
  private readonly remembered = new Map<string, string>();

  constructor(options: RecheckOptions, parts: Parts) {
    this.options = options;
    this.parts = parts;
    this.startedAt = parts.clock.now();
    const { limits, pause } = parts.bodyReader;
    // Its own, since a stored body is in memory already: it takes no share of `--max-buffered`, and may be from
    // a time when `--max-body` was higher.
    this.reader = new BodyReader(
      { ...limits, maxBodyBytes: Number.POSITIVE_INFINITY, maxBufferedBytes: Number.POSITIVE_INFINITY },
      parts.clock,
      pause,
    );
  }

  /** The captures, each with the verdict of the bin's present setting. `life` is that of the page which they are from. */
  async current(
    bin: Bin,
    captures: readonly Capture[],
    life: string,
    senderSecret: string | undefined,
  ): Promise<readonly Capture[]> {
    const { verify, verify_since: since } = settingsOf(bin);
    if (!verify || since === undefined) return captures;
    // Hashed, so that no secret stays in memory longer than its bin has it.
    const setting = base64(this.parts.hmac("sha256", utf8Bytes(life), [utf8Bytes(JSON.stringify(verify))]));
    const judged: Capture[] = [];
    for (const { id, echo } of captures) {
      const arrivedAt = Date.parse(ARRIVAL.exec(echo)?.[1] ?? "");
      if (arrivedAt > since) judged.push({ id, echo });
      else {
        const key = `${bin.id} ${life} ${id} ${setting}`;
        const signature =
          this.remembered.get(key) ??
          stringify(await this.judge(JSON.parse(withoutJsonView(echo)), verify, senderSecret));
        this.remembered.set(key, signature);
        if (this.remembered.size > MAX_REMEMBERED)
          this.remembered.delete(this.remembered.keys().next().value as string);
        judged.push({ id, echo: withMember(echo, "signature", signature) });
        await this.parts.bodyReader.pause();
      }
    }
    return judged;
  }

  private async judge(
    echo: Echo,
    verify: Verify,
    senderSecret: string | undefined,
  ): Promise<Signature | undefined> {
    const unknown = (cause: Signature["cause"], message: string): Signature => ({
      scheme: verify.scheme,
      valid: null,
      cause,
      message,
    });
    const check = (request: HttpRequest): Promise<Signature | undefined> =>
      checkSignature(request, verify, { hmac: this.parts.hmac, now: () => Date.parse(echo.timestamp) });
    const verdict = await check(this.requestOf(echo, senderSecret));
    if (verdict?.valid || /_header$/.test(verdict?.cause ?? "")) return verdict;
    if (echo.warnings?.some(({ code }) => code === "token_redacted"))
      return unknown(
        "body_unreadable",
        "A secret was taken out of the stored body, so it can no longer be checked. Send it again",
      );
    if (verify.scheme !== "twilio" || verdict?.cause !== "secret_or_body_differs") return verdict;
    // Twilio signs the URL, of which a capture does not record everything.
    const withBareMark =
      echo.query_string === "" ? await check(this.requestOf(echo, senderSecret, "?")) : undefined;
    if (withBareMark?.valid) return withBareMark;
    if (echo.query_string.includes(MARK))
      return unknown(
        "url_unknown",
        "No signature fits, but a secret was taken out of the stored URL. Send it again",
      );
    if (Date.parse(echo.timestamp) < this.startedAt)
      return unknown(
        "url_unknown",
        "No signature fits, but it arrived before this server started, perhaps with another public URL or token. Send it again",
      );
    return verdict;
  }

  /** The request as it arrived, as far as a capture tells. */
  private requestOf(echo: Echo, senderSecret: string | undefined, emptyQuery = ""): HttpRequest {
    const { scheme, token, findPublicBase } = this.options;
    const { body_text, body_base64, query_string: query } = echo;
    const body = body_base64 === undefined ? utf8Bytes(body_text ?? "") : latin1Bytes(atob(body_base64));
    const headers: Dict<string> = dict();
    for (const [name, value] of Object.entries<string>(echo.headers)) headers[name] = toByteString(value);
    const path = echo.path.replace(MARK, () => senderSecret ?? MARK);
    const incoming: Incoming = {
      method: echo.method,
      target: query === "" ? path + emptyQuery : `${path}?${query.replaceAll(MARK, () => token ?? MARK)}`,
      headers,
      scheme,
      wholeBody: body,
      hidesBody: echo.body_bytes === null,
      mayDiffer: echo.may_differ ?? [],
      peerAddress: () => echo.peer_ip ?? undefined,
      signal: () => new AbortController().signal,
      async *chunks() {
        yield body;
      },
    };
    const request = new HttpRequest(incoming, {
      compression: this.parts.compression,
      bodyReader: this.reader,
    });
    request.publicBase = findPublicBase?.(echo.peer_ip, headers, scheme);
    return request;
  }
}
