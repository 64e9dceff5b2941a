// The published types of `start`, `wirebin/fetch` and `wirebin/elysia`.
import type { Extras } from "../extras.ts";
import type { SettingOptions } from "../settings/options.ts";

export type StartOptions = SettingOptions & Extras;

export interface StartedServer {
  /** Such as `http://127.0.0.1:41234`, with the prefix if there is one, and no final slash. */
  readonly url: string;
  /** The wire port's URL, if `wirePort` was given. */
  readonly wireUrl: string | undefined;
  /** The mock port's URL, if `mockPort` was given. */
  readonly mockUrl: string | undefined;
  /** Waits up to `shutdownTimeout` for requests in flight, then closes every socket. */
  stop(): Promise<void>;
}

/** Starts a server in this process: on a free port and without a log, unless told otherwise. */
export type Start = (options?: StartOptions) => Promise<StartedServer>;

/** The settings that belong to whoever opens the port. */
export type ListenerSetting =
  | "host"
  | "port"
  | "engine"
  | "wirePort"
  | "mockPort"
  | "tlsCert"
  | "tlsKey"
  | "tlsClientCert"
  | "tlsClientCa"
  | "maxMessage"
  | "shutdownTimeout";

export type EmbedOptions = Omit<StartOptions, ListenerSetting>;

export interface Lifecycle {
  /** Rejects if the app cannot be put together, as when its `contract` file is missing. */
  ready(): Promise<void>;
  /** Runs the providers' stop hooks and writes the rest of the log. A later request starts afresh. */
  stop(): Promise<void>;
}
