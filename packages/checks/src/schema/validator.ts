import { type Checker, isObject, type Schema, type Shapes } from "@wirebin/input";
import { Ajv2020 } from "ajv/dist/2020.js";
import { ContractError } from "../load/errors.ts";
import { chosenBy } from "./discriminator.ts";
import { Evaluation, type Fault } from "./evaluate.ts";
import type { Linker } from "./linker.ts";

/** Judges values by a contract's schemas. Ajv only checks, once, that the schemas are well formed. */
export class Validator implements Checker {
  readonly linker: Linker;
  readonly shapes: Shapes;

  constructor(linker: Linker) {
    this.linker = linker;
    this.shapes = linker.shapes;
    const ajv = new Ajv2020({ allErrors: true, strict: false, logger: false });
    for (const [schema, place] of linker.places) {
      if (ajv.validateSchema(schema)) continue;
      // An empty enum is valid, and allows nothing.
      const error = ajv.errors?.find(
        (each) => !(each.keyword === "minItems" && each.instancePath.endsWith("/enum")),
      );
      if (!error) continue;
      const allowed = error.keyword === "enum" ? `: ${error.params.allowedValues.join(", ")}` : "";
      throw new ContractError(
        `${place.file}#${place.pointer}${error.instancePath}`,
        `${error.message}${allowed}`,
      );
    }
  }

  errors(schema: Schema, value: unknown, original: unknown = value): readonly Fault[] {
    return new Evaluation(this.linker, schema, { value, original, path: "", around: [] }).faults;
  }

  accepts(schema: Schema, value: unknown): boolean {
    return this.errors(schema, value).length === 0;
  }

  faults(schema: Schema, value: unknown): number {
    const errors = this.errors(schema, value);
    const isOtherType = errors.some(({ keyword, instancePath }) => keyword === "type" && instancePath === "");
    return isOtherType ? Number.POSITIVE_INFINITY : errors.length;
  }

  narrow(alternatives: Schema[], value: unknown): Schema[] {
    const discriminator = this.linker.discriminators.get(alternatives);
    const chosen = discriminator && isObject(value) && chosenBy(discriminator, value);
    return chosen ? [chosen] : alternatives;
  }

  get hasPipes(): boolean {
    return this.linker.hasPipes;
  }
}
