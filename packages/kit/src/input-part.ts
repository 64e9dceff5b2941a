import { KindGuard, type TSchema } from "@sinclair/typebox";
import {
  type Dict,
  dict,
  HttpError,
  type HttpRequest,
  type Issue,
  issuePath,
  type Steps,
} from "@wirebin/core";
import {
  asList,
  coerceField,
  customMessage,
  dropUnknown,
  emptyToNull,
  isObject,
  isPlainObject,
  prepare,
  type Run,
  type Schema,
  schemasAt,
  type Validator,
} from "@wirebin/input";
import { decodeTransforms, TransformError } from "./decode-transforms.ts";
import { bodyPartReader, formPartReader, type PartReader, type SentPart } from "./input-body.ts";
import type { Part, Validation } from "./input-types.ts";
import { pathParams } from "./router.ts";
import { withDefaults } from "./schema-defaults.ts";
import { isSecret, toIssues } from "./schema-issues.ts";
import { validatorFor } from "./typebox-validator.ts";

/** What OpenAPI, and an issue's `in`, call each part of the input. */
export const SOURCES: Readonly<Record<Part, string>> = {
  params: "path",
  query: "query",
  headers: "header",
  cookies: "cookie",
  form: "form",
  body: "body",
};

/** A part after its check. The value is decoded only if there are no issues. */
export interface Outcome {
  readonly value: unknown;
  readonly issues: readonly Issue[];
}

/** One declared part of an input: how it is read and checked. */
export class InputPart {
  readonly name: Part;
  readonly read: PartReader;
  private readonly schema: TSchema;
  private readonly validation: Required<Validation>;
  private readonly validator: Validator;
  /** The schemas that might apply to the part as a whole. */
  private readonly branches: readonly Schema[];

  constructor(name: Part, schema: TSchema, validation: Required<Validation>, label: string) {
    const place = `${label}: input.${name}`;
    if (!KindGuard.IsKind(schema)) throw new Error(`${place}: expected a schema made with Type`);
    this.name = name;
    this.schema = schema;
    this.validation = validation;
    this.validator = validatorFor(schema, place);
    const { shapes } = this.validator;
    this.branches = shapes.withBranches([schema]);
    if (name !== "body" && shapes.of(schema).types.join() !== "object")
      throw new Error(`${place}: expected a Type.Object, a Type.Record or a Type.Intersect of them`);
    if (name === "body") this.read = bodyPartReader(validation.formats, schema, this.validator);
    else if (name === "form") this.read = formPartReader(schema, this.validator);
    else this.read = (request) => ({ value: this.readHead(request) });
  }

  /** Applies the schema's pipes, coercion and defaults, then checks the value and decodes it. */
  check(sent: SentPart): Outcome {
    const { schema, validator, validation } = this;
    const run = validator.start();
    let value =
      this.name === "body" ? prepare({ isText: false, ...sent }, schema, run) : this.coerceFields(sent, run);
    if (validation.emptyAsNull) value = emptyToNull(value, [schema], validator.shapes);
    value = withDefaults(value, schema, run);
    if (validation.dropUnknown) value = dropUnknown(value, schema, run);
    const original = sent.original ?? sent.value;
    const failures = run.failures(schema, value, original);
    if (failures.length === 0) return this.decode(schema, value, original, [], run);
    return { value, issues: toIssues(failures, schema, SOURCES[this.name], validator.shapes) };
  }

  /** Whether the checked value has this field as the schema declares it, which a transform of the whole ends. */
  hasField(field: string): boolean {
    return !KindGuard.IsTransform(this.schema) && this.fieldSchemas(field).length > 0;
  }

  /** A field's decoded value if it is there and valid, whatever is wrong with the others. */
  validField({ value, issues }: Outcome, field: string): unknown {
    const member = isObject(value) && Object.hasOwn(value, field) ? value[field] : undefined;
    if (issues.length === 0 || member === undefined) return member;
    const schema = { allOf: this.fieldSchemas(field) };
    const run = this.validator.start();
    if (!run.accepts(schema, member)) return undefined;
    const decoded = this.decode(schema, member, member, [field], run);
    return decoded.issues.length === 0 ? decoded.value : undefined;
  }

  private fieldSchemas(field: string): Schema[] {
    const { shapes } = this.validator;
    return shapes.forMemberOfAny(shapes.flatten(this.schema), field);
  }

  private readHead(request: HttpRequest): unknown {
    if (this.name === "params") return pathParams(request.route?.pattern ?? "", request.path);
    if (this.name === "cookies") return request.cookies;
    if (this.name === "query") return Object.assign(dict(), request.query);
    // A header is there under its declared name, in any case, or in lower case if a record's pattern takes it.
    const { shapes } = this.validator;
    const records = this.branches.filter(({ patternProperties }) => patternProperties);
    const matching = records.length === 0 ? [] : Object.keys(request.headers);
    const names = [
      ...shapes.of(this.schema).properties.keys(),
      ...matching.filter((name) => shapes.forMemberOfAny(records, name).length > 0),
    ];
    const sent = names.map((name) => [name, request.header(name)]);
    return Object.fromEntries(sent.filter(([, value]) => value !== undefined));
  }

  /** A copy of the fields, in which each one that is declared has had its pipes and its coercion. */
  private coerceFields({ value, typed }: SentPart, run: Run): Dict<unknown> {
    const { shapes } = this.validator;
    const fields: Dict<unknown> = Object.assign(dict(), value);
    for (const name of Object.keys(fields)) {
      for (const schema of fields[name] === undefined ? [] : shapes.forMemberOfAny(this.branches, name)) {
        const isText = !typed?.includes(name);
        // A list is split first, so that the pipes of its items apply.
        const field = isText ? asList(fields[name], shapes.of(schema).types) : fields[name];
        const piped = prepare({ value: field, isText: isText && isPlainObject(field) }, schema, run);
        fields[name] = isText ? coerceField(piped, schema, shapes) : piped;
      }
    }
    return fields;
  }

  /** Runs each `Type.Transform` in a valid value that lies at `base`. One that throws makes an issue. */
  private decode(schema: Schema, value: unknown, original: unknown, base: Steps, run: Run): Outcome {
    try {
      return { value: decodeTransforms(value, original, schema, run), issues: [] };
    } catch (error) {
      if (!(error instanceof TransformError)) throw error;
      if (error.cause instanceof HttpError) throw error.cause;
      return { value, issues: [this.transformIssue(error.cause, error.schema, [...base, ...error.steps])] };
    }
  }

  private transformIssue(error: unknown, schema: Schema, steps: Steps): Issue {
    const { shapes } = this.validator;
    const source = SOURCES[this.name];
    // The error's own message may quote the value.
    const isQuotable = error instanceof Error && !isSecret(this.schema, steps, source, shapes);
    const message =
      customMessage([...schemasAt(this.schema, steps, shapes), schema], "transform") ??
      (isQuotable ? error.message : "is not valid");
    return { in: source, path: issuePath(steps), message, code: "transform" };
  }
}
