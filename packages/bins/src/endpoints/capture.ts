import { Type } from "@sinclair/typebox";
import {
  type BinReply,
  type Clock,
  describeRequest,
  faultReply,
  HttpError,
  type HttpRequest,
  isPreflight,
  type Limits,
  noteCap,
  type Reply,
  reply,
  SENDER_SECRET_PREFIX,
  type Signature,
  withAsSent,
} from "@wirebin/core";
import { clock, type Endpoint, endpoint, limits, stopping } from "@wirebin/kit";
import { type Bins, bins, existing } from "../bins.ts";
import { findChallenge } from "../challenges.ts";
import { foresee, toReply } from "../replies.ts";
import { dueReply, settingsOf } from "../settings.ts";
import type { Bin } from "../stores/store.ts";
import { type Verdicts, verdicts } from "../verdicts.ts";
import { CAPTURE_DOCS } from "./parameter-docs.ts";

export const BinParams = Type.Object({ id: Type.String() });

interface Parts {
  readonly bins: Bins;
  readonly verdicts: Verdicts;
  readonly clock: Clock;
  readonly limits: Limits;
  readonly stopping: AbortSignal;
}

/** A stored request's reply: that of a preflight or a handshake, or else the bin's. */
type Stored = { signature: Signature | undefined } & ({ fixed: Reply } | { id: number; wanted: BinReply });

const needs = { bins, verdicts, clock, limits, stopping };

export const capture: Endpoint = endpoint({
  method: "ANY",
  path: ["/b/:id", "/b/:id/*"],
  summary: "Stores the request, then sends the bin's reply",
  parameterDocs: { ...CAPTURE_DOCS, path: { id: "The bin" } },
  input: { params: BinParams },
  policy: { answersPreflight: true, seesRefusals: true },
  needs,
  handle: ({ request, params: { id } }, parts) => receive(request, id, () => parts.bins.find(id), parts),
});

export const captureFromSender: Endpoint = endpoint({
  method: "ANY",
  path: ["/s/:id/:secret", "/s/:id/:secret/*"],
  summary: "A bin's sender_url: like /b/:id, with the secret in place of the server's token",
  parameterDocs: CAPTURE_DOCS,
  input: {
    params: Type.Object({
      id: Type.String({ description: "The bin" }),
      secret: Type.String({ description: "Lets its holder send to this bin" }),
    }),
  },
  policy: {
    answersPreflight: true,
    seesRefusals: true,
    hasOwnCredential: true,
    yieldsToUser: true,
    isMeant: ({ path }) => path.includes(`/${SENDER_SECRET_PREFIX}`),
  },
  needs,
  async handle({ request, params: { id } }, parts) {
    // As sent, since the log would not recognise an escaped secret.
    const secret = splitPath(request).own.at(-1) ?? "";
    const keyHash = await parts.bins.admitSender(id, secret);
    // The name may pass to another bin while the body arrives.
    const find = (): Promise<Bin> =>
      parts.bins.find(id).then((bin) => existing(bin.keyHash === keyHash ? bin : undefined));
    return receive(request, id, find, parts);
  },
});

async function receive(
  request: HttpRequest,
  binId: string,
  find: () => Promise<Bin>,
  parts: Parts,
): Promise<Reply> {
  const { bins } = parts;
  const stored = await store(request, find, parts).catch((error: unknown) => {
    if (error instanceof HttpError && error.status !== 404)
      bins.countRefusal(binId, error.status, error.message);
    throw error;
  });
  const answer = await replyTo(request, stored, parts);
  if (stored.signature)
    answer.logNote = [describeVerdict(stored.signature), answer.logNote].filter(Boolean).join("; ");
  return answer;
}

/** For the log line, such as `github signature: invalid, body_newline`. */
function describeVerdict({ scheme, valid, cause }: Signature): string {
  const verdict = valid === null ? "not checked" : valid ? "valid" : "invalid";
  return `${scheme} signature: ${verdict}${cause ? `, ${cause}` : ""}`;
}

async function replyTo(request: HttpRequest, stored: Stored, parts: Parts): Promise<Reply> {
  const { clock, limits } = parts;
  if ("fixed" in stored) return stored.fixed;
  const { id, wanted } = stored;
  const ms = Math.min(wanted.delay_ms, limits.maxDelayMs);
  if (ms > 0) await clock.sleep(ms, request.signal);
  if (wanted.fault) return faultReply(request, wanted.fault, parts);
  return noteCap(toReply(wanted, id, limits), wanted.delay_ms, ms);
}

async function store(request: HttpRequest, find: () => Promise<Bin>, parts: Parts): Promise<Stored> {
  const { bins, verdicts, clock } = parts;
  const arrivedAt = clock.now();
  const echo = await describeRequest(request, arrivedAt);
  const asSent = request.incoming.asSent?.();
  await request.pause();
  let bin = await find();
  const { method, path, ...rest } = asSent ? withAsSent(echo, asSent) : echo;
  const described = {
    method,
    path,
    // Before the body, so that a search need not read that far.
    sub_path: splitPath(request).subPath,
    ...rest,
    ...(await verdicts.on(request, settingsOf(bin), arrivedAt)),
  };

  // A preflight has to succeed, or the request that it announces is never sent.
  const preflight = isPreflight(request) ? reply(null, { status: 204 }) : undefined;
  const challenge =
    !preflight && settingsOf(bin).answer_challenges ? findChallenge(request, echo) : undefined;
  const fixed = preflight ?? challenge?.reply;
  await request.pause();
  if (fixed) {
    await bins.capture(bin, {
      ...described,
      reply_status: fixed.status,
      ...(challenge && { challenge: challenge.name }),
    });
    return { fixed, signature: described.signature };
  }

  // A turn is lost only to a capture that moves the sequence on, and its last reply needs none.
  for (; ; bin = await find()) {
    const { reply: wanted, nextTurn } = dueReply(bin);
    const id = await bins.capture(
      bin,
      { ...described, ...(await foresee(request, wanted, parts)) },
      nextTurn,
    );
    if (id !== "stale") return { id, wanted, signature: described.signature };
  }
}

/** The segments of the bin's own URL, and what follows them, both as sent. */
function splitPath({ path, route }: HttpRequest): { own: string[]; subPath: string } {
  const count = route?.pattern.replace(/\/\*$/, "").split("/").length;
  const own = path.split("/", count);
  return { own, subPath: path.slice(own.join("/").length) };
}
