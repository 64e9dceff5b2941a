// Redaction is the last step before an echo is logged or stored, so it sees every field and warning.
// A body is there twice: raw, and in views. The token is replaced in both. If the raw body holds it in
// a form where it cannot be replaced, as when compressed, the raw body is left out and a warning says so.
import { base64, latin1Bytes } from "../text/bytes.ts";
import type { Warning } from "../text/decode-error.ts";
import { RawJson } from "../text/json-text.ts";
import type { Echo, EchoFile } from "./schema.ts";
import { excerptPattern, tokenPattern } from "./token-pattern.ts";

const MARK = "[token]";
/** What lies between two ASCII characters in the bytes of UTF-16 and of UTF-32, in either byte order. */
const WIDE_GAPS = ["\0", "\0\0\0"];
const RAW_FIELDS = ["body_text", "body_base64"];
const VIEW_FIELDS = ["body_decoded", "body_json", "form", "files"];

const REPLACED = `The body had the server's token, which is now ${MARK}`;
const LEFT_OUT = `${REPLACED} in the decoded view. The raw body is left out, since it holds the token in encoded form`;

/** Takes the server's token out of what is logged or stored. */
export class Redactor {
  private readonly pattern: RegExp;
  private readonly widePatterns: readonly { pattern: RegExp; mark: string }[];
  private readonly excerpts: RegExp;

  constructor(token: string) {
    this.pattern = tokenPattern(token);
    this.widePatterns = WIDE_GAPS.map((gap) => ({
      pattern: tokenPattern(token, gap),
      mark: [...MARK].join(gap),
    }));
    this.excerpts = excerptPattern(token);
  }

  /** For what the sender wrote, as text or as one character per byte. */
  text(text: string): string {
    let clean = text.replace(this.pattern, MARK);
    if (clean.includes("\0"))
      for (const { pattern, mark } of this.widePatterns) clean = clean.replace(pattern, mark);
    return clean;
  }

  /** For a message about a request, which may quote just the start or the middle of the token. */
  message(message: string): string {
    const { excerpts } = this;
    let clean = "";
    let end = 0;
    for (let match = excerpts.exec(message); match; match = excerpts.exec(message)) {
      // Excerpts that overlap share one mark.
      if (match.index >= end) clean += message.slice(end, match.index) + MARK;
      end = Math.max(end, excerpts.lastIndex);
      excerpts.lastIndex = match.index + 1;
    }
    return clean + message.slice(end);
  }

  /** A copy without the token. If that changed the body, it says so. */
  echo(echo: Echo): Echo {
    const original: Record<string, unknown> = echo;
    const copy = Object.fromEntries(
      Object.entries(original).map(([name, value]) => [name, this.field(name, value)]),
    );
    const isChanged = (name: string): boolean => copy[name] !== original[name];
    const [isInRaw, isInView] = [RAW_FIELDS.some(isChanged), VIEW_FIELDS.some(isChanged)];
    if (!isInRaw && !isInView) return copy as Echo;

    const headers: Partial<Record<string, string>> = echo.headers;
    // A compressed body can hold the token once as it is and again as a back-reference.
    const isCompressed = !/^(identity)?$/i.test(headers["content-encoding"] ?? "");
    const isRawUnsafe = isInView && (!isInRaw || isCompressed);
    if (isRawUnsafe) {
      for (const name of RAW_FIELDS) delete copy[name];
      if (echo.body_json) copy.body_decoded ??= this.text(echo.body_json.text);
    }
    const warning = { code: "token_redacted", message: isRawUnsafe ? LEFT_OUT : REPLACED };
    const redacted = copy as Echo;
    return { ...redacted, warnings: [...(redacted.warnings ?? []), warning] };
  }

  /** Gives back the very same value if it does not have the token, as do the methods below. */
  private field(name: string, value: unknown): unknown {
    if (value === undefined || name === "timestamp") return value;
    if (name === "body_base64") return this.bytes(value as string);
    if (name === "files") return mapItems(value as EchoFile[], (file) => this.file(file));
    if (name === "warnings")
      return (value as Warning[]).map((warning) => ({ ...warning, message: this.message(warning.message) }));
    return this.value(value);
  }

  private file(file: EchoFile): unknown {
    return mapMembers(file, (name, value) => [
      name,
      name === "content_base64" ? this.bytes(value as string) : this.value(value),
    ]);
  }

  private bytes(encoded: string): string {
    const bytes = atob(encoded);
    const clean = this.text(bytes);
    return clean === bytes ? encoded : base64(latin1Bytes(clean));
  }

  private value(value: unknown): unknown {
    if (typeof value === "string") return this.text(value);
    // Dropped, since a replacement might break the JSON.
    if (value instanceof RawJson) return this.text(value.text) === value.text ? value : undefined;
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return mapItems(value, (item) => this.value(item));
    return mapMembers(value, (name, member) => [this.text(name), this.value(member)]);
  }
}

/** Like `map`, but gives back the same array if no item changed. */
function mapItems<T>(items: readonly T[], change: (item: T) => unknown): readonly unknown[] {
  const mapped = items.map(change);
  return mapped.every((item, at) => item === items[at]) ? items : mapped;
}

/** Maps names and values, and gives back the same object if none changed. */
function mapMembers(object: object, change: (name: string, value: unknown) => [string, unknown]): object {
  let isChanged = false;
  const members = Object.entries(object).map(([name, value]) => {
    const member = change(name, value);
    isChanged ||= member[0] !== name || member[1] !== value;
    return member;
  });
  return isChanged ? Object.fromEntries(members) : object;
}
