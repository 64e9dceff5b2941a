// Tells a mistyped option from a key that a program keeps for itself. The first has to stop start-up, since
// an ignored `guard:` leaves an endpoint open. The second must not, or an upgrade would break the program.
import { editDistance } from "@wirebin/core";

/** Lists of steps, which a program may well give twice under two spellings. */
const STEPS = ["guards", "middleware", "pipes"];

/** Throws for a key that is a near miss of a known option, and gives a notice for each other unknown one. */
export function checkOptionNames(options: object, known: readonly string[], label: string): string[] {
  const unknown = Object.keys(options).filter((key) => !known.includes(key));
  return unknown.map((key) => {
    const meant = nearMiss(key, known);
    // Beside `path`, a `patch` is no attempt to write `path`.
    if (meant === undefined || (meant in options && !STEPS.includes(meant))) return `unknown option "${key}"`;
    throw new Error(`${label}: ${key}: no such option; did you mean ${meant}?`);
  });
}

/** The option that a key most likely meant, if any is close. */
export function nearMiss(key: string, known: readonly string[]): string | undefined {
  const typed = stem(key);
  const close = known.filter((name) => isSlip(typed, stem(name)));
  return close.sort((a, b) => editDistance(typed, stem(a)) - editDistance(typed, stem(b)))[0];
}

/** A name without what varies by habit: `onMessage`, `check_output`, `Guards` and `middlewares` are all close. */
function stem(name: string): string {
  const words = name.replace(/^(on|use)(?=[A-Z_]|open|message|close)/, "");
  return words.toLowerCase().replace(/[_-]/g, "").replace(/ies$/, "y").replace(/s$/, "");
}

function isSlip(typed: string, name: string): boolean {
  // Another letter makes a short word into a different one, as `roles` is to `rules`, so there it counts double.
  const replacement = name.length <= 4 ? 2 : 1;
  return editDistance(typed, name, (a, b) => (a === b ? 0 : replacement)) <= (name.length > 8 ? 2 : 1);
}
