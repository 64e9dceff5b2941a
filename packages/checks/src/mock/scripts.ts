import { type BinReply, HttpError, type Steering, valuesOf } from "@wirebin/core";

const MAX_SCRIPTS = 100;

/** The replies that tests have set, by the operation's name. Each list is given in turn, and its last reply repeats. */
export class Scripts {
  private readonly waiting = new Map<string, Steering[]>();

  set(operation: string, replies: readonly Steering[]): void {
    if (this.waiting.size >= MAX_SCRIPTS && !this.waiting.has(operation))
      throw new HttpError(409, `At most ${MAX_SCRIPTS} operations may have replies set; DELETE some first`);
    this.waiting.set(operation, [...replies]);
  }

  /** The reply whose turn it is. */
  current(operation: string): Steering | undefined {
    return this.waiting.get(operation)?.[0];
  }

  advance(operation: string): void {
    const replies = this.waiting.get(operation) ?? [];
    if (replies.length > 1) replies.shift();
  }

  /** Says whether there was one. */
  delete(operation: string): boolean {
    return this.waiting.delete(operation);
  }

  clear(): void {
    this.waiting.clear();
  }
}

/** What a reply leaves out stays as the contract has it. */
export function toSteering({ status, headers = {}, body, delay_ms = 0, fault }: Partial<BinReply>): Steering {
  const lines = Object.entries<string | string[]>(headers).flatMap(([name, values]) =>
    valuesOf(values).map((value) => [name, value] as const),
  );
  return { status, headers: lines, body: body ?? undefined, delayMs: delay_ms, fault: fault ?? undefined };
}
