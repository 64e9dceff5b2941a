import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Client, multipart } from "../support/client.ts";
import { listening, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { Program } from "../support/program.ts";
import { eachServer } from "../support/suite.ts";

let gunicorn: Program;
let httpbin: Client;
beforeAll(async () => {
  const port = await freePort();
  gunicorn = new Program("/usr/bin/gunicorn", ["-b", `127.0.0.1:${port}`, "httpbin:app"]);
  httpbin = await listening(gunicorn, port);
});
afterAll(() => gunicorn.stop());

// Each exception is a row of the table in docs/reference/httpbin.md.
const OWN_BODY = "body";
const NO_TYPE = "content-type";
const form = { type: "application/x-www-form-urlencoded", body: "a=1&a=2&b=%C3%A9" };
const get = (headers) => ({ headers });
const all = (targets, ...exceptions) => targets.split(/\s+/).map((target) => [target, {}, exceptions]);
const CASES = [
  ...all(`/get /get?a=1&a=2&b=x+y&c /anything /anything/a/b?c=d /user-agent /headers /ip /delay/0.05 /uuid /gzip /deflate /brotli
    /response-headers?A=1&A=2&B=x /relative-redirect/1 /relative-redirect/3 /redirect-to?url=http://a.example/b
    /redirect-to?url=/get&status_code=307 /redirect-to?URL=/get&status_code=200 /cookies /hidden-basic-auth/u/p /bearer /cache /cache/60
    /etag/abc /stream/3 /stream/200 /stream-bytes/100?seed=1&chunk_size=7 /bytes/2000?seed=7 /bytes/9?seed=-99999999999
    /drip?duration=0.05&numbytes=3&code=201&delay=0.01 /range/60 /base64/aMOpPz4- /links/3/1 /links/999/0 /robots.txt
    /status/200 /status/204 /status/304 /status/404 /status/500 /status/201:1,500:0`),
  ...all(
    `/redirect/1 /redirect/3 /redirect/2?absolute=true /absolute-redirect/1 /absolute-redirect/3 /links/3 /cookies/set?a=1&b=x%20y;%C3%A9
    /cookies/set/a/1 /cookies/delete?a /html /xml /deny /encoding/utf8 /forms/post /image /image/png /image/jpeg /image/webp /image/svg /range/0`,
    OWN_BODY,
  ),
  ...all("/basic-auth/u/p /status/301 /status/302 /status/303 /status/305 /status/307 /status/401", NO_TYPE),
  ...all("/status/407", NO_TYPE, "proxy-authenticate"),
  ...all("/status/308", "location"),
  ...all(
    "/status/402 /status/406 /status/418 /status/abc /drip?numbytes=0 /nope",
    NO_TYPE,
    OWN_BODY,
    "x-more-info",
  ),
  ...all("/digest-auth/auth/u/p /digest-auth/auth-int/u/p/SHA-256 /digest-auth/x/u/p/SHA-512/3"),
  ...["POST", "PUT", "PATCH", "DELETE"].map((method) => [
    `/${method.toLowerCase()}?q=1`,
    { method, ...form },
    [],
  ]),
  ["/post", { type: "application/json", body: '{"a": [1, "é"]}' }, []],
  ["/post", { body: Buffer.from([255, 0]) }, []],
  [
    "/post",
    multipart(['name="a"', "1"], ['name="f"; filename="f"\r\nContent-Type: image/png', Buffer.from([255])]),
    [],
  ],
  ["/anything", { method: "PUT", body: "text" }, []],
  ["/ip", get({ "X-Forwarded-For": "203.0.113.1, 10.0.0.1" }), []],
  ["/user-agent", get({ "User-Agent": "u/1" }), []],
  ["/cookies", get({ Cookie: 'a=1; b="x\\073 y"' }), []],
  ["/basic-auth/u/p", get({ Authorization: "Basic dTpw" }), []],
  ["/hidden-basic-auth/u/p", get({ Authorization: "Basic dTpw" }), []],
  ["/bearer", get({ Authorization: "Bearer t0ken" }), []],
  ["/cache", get({ "If-None-Match": "x" }), []],
  ...["If-None-Match", "If-Match"].flatMap((name) =>
    ['"x", W/"abc"', '"x"'].map((tags) => ["/etag/abc", get({ [name]: tags }), []]),
  ),
  ...["5-30", "-4", "50-", "0-59", "9-1", "0-60"].map((range) => [
    "/range/60",
    get({ Range: `bytes=${range}` }),
    [],
  ]),
  ...["image/webp,image/*", "image/*"].map((Accept) => ["/image", get({ Accept }), [OWN_BODY]]),
  ["/image", get({ Accept: "*/*" }), [OWN_BODY]],
  ["/get", { method: "HEAD" }, []],
  ["/get", { method: "POST" }, [NO_TYPE, OWN_BODY]],
  [
    "/get",
    {
      method: "OPTIONS",
      headers: { Origin: "o", "Access-Control-Request-Method": "GET", "Access-Control-Request-Headers": "a" },
    },
    [NO_TYPE],
  ],
];

const UNCOMPARED =
  "date server connection keep-alive content-length transfer-encoding vary content-security-policy x-content-type-options x-wirebin-capped".split(
    " ",
  );
const INFLATE = { gzip: gunzipSync, deflate: inflateSync, br: brotliDecompressSync };

function comparable({ status, headers: sent, bytes }, exceptions) {
  const headers = Object.fromEntries(
    Object.entries(sent).filter(([name]) => ![...UNCOMPARED, ...exceptions].includes(name)),
  );
  if (headers["last-modified"])
    Object.assign(headers, { "last-modified": "a date", etag: headers.etag.length });
  if (headers.allow) headers.allow = headers.allow.split(", ").sort();
  if (headers["www-authenticate"]?.startsWith("Digest")) {
    headers["www-authenticate"] = headers["www-authenticate"]
      .replace(/realm=".*?"/, "")
      .replace(/"[\da-f]{32,}"/g, (hex) => hex.length)
      .replace("auth-int, auth", "auth, auth-int");
  }
  if (status === 204 || status === 304) delete headers["content-type"];
  if (exceptions.includes(OWN_BODY)) return { status, headers };
  const content = INFLATE[sent["content-encoding"]]?.(bytes) ?? bytes;
  const lines = String(content)
    .replace(/"uuid":".*?"/, '"uuid":0')
    .replace(/"Content-Length":"\d+",(?="Content-Type":"application\/json")/, "")
    .split("\n")
    .filter(Boolean);
  return {
    status,
    headers,
    body: sent["content-type"] === "application/json" ? lines.map((line) => JSON.parse(line)) : content,
  };
}

eachServer("beside the real httpbin", ["--compat", "httpbin"], (server) => {
  test.each(CASES)("%s %#", async (target, sent, exceptions) => {
    const ask = async (client) => {
      const answer = await client.send(target, {
        ...sent,
        headers: { Host: "same.example", ...sent.headers },
      });
      const cookies = answer.lines.filter(([name]) => name === "set-cookie");
      return { ...comparable(answer, exceptions), cookies };
    };
    expect(await ask(server)).toEqual(await ask(httpbin));
  });
});

eachServer("real clients", [], (server) => {
  const curl = async (path, ...flags) =>
    (await promisify(execFile)("curl", ["-fsS", ...flags, server.url + path])).stdout;

  test("curl", async () => {
    const jar = `${scratch()}/jar`;
    for (const path of ["auth/u/p", "auth/u/p/SHA-256?a=1", "auth-int/u/p"])
      expect(await curl(`/digest-auth/${path}`, "--digest", "-uu:p")).toContain('"authenticated":true');
    expect(JSON.parse(await curl("/absolute-redirect/3", "-L")).url).toBe(`${server.url}/get`);
    expect(await curl("/cookies/set?a=1&b=2", "-L", "-c", jar)).toContain('"a":"1"');
    expect(JSON.parse(await curl("/cookies/delete?a", "-L", "-b", jar, "-c", jar)).cookies.b).toBe("2");
    for (const name of ["gzip", "deflate", "brotli"])
      expect(JSON.parse(await curl(`/${name}`, "--compressed")).method).toBe("GET");
    expect(await curl("/range/26", "-r", "2-4")).toBe("cde");
    expect(await curl("/flaky/curl?fail=1&retry_after=1", "--retry", "1")).toContain('"attempt":2');
    expect(JSON.parse(await curl("/echo", "--http2", "-d", "hi")).body_text).toBe("hi");
  });

  test("Python's requests", async () => {
    const script = `
import json, sys, requests
from requests.auth import HTTPDigestAuth
url, session = sys.argv[1], requests.Session()
session.auth = HTTPDigestAuth("u", "p")
print(json.dumps([
  [session.get(url + "/digest-auth/auth/u/p/SHA-512/1").status_code for _ in range(3)],
  len(requests.get(url + "/redirect/3").history),
  requests.get(url + "/cookies/set", params={"a": "x; y"}).json()["cookies"],
  requests.post(url + "/post", data={"a": "1"}, files={"f": b"hi"}).json()["files"],
  requests.post(url + "/post", data=iter([b"a", b"b"])).json()["data"],
  len(list(requests.get(url + "/stream/4", stream=True).iter_lines())),
  requests.get(url + "/gzip").json()["gzipped"],
]))`;
    for (const { url } of [httpbin, server]) {
      const { stdout } = await promisify(execFile)("/usr/bin/python3", ["-c", script, url]);
      expect(JSON.parse(stdout)).toEqual([[200, 401, 200], 3, { a: "x; y" }, { f: "hi" }, "ab", 4, true]);
    }
  });
});
