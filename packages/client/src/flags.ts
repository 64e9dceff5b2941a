import { UnknownArgument } from "./unknown-argument.ts";

export type Flags = Readonly<
  Record<string, { readonly type: "boolean" | "string"; readonly short?: string }>
>;

export interface Arguments<Name> {
  readonly operands: readonly string[];
  /** A value for each time that the flag was given; for a switch, an empty one. */
  given(flag: Name): string[];
}

/** Each flag as it is typed, long and short. */
export function spellings(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([name, { short }]) =>
    short ? [`--${name}`, `-${short}`] : `--${name}`,
  );
}

/** Parts what follows a command's name into operands and flags. Throws a one-line error. */
export function splitArguments<Known extends Flags>(
  args: readonly string[],
  known: Known,
): Arguments<keyof Known> {
  // Not strict, since each runtime words those errors in its own way.
  const { tokens } = process
    .getBuiltinModule("node:util")
    .parseArgs({ args: [...args], options: known as Flags, strict: false, tokens: true });
  const flags = tokens.filter((token) => token.kind === "option");
  for (const { name, rawName, value, index } of flags) {
    if (!Object.hasOwn(known, name)) {
      // `-forward` counts as -f, -o and so on, but it is the whole word that shows what was meant.
      const typed = args[index] ?? "";
      throw new UnknownArgument(typed.startsWith(rawName) ? typed : rawName);
    }
    const takesValue = known[name]?.type === "string";
    if (takesValue !== (value !== undefined))
      throw new Error(`${rawName}: ${takesValue ? "expected a value" : "takes no value"}`);
  }
  return {
    operands: tokens.filter((token) => token.kind === "positional").map(({ value }) => value),
    given: (flag) => flags.filter(({ name }) => name === flag).map(({ value }) => value ?? ""),
  };
}
