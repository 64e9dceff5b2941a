import type { Closing, HttpRequest, Message, Socket } from "@wirebin/core";
import { HttpError, invalid, isToken, reply } from "@wirebin/core";
import type { Endpoint } from "./endpoint.ts";
import type { Context, Input } from "./input-types.ts";
import type { ParamsFit, Paths } from "./path-params.ts";
import { type Rooms, rooms } from "./rooms.ts";
import type { AnyDeps, Deps, Needs, None } from "./token.ts";

/** Every gateway needs the rooms, to take a closed socket out of them. No user would pick this name. */
const ROOMS = "wirebin:rooms";

/** Under this key, a gateway's endpoint has the gateway as it was declared. */
const DECLARED = Symbol("gateway");

export interface Gateway<I, N> extends Omit<Endpoint<I, N>, "method" | "output" | "produces" | "handle"> {
  /** Picks one of the subprotocols offered; by default the first. */
  protocol?(offered: readonly string[]): string | undefined;
  open?(socket: Socket, context: Context<I>, deps: Deps<N>): unknown;
  message?(socket: Socket, data: Message, context: Context<I>, deps: Deps<N>): unknown;
  close?(socket: Socket, closing: Closing, context: Context<I>, deps: Deps<N>): unknown;
}

/** Declares a WebSocket endpoint. The handshake passes through the same middleware and guards as an HTTP request. */
export function gateway<I extends Input = None, N extends Needs = None, const P extends Paths = Paths>(
  spec: Gateway<I, N> & { readonly path: P } & NoInfer<ParamsFit<I, P>>,
): Endpoint {
  const handshake: Endpoint<I, N> = {
    ...spec,
    needs: { ...spec.needs, [ROOMS]: rooms } as Needs as N,
    handle(context, deps) {
      const offered = checkHandshake(context.request);
      // Asked now: once upgraded, a request no longer knows its peer.
      void [context.request.peerIp, context.request.peerPort];
      const response = reply(null, { status: 101 });
      response.upgrade = {
        protocol: spec.protocol ? spec.protocol(offered) : offered[0],
        open: (socket) => spec.open?.(socket, context, deps),
        message: (socket, data) => spec.message?.(socket, data, context, deps),
        close(socket, closing) {
          ((deps as AnyDeps)[ROOMS] as Rooms).forget(socket);
          return spec.close?.(socket, closing, context, deps);
        },
      };
      return response;
    },
  };
  return { ...handshake, [DECLARED]: spec } as unknown as Endpoint;
}

/** The options that a program gave to a gateway, or has added to it since. Undefined for any other endpoint. */
export function gatewayOptions(spec: Endpoint): object | undefined {
  const { handle: _ours, ...others } = spec;
  return DECLARED in spec ? { ...others, ...(spec[DECLARED] as object) } : undefined;
}

/** Gives the subprotocols offered. Checked here, so that a bad handshake gets one answer on every runtime. */
function checkHandshake({ method, headers }: HttpRequest): string[] {
  const wantsUpgrade =
    /(^|,)\s*upgrade\s*(,|$)/i.test(headers.connection ?? "") && /^websocket$/i.test(headers.upgrade ?? "");
  if (method !== "GET" || !wantsUpgrade || headers["sec-websocket-version"] !== "13") {
    throw new HttpError(426, "This endpoint takes a WebSocket handshake, version 13", {
      headers: { upgrade: "websocket", "sec-websocket-version": "13" },
    });
  }
  if (!/^[A-Za-z\d+/]{22}==$/.test(headers["sec-websocket-key"] ?? "")) {
    throw invalid("header", "sec-websocket-key", "expected 16 bytes in Base64");
  }
  const offered = headers["sec-websocket-protocol"]?.split(",").map((name) => name.trim()) ?? [];
  if (!offered.every(isToken))
    throw invalid("header", "sec-websocket-protocol", "expected names, separated by commas");
  return offered;
}
