// Exported on its own, so that the server can read its flags without loading the commands.

/** An argument that a command does not take. The command line, which knows every command, explains it. */
export class UnknownArgument extends Error {
  /** As typed. It may hold a secret, so the message leaves it out. */
  readonly argument: string;
  /** The flag that came last before it, if that is known. */
  readonly after: string | undefined;

  constructor(argument: string, after?: string) {
    super("unknown argument");
    this.argument = argument;
    this.after = after;
  }
}
