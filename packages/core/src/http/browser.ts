import type { HttpRequest } from "./request.ts";

/** Whether a person is looking: browsers ask for HTML when they navigate. */
export function isBrowser(request: HttpRequest): boolean {
  return request.headers.accept?.includes("text/html") ?? false;
}

/** Whether a browser is asking for permission to send a request. */
export function isPreflight({ method, headers }: HttpRequest): boolean {
  return method === "OPTIONS" && headers["access-control-request-method"] !== undefined;
}
