import { createParser } from "eventsource-parser";

/** One block of server-sent events. Without `data` it is no event, but may still set the id or the retry time. */
export interface EventBlock {
  readonly event?: string | undefined;
  readonly id?: string | undefined;
  readonly data?: string;
  readonly retry?: number;
}

/** Gives a function that takes each piece of an event stream, and gives the blocks that the piece completes. */
export function eventStreamReader(): (bytes: Uint8Array) => EventBlock[] {
  const blocks: EventBlock[] = [];
  const decoder = new TextDecoder();
  const parser = createParser({
    onRetry: (retry) => blocks.push({ retry }),
    onId: (id) => blocks.push({ id }),
    onEvent(event) {
      // The parser has just reported this event's id by itself too.
      if (event.id !== undefined) blocks.pop();
      blocks.push(event);
    },
  });
  return (bytes) => {
    parser.feed(decoder.decode(bytes, { stream: true }));
    return blocks.splice(0);
  };
}
