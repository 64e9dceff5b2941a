import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";

interface RowProps {
  method: string;
  path: string;
  summary: string | undefined;
  /** Rendered only while the row is open. */
  children: ComponentChildren;
}

/** One line of a list of endpoints or operations, which opens to a form. */
export function Row({ method, path, summary, children }: RowProps): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details class="route" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span class="method" data-method={method}>
          {method}
        </span>{" "}
        <code>{path}</code> <span class="soft">{summary}</span>
      </summary>
      {isOpen && children}
    </details>
  );
}
