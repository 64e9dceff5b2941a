// Sends a request, and reports its reply as text, again each time that more of it arrives.
import type { Issue } from "@wirebin/core";
import { indentJson } from "@wirebin/core/text/json-text";
import type { Outgoing } from "./request.ts";

const MAX_BYTES = 100_000;
const MAX_HEX_BYTES = 512;

export interface Progress {
  status?: string;
  headers?: string;
  body?: string;
  issues?: string[] | undefined;
  /** The contract's operation, if the request passed its check. */
  passedFor?: string | undefined;
  /** What the reader must know so as not to be misled. */
  notes: string[];
  isDone: boolean;
}

type Report = (progress: Progress) => void;

/** UTF-8 as it is, and anything else as the hex of its start. */
function asText(bytes: Uint8Array, isWhole: boolean): string {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: !isWhole });
    if (!/[^\P{Cc}\t\r\n]/u.test(text)) return text;
  } catch {
    // Not UTF-8.
  }
  const hex = Array.from(bytes.subarray(0, MAX_HEX_BYTES), (byte) => byte.toString(16).padStart(2, "0"));
  const part = bytes.length > MAX_HEX_BYTES ? `the first ${MAX_HEX_BYTES} bytes` : "all of it";
  return `Not text. In hex, ${part}:\n${hex.join(" ").replace(/(.{47}) /g, "$1\n")}`;
}

/** Only the white space changes, so numbers keep their digits. */
function indentedIfJson(text: string): string {
  if (text.trim().includes("\n")) return text;
  try {
    JSON.parse(text);
    return indentJson(text.trim());
  } catch {
    return text;
  }
}

export async function send(sent: Outgoing, signal: AbortSignal, report: Report): Promise<void> {
  const progress: Progress = { notes: [], isDone: false };
  const started = performance.now();
  report({ ...progress });
  try {
    // A redirect is not followed: it is the reply, and it may lead to another host.
    const request = new Request(sent.url, { ...sent, signal, cache: "no-store", redirect: "manual" });
    for (const [name] of sent.headers) {
      if (!request.headers.has(name)) progress.notes.push(`The browser does not let a page send ${name}.`);
    }
    // With credentials, a challenge would open the browser's own login box in place of showing the 401.
    const response = await fetch(request, { credentials: sent.mayChallenge ? "omit" : "same-origin" });
    if (response.type === "opaqueredirect") {
      progress.status = "A redirect";
      progress.notes.push("The browser hides its status and headers from a page. The curl line shows them.");
    } else {
      await read(response, progress, () => {
        const line = `${response.status} ${response.statusText}`;
        progress.status = `${line} · ${Math.round(performance.now() - started)} ms`;
        report({ ...progress });
      });
    }
  } catch (error) {
    const what = progress.status ? "The reply broke off" : "No reply could be read";
    progress.notes.push(signal.aborted ? "Stopped." : `${what} (${error}). The curl line shows more.`);
  }
  report({ ...progress, isDone: true });
}

/** What a reply's JSON says of the request: a line for each issue of a refusal, or the operation that it passed for. */
function verdictIn(text: string, isOk: boolean): Pick<Progress, "issues" | "passedFor"> {
  try {
    const { issues, checked }: { issues?: Issue[]; checked?: { operation?: string } } = JSON.parse(text);
    if (isOk) return { passedFor: checked?.operation };
    return {
      issues: issues?.map((issue) => `${[issue.in, issue.path].filter(Boolean).join(" ")}: ${issue.message}`),
    };
  } catch {
    return {};
  }
}

async function read(response: Response, progress: Progress, onChange: () => void): Promise<void> {
  progress.headers = Array.from(response.headers, ([name, value]) => `${name}: ${value}`).join("\n");
  onChange();
  const reader = response.body?.getReader();
  const bytes = new Uint8Array(MAX_BYTES);
  let size = 0;
  while (reader) {
    const { done, value = new Uint8Array() } = await reader.read();
    const kept = value.subarray(0, MAX_BYTES - size);
    bytes.set(kept, size);
    size += kept.length;
    progress.body = asText(bytes.subarray(0, size), done);
    if (done) progress.body = indentedIfJson(progress.body);
    if (done) Object.assign(progress, verdictIn(progress.body, response.ok));
    onChange();
    if (done) return;
    if (kept.length < value.length) {
      progress.notes.push(`Stopped after ${MAX_BYTES.toLocaleString("en")} bytes. The curl line gets all.`);
      return reader.cancel();
    }
  }
}
