// Runs the `Encode` of each `Type.Transform` in an `output` schema. TypeBox's own function cannot serve:
// it encodes blindly, while a handler may give a value, or any part of one, in the form in which it is sent.
import { KindGuard, TransformKind, type TSchema, type TTransform, Type } from "@sinclair/typebox";
import { Clone, Equal } from "@sinclair/typebox/value";
import { dropUnknown, isObject, remembered, type Schema, type Validator } from "@wirebin/input";
import { decodeTransforms } from "./decode-transforms.ts";
import { type Encode, hasToJson } from "./json-reply.ts";
import { typeTag } from "./type-tag.ts";
import { validatorFor } from "./typebox-validator.ts";

/** Undefined if the schema has no transform. `place` names it in start-up errors. */
export function compileEncoder(output: TSchema, place: string): Encode | undefined {
  const nodes = nodesOf(output);
  if (!nodes.some(KindGuard.IsTransform)) return undefined;
  // An `output` may be there only to document, and refer to a schema that is elsewhere. Anything fits that.
  const elsewhere = nodes
    .filter(({ $ref }) => typeof $ref === "string" && !nodes.some(({ $id }) => $id === $ref))
    .map(({ $ref }) => Type.Unknown({ $id: $ref }));
  const validator = validatorFor(Type.Tuple([output, ...elsewhere]), place);
  return (value) => new Encoder(validator).encode(output, value);
}

/** A schema and every object within it. */
function nodesOf(root: Schema): Schema[] {
  const nodes = new Set([root]);
  for (const node of nodes) {
    for (const child of Object.values(node))
      if (typeof child === "object" && child) nodes.add(child as Schema);
  }
  return [...nodes];
}

/** Encodes one value, which it never changes. It gives back the very same value if there was nothing to do. */
class Encoder {
  private readonly validator: Validator;
  /** By union and value. Without this, a recursive union would take exponential time. */
  private readonly chosen = new Map<Schema, Map<unknown, unknown>>();

  constructor(validator: Validator) {
    this.validator = validator;
  }

  encode(schema: Schema, value: unknown): unknown {
    if (value === undefined || !this.validator.shapes.reaches(schema, TransformKind)) return value;
    if (!KindGuard.IsTransform(schema)) return this.encodeWithin(schema, value);
    return this.encodeTransform(schema as TTransform, value);
  }

  /** Each time in a new run, since a program's `Encode` may change a value in place. */
  private accepts(schema: Schema, value: unknown): boolean {
    return this.validator.start().accepts(schema, value);
  }

  private encodeTransform(schema: TTransform, value: unknown): unknown {
    const encode = (): unknown => this.encodeWithin(schema, schema[TransformKind].Encode(value));
    if (!this.accepts(schema, value)) return encode();
    if (this.decodesToOtherType(schema, value)) return value;
    // An object with more fields fits too, but those may be the very ones that `Encode` is there to remove.
    if (!Equal(dropUnknown(Clone(value), schema, this.validator.start()), value)) return encode();
    // Both forms have one type, so only a failure to encode shows that the value was encoded already.
    try {
      const encoded = encode();
      return this.accepts(schema, encoded) ? encoded : value;
    } catch {
      return value;
    }
  }

  /** If so, the value is not what `Encode` takes: a number of seconds, say, where `Decode` gives a `Date`. */
  private decodesToOtherType(schema: TTransform, value: unknown): boolean {
    try {
      return typeTag(decodeTransforms(value, value, schema, this.validator.start())) !== typeTag(value);
    } catch {
      return false;
    }
  }

  private encodeWithin(schema: Schema, value: unknown): unknown {
    let encoded = value;
    for (const part of this.validator.shapes.parts(schema)) encoded = this.encode(part, encoded);
    if (schema.anyOf) encoded = this.encodeAlternative(schema, encoded);
    if (schema.type === "array" && Array.isArray(encoded)) return this.encodeItems(schema, encoded);
    if (schema.type === "object" && isObject(encoded)) return this.encodeFields(schema, encoded);
    return encoded;
  }

  private encodeItems(schema: Schema, items: readonly unknown[]): readonly unknown[] {
    const encoded = items.map((item, index) => this.encodeMember(schema, index, item));
    return encoded.every((item, index) => item === items[index]) ? items : encoded;
  }

  private encodeFields(schema: Schema, object: object): unknown {
    const fields = Object.entries((hasToJson(object) ? object.toJSON() : object) ?? {});
    const encoded = fields.map(([name, field]) => [name, this.encodeMember(schema, name, field)]);
    return encoded.every(([, field], index) => field === fields[index]?.[1])
      ? object
      : Object.fromEntries(encoded);
  }

  private encodeMember(schema: Schema, step: string | number, member: unknown): unknown {
    const [own] = this.validator.shapes.forMember(schema, step);
    return own ? this.encode(own, member) : member;
  }

  private encodeAlternative(union: Schema, value: unknown): unknown {
    const known = remembered(this.chosen, union, () => new Map());
    if (!known.has(value)) known.set(value, this.tryAlternatives(union.anyOf ?? [], value));
    return known.get(value);
  }

  /** Encodes by the alternative that the value fits as it is, or else by the first that it fits once encoded. */
  private tryAlternatives(alternatives: readonly Schema[], value: unknown): unknown {
    const fitting = alternatives.find((each) => this.accepts(each, value));
    if (fitting) return this.encode(fitting, value);
    const misfits: unknown[] = [];
    const errors: unknown[] = [];
    for (const alternative of alternatives) {
      try {
        const encoded = this.encode(alternative, value);
        if (this.accepts(alternative, encoded)) return encoded;
        if (encoded !== value) misfits.push(encoded);
      } catch (error) {
        errors.push(error);
      }
    }
    // Whether the result fits is for `checkOutput` to say, but what could not be encoded is not sent raw.
    if (misfits.length === 0 && errors.length > 0) throw errors[0];
    return misfits.length > 0 ? misfits[0] : value;
  }
}
