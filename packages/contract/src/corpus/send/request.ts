export interface Body {
  readonly type: string;
  readonly text: string;
}

export interface Request {
  readonly method: string;
  /** The path and the query, after `/check`. */
  readonly target: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Body;
}

/** The command that sends a request to a server on the default port. */
export function curlCommand({ method, target, headers, body }: Request): string {
  const all = Object.entries({ ...headers, ...(body && { "content-type": body.type }) });
  return [
    `curl -g ${method === "HEAD" ? "-I" : `-X ${quoted(method)}`}`,
    quoted(`localhost:8000/check${target}`),
    ...all.map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    ...(body ? [`--data-raw ${quoted(body.text)}`] : []),
  ].join(" ");
}

/** One word for bash, on one line. */
export function quoted(text: string): string {
  if (/^[\w./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const escaped = text
    .replace(/['\\]/g, "\\$&")
    .replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1));
  return `$'${escaped}'`;
}
