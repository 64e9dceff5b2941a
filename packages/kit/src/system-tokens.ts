// The tokens under which the server offers what a pure package cannot have of its own.
import type { About, BodyReader, Clock, Compression, Hash, Hmac, Limits, Random } from "@wirebin/core";
import { type Token, token } from "./token.ts";

export const clock: Token<Clock> = token("clock");
export const random: Token<Random> = token("random");
export const compression: Token<Compression> = token("compression");
export const hash: Token<Hash> = token("hash");
export const hmac: Token<Hmac> = token("hmac");
export const bodyReader: Token<BodyReader> = token("body reader");
export const limits: Token<Limits> = token("limits");
/** Aborts when a shutdown begins, for whatever would otherwise wait without end. */
export const stopping: Token<AbortSignal> = token("stopping");
export const about: Token<About> = token("about");
