import {
  BinSchema,
  type BinSettingsChange,
  ChangeSchema,
  type Clock,
  CreatedSchema,
  DEFAULT_REPLY,
  type HttpRequest,
  json,
  type Limits,
  NewBinSchema,
  publicUrl,
  reply,
} from "@wirebin/core";
import { catalog, clock, type Endpoint, type Extractor, endpoint, extractor, limits } from "@wirebin/kit";
import { type Bins, bins, existing } from "../bins.ts";
import { toReply } from "../replies.ts";
import {
  describeReply,
  describeSettings,
  settingsOf,
  toStored,
  verifySince,
  withSecret,
} from "../settings.ts";
import type { Bin, Settings } from "../stores/store.ts";
import { type Verdicts, verdicts } from "../verdicts.ts";
import { BinParams } from "./capture.ts";
import { OWN_BIN_DOCS } from "./parameter-docs.ts";

/** The bin that the path names, if the request has its key. */
export const ownBin: Extractor<Bin> = extractor({
  input: { params: BinParams },
  needs: { bins },
  extract: ({ request, params }, { bins }) => bins.open(params.id, request.header("x-wirebin-key")),
});

function describeBin(bin: Bin, bins: Bins, request: HttpRequest, prefix: string): object {
  const { id, expiresAt, refused } = bin;
  const root = publicUrl(request, prefix);
  const senderSecret = bins.senderSecret(bin);
  return {
    id,
    url: `${root}/b/${id}`,
    sender_url: senderSecret && `${root}/s/${id}/${senderSecret}`,
    reply: describeReply(bin.reply),
    ...describeSettings(bin),
    expires_at: new Date(expiresAt).toISOString(),
    ...(refused && { refused }),
  };
}

interface Parts {
  readonly bins: Bins;
  readonly verdicts: Verdicts;
  readonly limits: Limits;
  readonly clock: Clock;
}

/** The change to a bin's settings that a body asks for. Throws if they could not be used. */
function checkedSettings(
  body: BinSettingsChange,
  bin: Bin | undefined,
  { bins, verdicts, limits, clock }: Parts,
): Settings {
  for (const each of body.replies ?? []) toReply({ ...DEFAULT_REPLY, ...each }, 0, limits);
  const change = withSecret(body, bin ? settingsOf(bin) : {});
  verdicts.expectUsable(change);
  return toStored(change, bins.randomHex(6), bin && verifySince(change, settingsOf(bin), clock.now()));
}

const create = endpoint({
  method: "POST",
  path: "/bins",
  summary: "Makes a bin",
  input: { body: NewBinSchema },
  output: CreatedSchema,
  needs: { bins, verdicts, catalog, limits, clock },
  async handle({ request, body }, parts) {
    const {
      bins,
      catalog: { prefix },
      limits,
    } = parts;
    const wanted = { ...DEFAULT_REPLY, ...body.reply };
    toReply(wanted, 0, limits);
    const { bin, key } = await bins.create(body.name, wanted, checkedSettings(body, undefined, parts));
    const page = `${publicUrl(request, prefix)}/ui#${bin.id}:${key}`;
    return json({ ...describeBin(bin, bins, request, prefix), key, page }, { status: 201 });
  },
});

const show = endpoint({
  path: "/bins/:id",
  summary: "A bin's URL, reply and expiry",
  output: BinSchema,
  parameterDocs: OWN_BIN_DOCS,
  needs: { bin: ownBin, bins, catalog },
  handle: ({ request }, { bin, bins, catalog }) => json(describeBin(bin, bins, request, catalog.prefix)),
});

const change = endpoint({
  method: "PATCH",
  path: "/bins/:id",
  summary: "Changes a bin's reply or settings",
  input: { body: ChangeSchema },
  output: BinSchema,
  parameterDocs: OWN_BIN_DOCS,
  needs: { bin: ownBin, bins, verdicts, catalog, limits, clock },
  async handle({ request, body }, parts) {
    const { bin, bins, catalog, limits } = parts;
    toReply({ ...bin.reply, ...body.reply }, 0, limits);
    const changed = await bins.store.update(bin, body.reply ?? {}, checkedSettings(body, bin, parts));
    return json(describeBin(existing(changed), bins, request, catalog.prefix));
  },
});

const deleting = (path: string, summary: string, action: "clear" | "remove"): Endpoint =>
  endpoint({
    method: "DELETE",
    path,
    summary,
    parameterDocs: OWN_BIN_DOCS,
    needs: { bin: ownBin, bins },
    handle: (_context, { bin, bins }) => bins.store[action](bin).then(() => reply(null, { status: 204 })),
  });

export const manageEndpoints: readonly Endpoint[] = [
  create,
  show,
  change,
  deleting("/bins/:id", "Removes a bin", "remove"),
  deleting("/bins/:id/requests", "Clears a bin's requests", "clear"),
];
