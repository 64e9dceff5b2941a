/** Something about a request that its reader should know. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

/** Content that is not what it claims to be. The echo shows it as a warning; a check, as a 400. */
export class DecodeError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** Names an offset in a text as an editor would: "line 2, column 7". */
export function describePosition(text: string, offset: number): string {
  let line = 1;
  let start = 0;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", start)) {
    line++;
    start = at + 1;
  }
  return `line ${line}, column ${offset - start + 1}`;
}
