// Sending from the page, and showing what came back.
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Outgoing } from "./request.ts";
import { type Progress, send } from "./send.ts";

interface Sender {
  /** Of the latest request. */
  progress: Progress | undefined;
  start(request: Outgoing): void;
  stop(): void;
}

export function useSend(): Sender {
  const [progress, setProgress] = useState<Progress>();
  const running = useRef<AbortController | undefined>(undefined);
  const stop = (): void => running.current?.abort();
  // A browser has few connections to a host, so closing a route gives up its stream.
  useEffect(() => stop, []);
  const start = (request: Outgoing): void => {
    stop();
    const controller = new AbortController();
    running.current = controller;
    void send(request, controller.signal, (next) => running.current === controller && setProgress(next));
  };
  return { progress, start, stop };
}

export function Text({ label, text }: { label: string; text: string }): VNode {
  return (
    // biome-ignore lint/a11y: a box that scrolls must be within reach of the keyboard, and have a name
    <pre tabIndex={0} role="group" aria-label={label}>
      {text}
    </pre>
  );
}

export function Reply({ status, headers, body, issues, passedFor, notes, isDone }: Progress): VNode {
  return (
    <div class="reply">
      <div role="status">
        <p>
          <strong>{status}</strong> {isDone ? "" : "Waiting…"}
        </p>
        {notes.map((note) => (
          <p key={note} class="notice">
            {note}
          </p>
        ))}
        {passedFor && <p class="passed">{`It keeps to the contract for ${passedFor}.`}</p>}
        {issues && (
          <ul class="issues" aria-label="Issues">
            {issues.map((issue) => (
              <li key={issue}>{issue}</li>
            ))}
          </ul>
        )}
      </div>
      {headers && <Text label="Reply headers, as the browser shows them" text={headers} />}
      {body && <Text label="Reply body" text={body} />}
    </div>
  );
}
