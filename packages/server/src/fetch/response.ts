import {
  HttpError,
  isStream,
  type Reply,
  type ReplyBody,
  type ReplyHeaders,
  SegmentedText,
  utf8Bytes,
  valuesOf,
} from "@wirebin/core";

type Body = ConstructorParameters<typeof Response>[0];

/** A `Reply` as a Fetch `Response`. */
export function toResponse({ status, headers, body }: Reply): Response {
  return new Response(toBody(body), { status, headers: toHeaders(headers) });
}

function toBody(body: ReplyBody): Body {
  // As a stream it would lose its Content-Length on Bun.
  if (body instanceof SegmentedText) return body.bytes() as Body;
  return isStream(body) ? toStream(body) : (body as Body);
}

function toHeaders(headers: ReplyHeaders): Record<string, string> | [string, string][] {
  for (const name in headers) {
    if (typeof headers[name] === "string") continue;
    return Object.entries(headers).flatMap(([key, all]) =>
      valuesOf(all).map((value): [string, string] => [key, value]),
    );
  }
  return headers as Record<string, string>;
}

function toStream(body: AsyncIterable<Uint8Array | string>): ReadableStream<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]();
  let isCancelled = false;
  const source = {
    async pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
      try {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(typeof value === "string" ? utf8Bytes(value) : value);
      } catch (error) {
        // A runtime would print the error, and a client that leaves is none.
        if (isCancelled) return;
        if (error instanceof HttpError && error.status === 499) controller.close();
        else controller.error(error);
      }
    },
    cancel(): void {
      isCancelled = true;
      chunks.return?.().catch(() => {});
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}
