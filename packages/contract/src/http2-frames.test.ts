// How HTTP/2 requests end, what is refused, and what each runtime's library gets wrong.
import { once } from "node:events";
import { constants } from "node:http2";
import { expect, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { expectedOf } from "./support/expected.ts";
import { http2Session, http2Targets, outcomeOf } from "./support/http2.ts";
import { begin, data, FrameClient, get, goaway, lastData, reset, trailers } from "./support/http2-frames.ts";
import { eachServer } from "./support/suite.ts";

const {
  NGHTTP2_NO_ERROR: NO_ERROR,
  NGHTTP2_PROTOCOL_ERROR: PROTOCOL_ERROR,
  NGHTTP2_INTERNAL_ERROR: INTERNAL_ERROR,
  NGHTTP2_REFUSED_STREAM: REFUSED_STREAM,
  NGHTTP2_CANCEL: CANCEL,
  NGHTTP2_ENHANCE_YOUR_CALM: ENHANCE_YOUR_CALM,
} = constants;

const kilobytes = (count) => Array(count).fill(["a", "b".repeat(1020)]);
const streamIds = (count, first = 1) => Array.from({ length: count }, (_, index) => first + 2 * index);

eachServer(
  "HTTP/2 frames",
  ["--engine", "wire"],
  (server, target) => {
    const isBun = expectedOf(target).pair === "bun-wire";
    const sending = async (...frames) => (await FrameClient.open(server.url)).send(...frames);

    test.each(["/raw", "/echo"])("%s waits for the end of a request whose length is 0", async (path) => {
      const client = await sending(begin(1, "POST", path, [["content-length", "0"]]));
      await client.roundTrip();
      expect(await client.send(trailers(1, [["sum", "7"]])).json(1)).toMatchObject({
        trailers: [["sum", "7"]],
      });
    });

    test.each([0, 2])("a body that goes on past a length of %i gets no report", async (length) => {
      const client = await sending(begin(1, "POST", "/raw", [["content-length", String(length)]]));
      await client.send(data(1, "a".repeat(length))).roundTrip();
      const end = await client.send(lastData(1, "late")).endOf(1);
      expect(end).toBe(isBun || target.isNode20 ? PROTOCOL_ERROR : "connection");
    });

    test.each([
      ["CANCEL", reset(1, CANCEL)],
      ["NO_ERROR", reset(1, NO_ERROR)],
      ["INTERNAL_ERROR", reset(1, INTERNAL_ERROR)],
      ["GOAWAY", goaway(INTERNAL_ERROR)],
    ])("with %s in the same write, a bin captures whole requests and no others", async (_name, cut) => {
      const bin = await Bin.create(server);
      const requests = {
        part: (path) => [begin(1, "POST", path), data(1, "hi")],
        unended: (path) => [begin(1, "POST", path, [["content-length", "2"]]), data(1, "hi")],
        head: (path) => [begin(1, "HEAD", path), data(1, "hi")],
        whole: (path) => [begin(1, "POST", path), lastData(1, "hi")],
        trailed: (path) => [begin(1, "POST", path), data(1, "hi"), trailers(1, [["sum", "7"]])],
      };
      for (const [name, frames] of Object.entries(requests))
        await (await sending(...frames(`/b/${bin.id}/${name}`), cut)).roundTrip();
      await expect
        .poll(() => bin.requests())
        .toMatchObject([
          { sub_path: "/whole", body_text: "hi" },
          { sub_path: "/trailed", body_text: "hi", trailers: [["sum", "7"]] },
        ]);
    });

    test("a bin captures each of several requests that are reset, though the connection ends too", async () => {
      const bin = await Bin.create(server);
      const frames = streamIds(5).flatMap((id) => [
        begin(id, "POST", `/b/${bin.id}`),
        lastData(id, "hi"),
        reset(id, CANCEL),
      ]);
      (await sending(...frames)).socket.end();
      await expect.poll(() => bin.ids()).toHaveLength(5);
    });

    test("values keep their outer blanks, with a warning; Node 20 drops them", async () => {
      const fields = [
        ["a", "x "],
        ["b", "\ty"],
      ];
      const report = await (await sending(begin(1, "POST", "/raw", fields), trailers(1, fields))).json(1);
      const shown = target.isNode20 ? [] : fields;
      expect(report.header_lines.slice(4)).toEqual(shown);
      expect(report).toMatchObject({
        headers: Object.fromEntries(shown),
        trailers: shown,
        may_differ: ["headers", "header_lines", "trailers"],
        warnings: [
          ...(target.isNode20 ? [] : [{ code: "blank_around_value" }]),
          { code: "raw_bytes_hidden" },
        ],
      });
    });

    test("a 101st stream is refused, and a reset frees a place at once", async () => {
      const client = await sending(...streamIds(101).map((id) => begin(id, "POST", "/echo")));
      expect(await client.endOf(201)).toBe(REFUSED_STREAM);
      const next = streamIds(99, 203);
      client.send(
        ...streamIds(99, 3).map((id) => reset(id, CANCEL)),
        ...next.map((id) => get(id, "/delay/10")),
      );
      expect(await Promise.all(next.map((id) => client.endOf(id)))).toEqual(Array(99).fill("reply"));
      expect(await client.send(lastData(1, "hi")).json(1)).toMatchObject({ body_text: "hi" });
    });

    test.each(["/status/200", "/status/204", "/redirect/1", "/health"])(
      "replies of %s do not count as resets, however many",
      async (path) => {
        const client = await sending();
        for (let round = 0; round < 8; round++) {
          const ids = streamIds(100, 1 + 200 * round);
          client.send(...ids.map((id) => get(id, path)));
          expect(await Promise.all(ids.map((id) => client.endOf(id)))).toEqual(Array(100).fill("reply"));
        }
      },
    );

    test.each([
      ["headers", [get(3, "/echo", kilobytes(120))]],
      ["trailers", [begin(3, "POST", "/echo"), trailers(3, kilobytes(70))]],
    ])("oversized %s cost only their stream", async (_name, frames) => {
      const client = await sending(begin(1, "POST", "/echo"), ...frames);
      expect(await client.endOf(3)).toBe(ENHANCE_YOUR_CALM);
      expect(await client.send(lastData(1, "hi")).json(1)).toMatchObject({ body_text: "hi" });
    });

    test("a stream's id cannot serve a second request", async () => {
      const bin = await Bin.create(server);
      const client = await sending(get(1, `/b/${bin.id}`));
      await client.endOf(1);
      await client.send(get(1, `/b/${bin.id}`)).roundTrip();
      expect(await bin.ids()).toHaveLength(1);
    });

    test("http2_dropped_field: may_differ owns up to it", async () => {
      const fields = [["a", "x\x01"], ["host", "a b"], ...(isBun ? [] : [["a b", "x"]])];
      const report = await (await sending(begin(1, "POST", "/raw", fields), trailers(1, [fields[0]]))).json(
        1,
      );
      expect([report.header_lines.slice(4), report.trailers]).toEqual([[], []]);
      expect(report.may_differ).toEqual(["headers", "header_lines", "trailers"]);
    });

    test("http2_huge_head: the connection ends", async () => {
      const limit = isBun ? 256 : 144;
      const endWith = async (fields) => {
        const client = await sending(get(1, "/echo", fields), get(3, "/delay/50"));
        return client.endOf(3);
      };
      expect(await endWith(kilobytes(limit - 1))).toBe("reply");
      // Past the limits Node 20 goes silent, until the idle timeout.
      if (target.isNode20) return;
      expect(await endWith(kilobytes(limit + 1))).toBe("connection");
      expect(await endWith([["a", "b".repeat(66_000)]])).toBe("connection");
    });

    test("http2_shrunk_table: only on Bun are later replies lost", async () => {
      const session = http2Session(server.url);
      await outcomeOf(session.request({ ":path": "/echo" }));
      session.settings({ headerTableSize: 0 });
      await once(session, "localSettings");
      expect((await outcomeOf(session.request({ ":path": "/echo" }))).status).toBe(isBun ? undefined : 200);
    });
  },
  http2Targets,
);
