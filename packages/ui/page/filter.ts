import { marksOf } from "./row.tsx";
import type { Row } from "./use-bin.ts";

const cache = new WeakMap<Row, string[]>();

/** Every name and value in some JSON data. A loop, since a body may nest deeper than the call stack. */
function wordsIn(data: unknown): string {
  const words: string[] = [];
  for (const pending = [data]; pending.length > 0; ) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) words.push(String(value));
    else
      for (const [name, member] of Object.entries(value)) {
        if (!Array.isArray(value)) words.push(name);
        pending.push(member);
      }
  }
  return words.join("\n");
}

/** The texts that the page shows of a request. Bodies stay apart, so that they are not copied. */
function textsOf(request: Row): string[] {
  const { method, path, query_string, query, headers, cookies, form, body_json, signature, check } = request;
  const files = request.files ?? [];
  return [
    `#${request.id} ${method} ${path}?${query_string} ${request.client_ip} ${request.peer_ip} ${marksOf(request).map(([text]) => text)}`,
    ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`),
    ...[query, cookies, form, body_json, request.warnings, check?.issues].map((data) =>
      data === undefined ? "" : wordsIn(data),
    ),
    ...files.flatMap((file) => [file.field, file.filename, file.content_type, file.content_text]),
    signature?.cause,
    signature?.message,
    request.body_text,
    request.body_decoded,
  ].filter((text) => typeof text === "string");
}

/** The JSON body as it was written, with its punctuation and every digit of its numbers. */
function writtenJson({ source }: Row): string {
  const start = source.indexOf('"body_json":');
  return start < 0 ? "" : source.slice(start);
}

/** Every word must be somewhere in the request, in any case. */
export function matcher(filter: string): (request: Row) => boolean {
  const words = filter
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => ({
      pattern: new RegExp(word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "iu"),
      mayBeSyntax: /[\d":[\]{},\\]/.test(word),
    }));
  return (request) =>
    words.every(({ pattern, mayBeSyntax }) => {
      const texts = cache.get(request) ?? textsOf(request);
      cache.set(request, texts);
      return texts.some((text) => pattern.test(text)) || (mayBeSyntax && pattern.test(writtenJson(request)));
    });
}
