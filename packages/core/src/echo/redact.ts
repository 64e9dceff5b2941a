import { base64, latin1Bytes } from "../text/bytes.ts";
import { RawJson } from "../text/json-text.ts";
import type { Echo } from "./schema.ts";

const MARK = "[token]";

/** Takes the server's token out of what is logged or stored. */
export class Redactor {
  private readonly pattern: RegExp;

  /** Finds the token also where it is percent-encoded or escaped, as in a Referer or a JSON body. */
  constructor(token: string) {
    const forms = [...token].map((character) => {
      const code = character.charCodeAt(0).toString(16);
      const encoded = code.replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
      const plain = /\w/.test(character) ? character : character === "+" ? "[+ ]" : `\\\\?\\x${code}`;
      return `(?:${plain}|%(?:25)?${encoded})`;
    });
    this.pattern = new RegExp(forms.join(""), "g");
  }

  text(text: string): string {
    return text.replace(this.pattern, MARK);
  }

  /** A copy without the token. If that changed the body, it says so. */
  echo(echo: Echo): Echo {
    const { timestamp, warnings: _warnings, ...shown } = echo;
    const entries = Object.entries(shown).map(([key, value]) => [key, this.value(value, key)]);
    const copy: Echo = { ...echo, ...Object.fromEntries(entries), timestamp };
    if (copy.body_text !== echo.body_text || copy.body_base64 !== echo.body_base64) {
      copy.warnings = [
        ...(echo.warnings ?? []),
        { code: "token_redacted", message: `The body had the server's token, which is now ${MARK}` },
      ];
    }
    return copy;
  }

  private value(value: unknown, key: string): unknown {
    if (typeof value === "string") {
      const isEncoded = key === "body_base64" || key === "content_base64";
      return isEncoded ? base64(latin1Bytes(this.text(atob(value)))) : this.text(value);
    }
    if (value instanceof RawJson) {
      // Dropped, since a replacement might break the JSON. The raw body is still there.
      return this.text(value.text) === value.text ? value : undefined;
    }
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => this.value(item, key === "files" ? "file" : ""));
    const members = Object.entries(value);
    return Object.fromEntries(
      members.map(([name, each]) =>
        key === "file" ? [name, this.value(each, name)] : [this.text(name), this.value(each, "")],
      ),
    );
  }
}
