import { type BinReply, type BinSettingsChange, DEFAULT_REPLY, invalid, type Verify } from "@wirebin/core";
import type { Bin, Settings } from "./stores/store.ts";

/** What this package keeps in a bin's settings. */
export interface BinSettings {
  readonly verify?: Verify;
  /** When `verify` was last changed, in milliseconds since 1970. The captures until then are judged when they are read. */
  readonly verify_since?: number;
  readonly check?: string;
  readonly answer_challenges?: true;
  readonly replies?: readonly BinReply[];
  /** `RUN:INDEX`: the next of `replies`. The run differs each time they are set, so no turn spans two. */
  readonly turn?: string;
}

export function settingsOf(bin: Bin): BinSettings {
  return bin.settings;
}

/** What a caller sent, with a whole `verify`. */
export type Change = Omit<BinSettingsChange, "verify"> & { readonly verify?: Verify | null | undefined };

/** Gives a `verify` that has no secret the one that the bin has. Throws a 400 if there is none. */
export function withSecret(sent: BinSettingsChange, earlier: BinSettings): Change {
  if (!sent.verify) return { ...sent, verify: sent.verify };
  const secret = sent.verify.secret ?? earlier.verify?.secret;
  if (secret === undefined) throw invalid("body", "verify", "expected a secret, since the bin has none yet");
  return { ...sent, verify: { ...sent.verify, secret } };
}

/** When `verify` counts from: now, if this changes it. Undefined leaves that as it is, and null removes it. */
export function verifySince(
  { verify }: Change,
  earlier: BinSettings,
  now: number,
): number | null | undefined {
  if (!verify) return verify;
  const sorted = (setting: object = {}): string => JSON.stringify(Object.entries(setting).sort());
  return sorted(verify) === sorted(earlier.verify) ? undefined : now;
}

/** Turns what a caller sent into a change for the store. `run` names the sequence that it may start. */
export function toStored(sent: Change, run: string, verify_since?: number | null): Settings {
  const { verify, check, answer_challenges, replies } = sent;
  const change = {
    verify,
    verify_since,
    check,
    answer_challenges: answer_challenges === false ? null : answer_challenges,
    replies: replies === null ? null : replies?.map((reply) => ({ ...DEFAULT_REPLY, ...reply })),
    turn: replies && `${run}:0`,
  };
  return Object.fromEntries(Object.entries(change).filter(([, value]) => value !== undefined));
}

/** The settings as the holder of the key sees them, which is without the signing secret. */
export function describeSettings(bin: Bin): object {
  const { verify, check, answer_challenges, replies } = settingsOf(bin);
  return {
    verify: verify && { ...verify, secret: undefined },
    check,
    answer_challenges,
    replies: replies?.map(describeReply),
  };
}

export function describeReply(reply: BinReply): object {
  return { ...reply, fault: reply.fault ?? undefined };
}

/** The reply that is due, and the turn after it unless it is the one that repeats. */
export function dueReply(bin: Bin): { reply: BinReply; nextTurn: string | undefined } {
  const { replies = [], turn = ":0" } = settingsOf(bin);
  const [run, digits] = turn.split(":");
  const index = Number(digits);
  return {
    reply: replies[index] ?? bin.reply,
    nextTurn: index + 1 < replies.length ? `${run}:${index + 1}` : undefined,
  };
}
