import { base64, utf8Bytes } from "@wirebin/core/text/bytes";
import { shellQuote } from "@wirebin/core/text/html";
import { bytesOf, headersOf, missingBody, type Shown, targetOf } from "./render.ts";

const NEXT_LINE = " \\\n  ";

/** A POSIX shell command that sends the request again. curl writes `Host` itself, and picks the chunk sizes. */
export function asCurl(request: Shown, base: string, token?: string | null): string {
  const { method, body_text, body_base64, trailers = [] } = request;
  const missing = missingBody(request);
  // A capture has the server's token taken out, so the copy needs it anew.
  const lines = headersOf(request).filter(([name]) => !(token && /^x-wirebin-token$/i.test(name)));
  if (token) lines.push(["X-Wirebin-Token", token]);
  const names = lines.map(([name]) => name.toLowerCase());
  const hasData = !missing && (Boolean(request.body_bytes) || names.includes("transfer-encoding"));
  const verb = method === "HEAD" && !hasData ? "-I" : `-X ${shellQuote(method)}`;
  const options = [`curl -g --path-as-is ${verb} ${shellQuote(urlOf(request, base))}`];

  for (const [name, sent] of lines) {
    // Announcing a body that does not follow would leave the server waiting.
    if (/^host$/i.test(name) || (missing && /^(content-length|transfer-encoding|expect)$/i.test(name)))
      continue;
    // Taking a token out of a body changes its length.
    const value = /^content-length$/i.test(name) ? String(bytesOf(body_text, body_base64).length) : sent;
    options.push(`-H ${shellQuote(value === "" ? `${name};` : `${name}: ${value}`)}`);
  }
  // Without these, curl would add headers of its own.
  const defaults = ["accept", "user-agent", ...(hasData ? ["content-type", "expect"] : [])];
  options.push(...defaults.filter((name) => !names.includes(name)).map((name) => `-H ${name}:`));

  const notes = [missing, trailers.length > 0 && "curl cannot send the trailers."];
  const comment = notes.map((note) => (note ? `# ${note}\n` : "")).join("");
  if (!hasData) return comment + options.join(NEXT_LINE);
  const text = body_text ?? "";
  // A terminal would change a pasted CR or tab, and one argument may only be so long.
  const isPlain = body_base64 === undefined && text.length < 30_000 && !/[\r\t]/.test(text);
  if (isPlain) return comment + [...options, `--data-raw ${shellQuote(text)}`].join(NEXT_LINE);
  const command = [...options, "--data-binary @-"].join(NEXT_LINE);
  return `${comment}printf %s ${body_base64 ?? base64(utf8Bytes(text))} | base64 -d | ${command}`;
}

/** The request's URL under `base`, where the page reaches wirebin: a proxy may have changed the path's start. */
function urlOf(request: Shown, base: string): string {
  const { path, sub_path } = request;
  const binPath = sub_path === undefined ? "" : path.slice(0, path.length - sub_path.length);
  const [, id, senderId] = /\/(?:b\/([^/]+)|s\/([^/]+)\/\[token\])$/.exec(binPath) ?? [];
  const bin = id ?? senderId;
  if (bin === undefined) return new URL(base).origin + targetOf(request);
  return `${base}/b/${bin}${targetOf(request).slice(binPath.length)}`;
}
