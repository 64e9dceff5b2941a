// Bundles each page into a module in dist, with the policy that allows just its own script and style.
import { gzipSync } from "node:zlib";

const MAX_GZIPPED = 100_000;

async function bundle(entry: string): Promise<string> {
  const { outputs } = await Bun.build({
    entrypoints: [`${import.meta.dir}/${entry}`],
    minify: true,
    define: { "process.env.NODE_ENV": '"production"' },
  });
  return (await outputs[0]?.text()) ?? "";
}
const digest = (text: string): string =>
  `'sha256-${new Bun.CryptoHasher("sha256").update(text).digest("base64")}'`;

/** Writes `HTML` and `POLICY`. The HTML ends with `body`, so the server can append to it. */
async function buildPage(
  name: string,
  entries: [script: string, style: string],
  body: string,
): Promise<void> {
  const [script, style] = await Promise.all([bundle(entries[0]), bundle(entries[1])]);
  const html = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>wirebin</title><link rel="icon" href="data:,"><style>${style}</style>
<script type="module">${script}</script><body>${body}`;
  const policy = [
    "default-src 'none'",
    `script-src ${digest(script)}`,
    `style-src ${digest(style)}`,
    "connect-src 'self'",
    "img-src data: blob:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");

  const size = gzipSync(html).length;
  if (size > MAX_GZIPPED) throw new Error(`${name} has ${size} bytes gzipped; the limit is ${MAX_GZIPPED}`);
  const constants = Object.entries({ HTML: html, POLICY: policy }).map(
    ([constant, text]) => `export const ${constant}: string = ${JSON.stringify(text)};\n`,
  );
  await Bun.write(`${import.meta.dir}/../dist/${name}`, constants.join(""));
}

await buildPage("page.ts", ["main.tsx", "style.css"], "<noscript>This page needs JavaScript.</noscript>");
await buildPage("index-page.ts", ["index/main.tsx", "index/index.css"], "");
await buildPage(
  "token-page.ts",
  ["token-main.tsx", "base.css"],
  "<noscript>Send this server's token as X-Wirebin-Token or ?wirebin_token=</noscript>",
);
