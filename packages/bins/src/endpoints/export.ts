import { Type } from "@sinclair/typebox";
import { type FindPublicBase, reply, requestOrigin, SearchSchema } from "@wirebin/core";
import { type Endpoint, endpoint } from "@wirebin/kit";
import { bins } from "../bins.ts";
import { PositionSchema, toPosition } from "../cursor.ts";
import { harEntryOf } from "../har.ts";
import { matcher } from "../search.ts";
import { ownBin } from "./manage.ts";
import { OWN_BIN_DOCS } from "./parameter-docs.ts";

export interface HarOptions {
  /** wirebin's own, which a HAR file names. */
  readonly version: string;
  readonly findPublicBase?: FindPublicBase | undefined;
}

export function harEndpoint({ version, findPublicBase }: HarOptions): Endpoint {
  return endpoint({
    path: "/bins/:id/har",
    summary: "A bin's requests, as a HAR 1.2 file",
    input: { query: Type.Object({ after: Type.Optional(PositionSchema), ...SearchSchema.properties }) },
    produces: "application/json",
    policy: { yieldsToUser: true, isMeant: ({ headers }) => headers["x-wirebin-key"] !== undefined },
    parameterDocs: OWN_BIN_DOCS,
    needs: { bin: ownBin, bins },
    async handle({ request, query }, { bin, bins }) {
      const options = { limit: 100, waitMs: 0, left: request.signal };
      const matches = matcher(query) ?? (() => true);
      const origin = request.publicBase?.origin ?? requestOrigin(request);
      const first = await bins.read(bin, toPosition(query.after ?? 0), options);

      // Reads at the client's pace, and only up to the capture that was the last at the start.
      async function* file(): AsyncGenerator<string> {
        const creator = JSON.stringify({ name: "wirebin", version });
        yield `{"log":{"version":"1.2","creator":${creator},"_dropped":${first.dropped},"entries":[`;
        let separator = "";
        for (let page = first; page.life === first.life; page = await bins.read(bin, page.next, options)) {
          for (const capture of page.captures.filter((each) => each.id <= first.lastId && matches(each))) {
            yield separator + JSON.stringify(harEntryOf(capture, origin, findPublicBase));
            separator = ",";
          }
          if (!page.hasMore || page.next.id >= first.lastId) break;
        }
        yield "]}}\n";
      }
      const disposition = `attachment; filename="${bin.id}.har"`;
      return reply(file(), {
        headers: { "content-type": "application/json", "content-disposition": disposition },
      });
    },
  });
}
