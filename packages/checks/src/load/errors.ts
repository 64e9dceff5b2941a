/** Something wrong in a contract: the place, and the cause. It stops start-up unless `Notices.tolerate` takes it. */
export class ContractError extends Error {
  readonly place: string;
  readonly reason: string;

  constructor(place: { toString(): string }, reason: string) {
    super(`${place}: ${reason}`);
    this.place = String(place);
    this.reason = reason;
  }
}

/** A file of the contract that is there, but is not JSON or YAML. It always stops start-up. */
export class ParseError extends ContractError {}
