import { type Checker, isObject, type Schema, type Shapes, userPattern } from "@wirebin/input";
import { Ajv2020, type ErrorObject, type ValidateFunction } from "ajv/dist/2020.js";
import { ContractError } from "../load/documents.ts";
import { appendErrors, assertPatched } from "./ajv-patch.ts";
import { FORMATS } from "./keywords.ts";
import type { Linker } from "./linker.ts";

/** Ajv, with all of a contract's schemas checked and compiled. */
export class Validator implements Checker {
  readonly linker: Linker;
  readonly shapes: Shapes;
  private readonly ajv = createAjv();
  private readonly bySchema = new WeakMap<Schema, ValidateFunction>();
  /** Large specs repeat a few small schemas thousands of times. */
  private readonly byText = new Map<string, ValidateFunction>();

  constructor(linker: Linker) {
    this.linker = linker;
    this.shapes = linker.shapes;
    for (const [schema, place] of linker.places) {
      const error = this.ajv.validateSchema(schema) ? undefined : this.ajv.errors?.[0];
      if (!error) continue;
      const allowed = error.keyword === "enum" ? `: ${error.params.allowedValues.join(", ")}` : "";
      throw new ContractError(
        `${place.file}#${place.pointer}${error.instancePath}`,
        `${error.message}${allowed}`,
      );
    }
    for (const [id, schema] of this.shapes.definitions) this.ajv.addSchema(schema, id);
    for (const [schema, place] of linker.places) {
      try {
        this.compile(schema);
      } catch (error) {
        throw new ContractError(place, (error as Error).message);
      }
    }
  }

  /** Ajv's errors, in its order: those of the alternatives come just before their `oneOf`. */
  errors(schema: Schema, value: unknown): readonly ErrorObject[] {
    const validate = this.compile(schema);
    return validate(value) ? [] : (validate.errors ?? []);
  }

  accepts(schema: Schema, value: unknown): boolean {
    return this.compile(schema)(value);
  }

  faults(schema: Schema, value: unknown): number {
    const errors = this.errors(schema, value);
    const isOtherType = errors.some(({ keyword, instancePath }) => keyword === "type" && instancePath === "");
    return isOtherType ? Number.POSITIVE_INFINITY : errors.length;
  }

  get hasPipes(): boolean {
    return this.linker.hasPipes;
  }

  private compile(schema: Schema): ValidateFunction {
    let validate = this.bySchema.get(schema);
    if (!validate) {
      const text = JSON.stringify(schema);
      validate = this.byText.get(text) ?? this.ajv.compile(schema);
      this.byText.set(text, validate);
      this.bySchema.set(schema, validate);
    }
    return validate;
  }
}

function createAjv(): Ajv2020 {
  const ajv = new Ajv2020({
    allErrors: true,
    verbose: true,
    // The linker has named what is unknown, and the constructor checks each schema once.
    strict: false,
    logger: false,
    validateSchema: false,
    formats: FORMATS,
    ownProperties: true,
    // Without it, 19.99 is no multiple of 0.01.
    multipleOfPrecision: 6,
    inlineRefs: false,
    messages: true,
    code: {
      optimize: false,
      regExp: Object.assign((source: string) => userPattern(source), { code: "userPattern" }),
      process: appendErrors,
    },
  });
  // Ajv's own compares every pair of items.
  ajv.removeKeyword("uniqueItems").addKeyword({
    keyword: "uniqueItems",
    type: "array",
    errors: false,
    validate: (isWanted: boolean, items: unknown[]) =>
      !isWanted || new Set(items.map(canonical)).size === items.length,
  });
  assertPatched(ajv);
  return ajv;
}

function canonical(item: unknown): string {
  return JSON.stringify(item, (_key, value: unknown) =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}
