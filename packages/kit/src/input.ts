// An input is compiled once, at start-up, where a wrong declaration throws. For a request, each part is
// read, piped, checked against its schema and then by the rules of its fields. The rules of whole parts
// run last, if nothing else is wrong. One rejection lists what was found in all parts.
import type { TSchema } from "@sinclair/typebox";
import { HttpError, type HttpRequest, json, MAX_ISSUES, type Reply } from "@wirebin/core";
import { type Finding, flatIssues, isPlainObject, mapValues, nestedIssues } from "@wirebin/input";
import type { SentPart } from "./input-body.ts";
import { InputPart, SOURCES } from "./input-part.ts";
import { bindRules, fieldFindings, partFindings } from "./input-rules.ts";
import type { Context, Input, InputSpec, InputSteps, Part, Pipe, Validation } from "./input-types.ts";
import type { AnyDeps } from "./token.ts";
import { resolveValidation } from "./validation.ts";

/** The place where an input is wired. */
export interface InputScope {
  /** Names the endpoint in start-up errors. */
  readonly label: string;
  /** The app's, the module's and the endpoint's, in that order. */
  readonly levels: readonly InputSteps[];
  /** The pipes of all levels, in order. */
  readonly pipes: readonly Pipe[];
}

type Values = Record<string, unknown>;

/** Gives the function that reads an input for a request, or undefined if there is nothing to read. */
export function compileInput(
  input: Input | undefined,
  spec: InputSpec,
  { label, levels, pipes }: InputScope,
): ((request: HttpRequest, deps: AnyDeps) => Promise<Context>) | undefined {
  const validation = resolveValidation(levels, label);
  const { manual = false, ...schemas } = input ?? {};
  if (typeof manual !== "boolean") throw new Error(`${label}: input.manual: expected true`);
  const parts = Object.entries<TSchema>(schemas).map(([name, schema]) => {
    if (Object.hasOwn(SOURCES, name)) return new InputPart(name as Part, schema, validation, label);
    throw new Error(`${label}: input: expected ${Object.keys(SOURCES).join(", ")} or manual, got "${name}"`);
  });
  const rules = bindRules(spec.rules ?? {}, parts, label);
  if (!input) return undefined;

  const validate = async (
    read: (part: InputPart) => SentPart | Promise<SentPart>,
    deps: AnyDeps,
  ): Promise<Values> => {
    const values: Values = {};
    let findings: Finding[] = [];
    for (const part of parts) {
      let { value, isText } = await read(part);
      for (const pipe of pipes) value = await pipe(value, part.name);
      const outcome = part.check({ value, isText });
      values[part.name] = outcome.value;
      findings = findings.concat(
        outcome.findings,
        rules.length > 0 ? await fieldFindings(rules, part, outcome, deps) : [],
      );
    }
    if (findings.length === 0 && rules.length > 0) findings = await partFindings(rules, values, deps);
    if (findings.length > 0) throw new Rejection(findings.slice(0, MAX_ISSUES), validation);
    return values;
  };
  if (!manual)
    return async (request, deps) => ({ request, ...(await validate((part) => part.read(request), deps)) });

  return async (request, deps) => {
    const sent: Record<string, SentPart> = {};
    for (const part of parts) sent[part.name] = await part.read(request);
    const values = mapValues(sent, ({ value }) => value);
    return {
      request,
      ...values,
      validate: (replaced?: Values): Promise<Values> =>
        validate(({ name }) => ({ ...sent[name], value: copyData({ ...values, ...replaced }[name]) }), deps),
    };
  };
}

/** Pipes and defaults may change a value in place, and the handler keeps what was sent. */
function copyData(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyData);
  return isPlainObject(value) ? mapValues(value, copyData) : value;
}

/** The error for invalid input. It has flat `issues`, whichever shape its reply takes. */
class Rejection extends HttpError {
  private readonly nested: unknown;

  constructor(findings: readonly Finding[], { status, errors }: Required<Validation>) {
    super(status, "Invalid request", { issues: flatIssues(findings) });
    this.nested = errors === "nested" ? nestedIssues(findings) : undefined;
  }

  override toReply(): Reply {
    return this.nested === undefined ? super.toReply() : json(this.nested, { status: this.status });
  }
}
