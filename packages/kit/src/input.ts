// An input is compiled once, at start-up, where a wrong declaration throws. For a request, each part is
// read, piped, checked against its schema and then by the rules of its fields. The rules of whole parts
// run last, if nothing else is wrong. One rejection lists what was found in all parts.
import type { TSchema } from "@sinclair/typebox";
import { HttpError, type HttpRequest, type Issue, json, MAX_ISSUES, type Reply } from "@wirebin/core";
import { isPlainObject, mapValues, nestedIssues } from "@wirebin/input";
import type { SentPart } from "./input-body.ts";
import { InputPart, SOURCES } from "./input-part.ts";
import { bindRules, fieldIssues, partIssues } from "./input-rules.ts";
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
    request: HttpRequest,
    read: (part: InputPart) => SentPart | Promise<SentPart>,
    deps: AnyDeps,
  ): Promise<Values> => {
    const values: Values = {};
    let issues: Issue[] = [];
    for (const part of parts) {
      const sent = await read(part);
      let { value } = sent;
      for (const pipe of pipes) value = await pipe(value, part.name, request);
      const outcome = part.check({ ...sent, value });
      values[part.name] = outcome.value;
      issues = issues.concat(
        outcome.issues,
        rules.length > 0 ? await fieldIssues(rules, part, outcome, deps) : [],
      );
    }
    if (issues.length === 0 && rules.length > 0) issues = await partIssues(rules, values, deps);
    if (issues.length > 0) throw new Rejection(issues.slice(0, MAX_ISSUES), validation);
    return values;
  };
  if (!manual)
    return async (request, deps) => ({
      request,
      ...(await validate(request, (part) => part.read(request), deps)),
    });

  return async (request, deps) => {
    const sent: Record<string, SentPart> = {};
    for (const part of parts) sent[part.name] = await part.read(request);
    const values = mapValues(sent, ({ value }) => value);
    return {
      request,
      ...values,
      validate: (replaced?: Values): Promise<Values> =>
        validate(
          request,
          ({ name }) => ({ ...sent[name], value: copyData({ ...values, ...replaced }[name]) }),
          deps,
        ),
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

  constructor(issues: readonly Issue[], { status, errors }: Required<Validation>) {
    super(status, "Invalid request", { issues });
    this.nested = errors === "nested" ? nestedIssues(issues) : undefined;
  }

  override toReply(): Reply {
    return this.nested === undefined ? super.toReply() : json(this.nested, { status: this.status });
  }
}
