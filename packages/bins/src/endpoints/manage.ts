import {
  BinSchema,
  ChangeSchema,
  CreatedSchema,
  DEFAULT_REPLY,
  type HttpRequest,
  json,
  NewBinSchema,
  reply,
  requestOrigin,
} from "@wirebin/core";
import { catalog, type Endpoint, type Extractor, endpoint, extractor, limits } from "@wirebin/kit";
import { bins, existing } from "../bins.ts";
import type { Bin } from "../stores/store.ts";
import { BinParams, toReply } from "./capture.ts";

/** The bin that the path names, if the request has its key. */
export const ownBin: Extractor<Bin> = extractor({
  input: { params: BinParams },
  needs: { bins },
  extract: ({ request, params }, { bins }) => bins.open(params.id, request.header("x-wirebin-key")),
});

function describeBin({ id, reply, expiresAt, refused }: Bin, request: HttpRequest, prefix: string): object {
  return {
    id,
    url: `${requestOrigin(request)}${prefix}/b/${id}`,
    reply: { ...reply, fault: reply.fault ?? undefined },
    expires_at: new Date(expiresAt).toISOString(),
    ...(refused && { refused }),
  };
}

const create = endpoint({
  method: "POST",
  path: "/bins",
  summary: "Makes a bin",
  input: { body: NewBinSchema },
  output: CreatedSchema,
  needs: { bins, catalog, limits },
  async handle({ request, body }, { bins, catalog: { prefix }, limits }) {
    const wanted = { ...DEFAULT_REPLY, ...body.reply };
    toReply(wanted, 0, limits);
    const { bin, key } = await bins.create(body.name, wanted);
    const page = `${requestOrigin(request)}${prefix}/ui#${bin.id}:${key}`;
    return json({ ...describeBin(bin, request, prefix), key, page }, { status: 201 });
  },
});

const show = endpoint({
  path: "/bins/:id",
  summary: "A bin's URL, reply and expiry",
  output: BinSchema,
  needs: { bin: ownBin, catalog },
  handle: ({ request }, { bin, catalog }) => json(describeBin(bin, request, catalog.prefix)),
});

const change = endpoint({
  method: "PATCH",
  path: "/bins/:id",
  summary: "Changes a bin's reply",
  input: { body: ChangeSchema },
  output: BinSchema,
  needs: { bin: ownBin, bins, catalog, limits },
  async handle({ request, body }, { bin, bins, catalog, limits }) {
    toReply({ ...bin.reply, ...body.reply }, 0, limits);
    return json(describeBin(existing(await bins.store.update(bin, body.reply)), request, catalog.prefix));
  },
});

const deleting = (path: string, summary: string, action: "clear" | "remove"): Endpoint =>
  endpoint({
    method: "DELETE",
    path,
    summary,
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
