import { marksOf } from "./row.tsx";
import type { Row } from "./use-bin.ts";
import { verdictOf } from "./verdict.ts";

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
    verdictOf(request)?.text,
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

const wordsOf = (filter: string): string[] => filter.split(/\s+/).filter(Boolean);

/** A word as a regular expression. Someone who looks for "valid" does not mean "invalid". */
function sourceOf(word: string): string {
  return /^valid$/i.test(word) ? "(?<!in)valid" : word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** Matches any of a filter's words, the longest first, as its only group. */
export function anyWord(filter: string): RegExp | undefined {
  const words = wordsOf(filter).sort((a, b) => b.length - a.length);
  return words.length > 0 ? new RegExp(`(${words.map(sourceOf).join("|")})`, "iu") : undefined;
}

/** Every word must be somewhere in the request, in any case. */
export function matcher(filter: string): (request: Row) => boolean {
  const words = wordsOf(filter).map((word) => ({
    pattern: new RegExp(sourceOf(word), "iu"),
    mayBeSyntax: /[\d":[\]{},\\]/.test(word),
  }));
  return (request) =>
    words.every(({ pattern, mayBeSyntax }) => {
      const texts = cache.get(request) ?? textsOf(request);
      cache.set(request, texts);
      return texts.some((text) => pattern.test(text)) || (mayBeSyntax && pattern.test(writtenJson(request)));
    });
}
