// A user's program that answers with the platform's types, and proxies to itself.
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { endpoint, gateway, HttpError, reply, serve } from "wirebin";

const COMPRESS = { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync, identity: Buffer.from };
const at = (path, handle, more) => endpoint({ path, handle, ...more });

function packed({ request: { query } }) {
  const headers = { "content-encoding": query.coding, "set-cookie": ["a=1", "b=2"] };
  return reply(COMPRESS[query.coding]("hello"), { status: 203, headers });
}

async function proxy({ request }) {
  const fetched = await fetch(`http://${request.headers.host}/packed?${request.queryString}`);
  return request.query.copy ? new Response(fetched.body, fetched) : fetched;
}

function endless() {
  let timer;
  const source = {
    start(controller) {
      timer = setInterval(() => controller.enqueue(new TextEncoder().encode("tick")), 10);
    },
    cancel() {
      clearInterval(timer);
      console.error("cancelled");
    },
  };
  return new Response(new ReadableStream(source));
}

const endpoints = [
  at("/packed", packed),
  at("/proxy", proxy),
  at("/endless", endless),
  at("/text", () => new Response("hé")),
  at("/file", () => new File(["a,b"], "a.csv", { type: "text/csv" })),
  at("/view", () => new DataView(new TextEncoder().encode("abcd").buffer, 1, 2)),
  at("/map", () => ({ all: new Map([["a", 1]]) })),
  at("/headers", () => ({ all: new Headers({ a: "1" }) })),
  at("/throw", ({ request }) => Promise.reject(new Error(request.query.text, { cause: new Error("deep") }))),
  gateway({ path: "/refused", guards: [() => new HttpError(401, "No")] }),
  gateway({ path: "/moved", guards: [() => new Response("elsewhere", { status: 410 })] }),
];

await serve({ modules: [{ name: "mine", endpoints }] });
