import type { BinReply, Fault } from "@wirebin/core";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Choice } from "./choice.tsx";

/** Keyed by `Fault`, so that the compiler notices a new one without the page bundling the server's schemas. */
const FAULTS: Record<Fault, string> = {
  reset: "a TCP reset",
  close: "a close before any reply",
  hang: "no reply at all",
  truncate: "half of the announced body",
  "cut-chunk": "a chunked body with no end",
  "bad-chunk": "a chunk size that is no number",
  "bad-gzip": "a corrupt gzip body",
  "slow-head": "a head that comes byte by byte",
  garbage: "bytes that are not HTTP",
  stale: "a reply, then a close when the connection is next used",
};

/** The fields of one reply. `group` starts the name of each. */
export function ReplyFields({ group, reply }: { group: string; reply: BinReply }): VNode {
  const [fault, setFault] = useState<string>(reply.fault ?? "");
  const lines = Object.entries<string | string[]>(reply.headers).flatMap(([name, all]) =>
    [all].flat().map((value) => `${name}: ${value}`),
  );
  return (
    <>
      <div class="halves">
        <label>
          Status
          <input
            name={`${group}.status`}
            type="number"
            min={200}
            max={599}
            required
            defaultValue={String(reply.status)}
          />
        </label>
        <label>
          Delay in ms
          <input
            name={`${group}.delay`}
            type="number"
            min={0}
            required
            defaultValue={String(reply.delay_ms)}
          />
        </label>
      </div>
      <label>
        Headers, one a line
        <textarea
          name={`${group}.headers`}
          rows={2}
          placeholder="Content-Type: application/json"
          defaultValue={lines.join("\n")}
        />
      </label>
      <label>
        Body
        <textarea
          name={`${group}.body`}
          rows={3}
          placeholder="If empty: the request's id, as JSON"
          defaultValue={reply.body ?? ""}
        />
      </label>
      <Choice
        label="Fault"
        name={`${group}.fault`}
        options={["", ...Object.keys(FAULTS)]}
        value={fault}
        onChange={setFault}
      />
      {fault && <p class="soft">In place of this reply, the sender gets {FAULTS[fault as Fault]}.</p>}
    </>
  );
}

/** The reply that a form's fields describe, which started as `before`. */
export function readReply(form: FormData, group: string, before: BinReply): BinReply {
  const field = (name: string): string => String(form.get(`${group}.${name}`));
  // A text area changes line ends, and cannot tell an empty body from none.
  const isBodyUntouched = field("body") === (before.body ?? "").replace(/\r\n?/g, "\n");
  return {
    status: Number(field("status")),
    delay_ms: Number(field("delay")),
    headers: parseHeaders(field("headers")),
    body: isBodyUntouched ? before.body : field("body") || null,
    fault: (field("fault") as Fault) || null,
  };
}

function parseHeaders(text: string): Record<string, string[]> {
  const headers = new Map<string, string[]>();
  for (const line of text.split(/\r?\n/).filter((each) => each.trim())) {
    const [name = "", value] = line.split(/:(.*)/).map((part) => part.trim());
    if (value === undefined) throw new Error(`"${line}" is not Name: value`);
    headers.set(name, [...(headers.get(name) ?? []), value]);
  }
  return Object.fromEntries(headers);
}
