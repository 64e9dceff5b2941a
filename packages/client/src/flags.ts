export type Flags = Readonly<
  Record<string, { readonly type: "boolean" | "string"; readonly short?: string }>
>;

export interface Arguments<Name> {
  readonly operands: readonly string[];
  /** A value for each time that the flag was given; for a switch, an empty one. */
  given(flag: Name): string[];
}

/** Parts what follows a command's name into operands and flags. Throws a one-line error. */
export function splitArguments<Known extends Flags>(
  command: string,
  args: readonly string[],
  known: Known,
): Arguments<keyof Known> {
  // Not strict, since each runtime words those errors in its own way.
  const { tokens } = process
    .getBuiltinModule("node:util")
    .parseArgs({ args: [...args], options: known as Flags, strict: false, tokens: true });
  const flags = tokens.filter((token) => token.kind === "option");
  for (const { name, rawName, value } of flags) {
    if (!Object.hasOwn(known, name))
      throw new Error(`${JSON.stringify(rawName)}: no such flag; see wirebin ${command} --help`);
    const takesValue = known[name]?.type === "string";
    if (takesValue !== (value !== undefined))
      throw new Error(`${rawName}: ${takesValue ? "expected a value" : "takes no value"}`);
  }
  return {
    operands: tokens.filter((token) => token.kind === "positional").map(({ value }) => value),
    given: (flag) => flags.filter(({ name }) => name === flag).map(({ value }) => value ?? ""),
  };
}
