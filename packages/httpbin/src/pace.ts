import { type TOptional, type TString, Type } from "@sinclair/typebox";
import { noteCap, type Reply, reply } from "@wirebin/core";
import { clock, type Extractor, extractor, limits } from "@wirebin/kit";

/** Timers are no finer than this, so what is due within it goes out together. */
const TICK_MS = 5;

/** Seconds, as httpbin takes them, or a time with a unit, as go-httpbin does. */
export const Seconds = Type.String({
  pattern: "^(\\d+\\.?\\d*|\\.\\d+)(ms|s|m)?$",
  description: "Seconds, or a time such as 500ms",
});

const time = (what: string): TOptional<TString> =>
  Type.Optional({ ...Seconds, description: `${what}: seconds, or a time such as 500ms` });

/** A `Seconds` in milliseconds. */
export function milliseconds(text: string): number {
  return Number.parseFloat(text) * (text.endsWith("ms") ? 1 : text.endsWith("m") ? 60_000 : 1000);
}

export interface Plan {
  /** How many units there are, such as bytes or events. */
  readonly count: number;
  /** The units that go out together. */
  readonly step: number;
  /** The first unit goes out at once, and the last when this much of the duration has passed. */
  readonly lastAt: number;
  readonly defaultMs: number;
  readonly type: string;
  make(from: number, to: number): string | Uint8Array;
}

/** Waits for `?delay=`, then gives a reply that is spread over `?duration=`. Together they keep to --max-delay. */
export const paced: Extractor<(plan: Plan) => Promise<Reply>> = extractor({
  input: {
    query: Type.Object({
      duration: time("How long the body takes"),
      delay: time("The wait before the reply"),
    }),
  },
  needs: { clock, limits },
  extract:
    ({ request, query }, { clock, limits }) =>
    async ({ count, step, lastAt, defaultMs, type, make }: Plan) => {
      const askedDelay = milliseconds(query.delay ?? "0");
      const askedDuration = query.duration === undefined ? defaultMs : milliseconds(query.duration);
      const delay = Math.min(askedDelay, limits.maxDelayMs);
      const duration = Math.min(askedDuration, limits.maxDelayMs - delay);
      const { signal } = request;
      await clock.sleep(delay, signal);
      const unitMs = (duration * lastAt) / Math.max(count - 1, 1);
      const size = unitMs === 0 ? Math.max(step, 1024) : Math.max(step, Math.floor(TICK_MS / unitMs));
      async function* pieces(): AsyncGenerator<string | Uint8Array> {
        const started = clock.now();
        for (let from = 0; from < count; from += size) {
          await clock.sleep(started + from * unitMs - clock.now(), signal);
          yield make(from, Math.min(from + size, count));
        }
      }
      const response = reply(pieces(), { headers: { "content-type": type } });
      return noteCap(
        response,
        askedDelay + askedDuration,
        Math.min(askedDelay + askedDuration, limits.maxDelayMs),
      );
    },
});
