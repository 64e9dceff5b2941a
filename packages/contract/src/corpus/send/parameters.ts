import { isObject } from "../json.ts";
import { Generator } from "../make/generate.ts";
import type { Random } from "../make/random.ts";
import { ownExamples } from "../make/samples.ts";
import type { Oracle } from "../oracle/oracle.ts";
import { flatten } from "../oracle/schema.ts";
import { isJson, type Operation, type Parameter } from "../read/model.ts";
import { variablesOf } from "./routes.ts";
import { type Pair, toPairs, toText } from "./styles.ts";

/** A value for a parameter, as it is sent. */
export interface Argument {
  readonly parameter: Parameter;
  /** `filler` stands in for a required value where no valid one was found. */
  readonly origin: "example" | "generated" | "filler";
  readonly pairs: readonly Pair[];
}

/** Headers that OpenAPI says to ignore, or that would change how the request is read. */
const RESERVED_HEADERS =
  /^(accept|authorization|connection|content-(type|length|encoding)|cookie|expect|host|transfer-encoding|upgrade)$/i;
const ATTEMPTS = 10;

/** Finds values that Ajv accepts for the parameters of one operation. */
export class Arguments {
  private readonly operation: Operation;
  private readonly oracle: Oracle;
  private readonly random: Random;

  constructor(operation: Operation, oracle: Oracle, random: Random) {
    this.operation = operation;
    this.oracle = oracle;
    this.random = random;
  }

  /** A value for each required parameter. */
  required(prefersExamples: boolean): Argument[] {
    return this.operation.parameters
      .filter((parameter) => parameter.required)
      .map((parameter) => (prefersExamples && this.examples(parameter)[0]) || this.generated(parameter));
  }

  examples(parameter: Parameter): Argument[] {
    const values = new Map(
      ownExamples(parameter, this.oracle).map((value) => [JSON.stringify(value), value]),
    );
    return [...values.values()].flatMap((value) => this.ifValid(parameter, value, "example") ?? []);
  }

  private generated(parameter: Parameter): Argument {
    const generator = new Generator(
      this.oracle.convert(parameter.schema),
      this.oracle.definitions,
      this.random,
    );
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const argument = this.ifValid(parameter, generator.make(), "generated");
      if (argument) return argument;
    }
    return { parameter, origin: "filler", pairs: this.write({ ...parameter, type: undefined }, "1") ?? [] };
  }

  private ifValid(parameter: Parameter, value: unknown, origin: Argument["origin"]): Argument | undefined {
    const pairs = this.write(parameter, value);
    if (!pairs || !this.oracle.judge(parameter.schema, value).isValid) return undefined;
    // Without a schema that says so, nothing tells a reader that the text is a list or an object.
    if (typeof value === "object" && !parameter.type && this.oracle.judge(parameter.schema, "text").isValid)
      return undefined;
    const isExploded = isObject(value) && !parameter.type && parameter.style === "form" && parameter.explode;
    if (isExploded && !this.declaresAll(parameter, Object.keys(value))) return undefined;
    return { parameter, origin, pairs };
  }

  /** An exploded object's fields are known by the names that its schema declares, if it declares any. */
  private declaresAll({ schema }: Parameter, names: readonly string[]): boolean {
    const parts = flatten(this.oracle.convert(schema), this.oracle.definitions);
    const declared = parts.flatMap((part) => Object.keys(part.properties ?? {}));
    return declared.length === 0 || names.every((name) => declared.includes(name));
  }

  private write(parameter: Parameter, given: unknown): Pair[] | undefined {
    const { name, type } = parameter;
    if (type !== undefined && !isJson(type)) return undefined;
    const value = type === undefined ? given : JSON.stringify(given);
    if (parameter.in === "query") return toPairs(name, value, parameter, encodeURIComponent);
    if (parameter.in === "cookie") {
      const pairs = toPairs(
        name,
        value,
        parameter,
        parameter.style === "cookie" ? String : encodeURIComponent,
      );
      return pairs?.flat().every((text) => /^[!#-:<-~]+$/.test(text)) ? pairs : undefined;
    }
    const isPath = parameter.in === "path";
    const text = toText(name, value, parameter, isPath ? encodeURIComponent : String);
    if (text === undefined) return undefined;
    const fits = isPath
      ? variablesOf(this.operation).includes(name) && !/^\.\.?$/.test(text)
      : parameter.in === "header" && isHeader(name, text);
    return fits ? [[name, text]] : undefined;
  }
}

function isHeader(name: string, text: string): boolean {
  return (
    /^[\w!#$%&'*+.^`|~-]+$/.test(name) && !RESERVED_HEADERS.test(name) && /^[!-~]([ -~]*[!-~])?$/.test(text)
  );
}
