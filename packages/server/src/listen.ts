import type { Listener, ListenOptions } from "@wirebin/transport";

const CAUSES: readonly [RegExp, string][] = [
  [/EADDRINUSE|AddrInUse/, "the port is already in use"],
  [/EACCES|PermissionDenied/, "permission denied"],
  [/EADDRNOTAVAIL|AddrNotAvailable/, "this machine has no such address"],
  [/ENOTFOUND|EAI_AGAIN|lookup address/, "the name does not resolve"],
];

/** `HOST:PORT` as a URL has it. */
export function authority(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Opens a listener, and words a failure alike on every runtime. */
export async function listenOrExplain(
  { host, port }: ListenOptions,
  open: (address: ListenOptions) => Promise<Listener>,
): Promise<Listener> {
  try {
    return await open({ host, port });
  } catch (error) {
    const { code, name, message } = error as NodeJS.ErrnoException;
    const cause = CAUSES.find(([pattern]) => pattern.test(`${code} ${name} ${message}`))?.[1] ?? message;
    throw new Error(`cannot listen on ${authority(host, port)}: ${cause}`);
  }
}
