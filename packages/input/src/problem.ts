/** The keys and indexes that lead to a place in a value. */
export type Steps = readonly (string | number)[];

/** Something wrong at one place in a value. */
export interface Problem {
  readonly steps: Steps;
  readonly message: string;
  readonly code: string;
}

/** A problem, and the part of the request that has it. */
export interface Finding extends Problem {
  readonly in: string;
}
