import { base64, utf8Bytes } from "@wirebin/core/text/bytes";
import { shellQuote } from "@wirebin/core/text/html";
import { belowBin, headersOf, missingBody, type Shown } from "./render.ts";

const NEXT_LINE = " \\\n  ";

/**
 * A POSIX shell command that sends the request to `binUrl` again. curl writes `Host` itself, picks the chunk
 * sizes, and works out the length of a body, so that the body can be edited.
 */
export function asCurl(request: Shown, binUrl: string): string {
  const { method, body_text, body_base64, trailers = [] } = request;
  const missing = missingBody(request);
  // A capture has the server's token taken out, and a sender URL needs none.
  const lines = headersOf(request).filter(
    ([name, value]) => !(/^x-wirebin-token$/i.test(name) && value === "[token]"),
  );
  const names = lines.map(([name]) => name.toLowerCase());
  const hasData = !missing && (Boolean(request.body_bytes) || names.includes("transfer-encoding"));
  const verb = method === "HEAD" && !hasData ? "-I" : `-X ${shellQuote(method)}`;
  const options = [`curl -g --path-as-is ${verb} ${shellQuote(binUrl + belowBin(request))}`];

  for (const [name, value] of lines) {
    // Announcing a body that does not follow would leave the server waiting.
    if (/^host$/i.test(name) || (missing && /^(content-length|transfer-encoding|expect)$/i.test(name)))
      continue;
    if (hasData && /^content-length$/i.test(name)) continue;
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
