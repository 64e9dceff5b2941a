import { KindGuard, type TSchema } from "@sinclair/typebox";
import { Default, HasTransform, TransformDecode, TransformDecodeError } from "@sinclair/typebox/value";
import { type Dict, dict, HttpError, type HttpRequest, pointerSteps } from "@wirebin/core";
import {
  coerce,
  customMessage,
  dropUnknown,
  emptyToNull,
  type Finding,
  isObject,
  prepare,
  type Steps,
  schemasAt,
} from "@wirebin/input";
import { bodyPartReader, type PartReader, readForm, type SentPart } from "./input-body.ts";
import type { Part, Validation } from "./input-types.ts";
import { pathParams } from "./router.ts";
import { SchemaChecker } from "./schema-checker.ts";
import { isSecret, schemaFindings } from "./schema-issues.ts";

/** What OpenAPI, and an issue's `in`, call each part of the input. */
export const SOURCES: Readonly<Record<Part, string>> = {
  params: "path",
  query: "query",
  headers: "header",
  cookies: "cookie",
  form: "form",
  body: "body",
};

/** A part after its check. The value is decoded only if there are no findings. */
export interface Outcome {
  readonly value: unknown;
  readonly findings: readonly Finding[];
}

/** One declared part of an input: how it is read and checked. */
export class InputPart {
  readonly name: Part;
  readonly read: PartReader;
  private readonly schema: TSchema;
  private readonly validation: Required<Validation>;
  private readonly checker: SchemaChecker;
  private readonly hasTransform: boolean;

  constructor(name: Part, schema: TSchema, validation: Required<Validation>, label: string) {
    const place = `${label}: input.${name}`;
    if (!KindGuard.IsKind(schema)) throw new Error(`${place}: expected a schema made with Type`);
    if (name !== "body" && !schema.properties) throw new Error(`${place}: expected a Type.Object`);
    this.name = name;
    this.schema = schema;
    this.validation = validation;
    this.checker = new SchemaChecker(schema, place);
    this.hasTransform = HasTransform(schema, this.checker.references);
    if (name === "body") this.read = bodyPartReader(validation.formats, schema, this.checker.shapes);
    else this.read = name === "form" ? readForm : (request) => ({ value: readHead(request, name, schema) });
  }

  /** Applies the schema's pipes, coercion and defaults, then checks the value and decodes it. */
  check(sent: SentPart): Outcome {
    const { schema, checker, validation } = this;
    let value = this.coerced(sent);
    if (validation.emptyAsNull) value = emptyToNull(value, [schema], checker.shapes);
    value = Default(schema, value);
    if (validation.dropUnknown) value = dropUnknown(value, [schema], checker);
    if (checker.accepts(schema, value)) return this.decode(schema, value, []);
    return { value, findings: schemaFindings(schema, value, SOURCES[this.name], checker.shapes) };
  }

  /** Whether the checked value has this field as the schema declares it, which a transform of the whole ends. */
  hasField(field: string): boolean {
    return !KindGuard.IsTransform(this.schema) && this.fieldSchemas(field).length > 0;
  }

  /** A field's decoded value if it is there and valid, whatever is wrong with the others. */
  validField({ value, findings }: Outcome, field: string): unknown {
    const member = isObject(value) && Object.hasOwn(value, field) ? value[field] : undefined;
    if (findings.length === 0 || member === undefined) return member;
    const schemas = this.fieldSchemas(field);
    if (!schemas.every((each) => this.checker.accepts(each, member))) return undefined;
    const decoded = this.decode(schemas[0] as TSchema, member, [field]);
    return decoded.findings.length === 0 ? decoded.value : undefined;
  }

  private fieldSchemas(field: string): TSchema[] {
    const { shapes } = this.checker;
    return shapes.flatten(this.schema).flatMap((each) => shapes.forMember(each, field)) as TSchema[];
  }

  private coerced({ value, isText = false }: SentPart): unknown {
    const { schema, checker } = this;
    if (this.name === "body") return prepare(value, schema, isText, checker);
    if (!checker.hasPipes) return mapFields(value, schema, coerce);
    // Lists are split first, so that the pipes of their items apply.
    const split = mapFields(value, schema, (field, own) =>
      own.type === "array" ? coerce(field, { type: "array" }) : field,
    );
    return mapFields(prepare(split, schema, false, checker), schema, coerce);
  }

  /** Runs each `Type.Transform` in a valid value that lies at `base`. One that throws makes a finding. */
  private decode(schema: TSchema, value: unknown, base: Steps): Outcome {
    if (!this.hasTransform) return { value, findings: [] };
    const { references, shapes } = this.checker;
    try {
      return { value: TransformDecode(schema, references, value), findings: [] };
    } catch (error) {
      if (!(error instanceof TransformDecodeError)) throw error;
      if (error.error instanceof HttpError) throw error.error;
      const source = SOURCES[this.name];
      const steps = [...base, ...pointerSteps(error.path, value)];
      // The error's own message may quote the value.
      const cause = isSecret(this.schema, steps, source, shapes) ? "is not valid" : error.message;
      const message =
        customMessage([...schemasAt(this.schema, steps, shapes), error.schema], "transform") ?? cause;
      return { value, findings: [{ in: source, steps, message, code: "transform" }] };
    }
  }
}

function readHead(request: HttpRequest, part: Part, schema: TSchema): unknown {
  if (part === "params") return pathParams(request.route?.pattern ?? "", request.path);
  if (part === "cookies") return request.cookies;
  if (part === "query") return Object.assign(dict(), request.query);
  const sent = Object.keys(schema.properties).map((name) => [name, request.header(name)]);
  return Object.fromEntries(sent.filter(([, value]) => value !== undefined));
}

/** A copy of the fields, with a change to each one that is declared and was sent. */
function mapFields(
  fields: unknown,
  { properties }: TSchema,
  change: (field: unknown, schema: { type?: unknown }) => unknown,
): Dict<unknown> {
  const copy: Dict<unknown> = Object.assign(dict(), fields);
  for (const [name, schema] of Object.entries<object>(properties)) {
    if (copy[name] !== undefined) copy[name] = change(copy[name], schema);
  }
  return copy;
}
