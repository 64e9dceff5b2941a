import type { Dict } from "../text/dict.ts";

/** Facts about an endpoint for your own guards and middleware, such as the roles that it requires. */
export type Meta = Readonly<Record<string, unknown>>;

/** How the server's own middleware treats an endpoint. */
export interface Policy {
  /** Exempt from `--token` and `--rate-limit`. */
  readonly isOpen?: boolean;
  /** False keeps CORS headers off its replies. */
  readonly cors?: boolean;
  /** The log has its pattern in place of its path. */
  readonly secretPath?: boolean;
  /** @internal `--log-echo` leaves out its body. */
  readonly secretBody?: boolean;
  /** @internal Exempt from `--token`, but not from `--rate-limit`: its handler demands another credential. */
  readonly hasOwnCredential?: boolean;
  /** A preflight reaches the handler. */
  readonly answersPreflight?: boolean;
  /** OPTIONS gets a 200 with `Allow` in place of a 405. */
  readonly answersOptions?: boolean;
  /** @internal Its handler also runs for a request that the engine refused; reading the body then fails. */
  readonly seesRefusals?: boolean;
  /** Its label in the metrics, in place of its pattern. */
  readonly metricsRoute?: string;
  /** The text of a link to it at the top of the index page. */
  readonly banner?: string;
  /**
   * @internal For a route that came after the first release and is not under `/_wirebin/`, so that it takes no
   * request from a program or a sender. It gives way to any of the user's endpoints that matches, even by
   * `/:name` or `/*`, and to the catch-all wherever it cannot serve a request.
   */
  readonly yieldsToUser?: boolean;
  /** @internal With `yieldsToUser`: tells, before any credential is checked, whether a request is for this route. */
  readonly isMeant?: (request: { readonly path: string; readonly headers: Dict<string> }) => boolean;
}

/** The endpoint that a request is bound for. */
export interface RouteInfo {
  readonly pattern: string;
  readonly meta: Meta;
  readonly policy: Policy;
}
