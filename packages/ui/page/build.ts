// Bundles the page into dist/page.ts: one HTML text, and the policy that allows just its own script and style.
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

const [script, style] = await Promise.all([bundle("main.tsx"), bundle("style.css")]);
const html = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>wirebin</title><link rel="icon" href="data:,"><style>${style}</style>
<body><noscript>This page needs JavaScript.</noscript><script type="module">${script}</script></html>`;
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
if (size > MAX_GZIPPED) throw new Error(`The page has ${size} bytes gzipped; the limit is ${MAX_GZIPPED}`);
const constants = Object.entries({ HTML: html, POLICY: policy }).map(
  ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`,
);
await Bun.write(`${import.meta.dir}/../dist/page.ts`, constants.join(""));
