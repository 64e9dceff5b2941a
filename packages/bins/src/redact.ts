import type { Echo, Outcome, Redactor } from "@wirebin/core";

/** Fields of a verdict that are our own words or the owner's, and never quote the request. */
const NAMING_FIELDS = ["scheme", "cause", "name", "code", "in"];

/** A capture without one secret. `what` names that secret in the warning about a changed body. */
export function redactCapture(capture: Echo & Outcome, redactor: Redactor, what: string): Echo & Outcome {
  const { signature, check, ...echo } = capture;
  // A verdict may quote just a part of the secret.
  const clean = <T>(verdict: T): T =>
    verdict &&
    JSON.parse(JSON.stringify(verdict), (name, value: unknown) =>
      typeof value === "string" && !NAMING_FIELDS.includes(name) ? redactor.message(value) : value,
    );
  const redacted = redactor.echo(echo);
  const added = redacted.warnings?.[echo.warnings?.length ?? 0];
  if (added) added.message = added.message.replace("the server's token", what);
  return {
    ...redacted,
    ...(signature && { signature: clean(signature) }),
    ...(check && { check: clean(check) }),
  };
}
