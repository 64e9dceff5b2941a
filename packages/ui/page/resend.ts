import { headersOf, type Shown } from "./render.ts";

const TOKEN_HEADER = "x-wirebin-token";

/**
 * A capture as it has to be sent again from here: with its path relative to the page's base, which a proxy
 * may have changed, and with the server's token, since a capture keeps neither that nor a sender URL's secret.
 */
export function resendable(request: Shown, token: string | null): Shown {
  const { path, sub_path } = request;
  const below = sub_path ?? path.replace(/^.*?\/b\/[^/]+/, "");
  const binPath = path.slice(0, path.length - below.length);
  const id = /\/(?:b\/([^/]+)|s\/([^/]+)\/\[token\])$/.exec(binPath)?.slice(1).join("");
  const lines = headersOf(request);
  return {
    ...request,
    path: id ? `/b/${id}${below}` : path,
    header_lines: token
      ? [...lines.filter(([name]) => name.toLowerCase() !== TOKEN_HEADER), [TOKEN_HEADER, token]]
      : lines,
  };
}
