import { createContext, Script } from "node:vm";
import { Ajv2020, type ValidateFunction } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import { hasUnsafeNumber } from "../json.ts";
import type { Documents } from "../read/documents.ts";
import { Converter, type Direction } from "./convert.ts";
import { changeKeywords, type Difference } from "./differences.ts";
import type { Definitions, Schema } from "./schema.ts";

export interface Verdict {
  /** Undefined if Ajv cannot say. */
  readonly isValid: boolean | undefined;
  /** Why the value is invalid, or why Ajv cannot say. */
  readonly reason: string;
}

const TIMEOUT_MS = 2000;
export const TOO_SLOW = `Ajv takes over ${TIMEOUT_MS} ms`;
const caller = { script: new Script("work()"), context: createContext({}) };

/** A vendor's pattern may backtrack without end. Only a script's timeout interrupts that, and it costs a thread. */
function withTimeout(work: () => boolean): boolean {
  caller.context.work = work;
  return caller.script.runInContext(caller.context, { timeout: TIMEOUT_MS });
}

/** Ajv's verdicts by the schemas of one contract. */
export class Oracle {
  private readonly converter: Converter;
  private readonly ajv: Ajv2020;
  private readonly compiled = new Map<unknown, ValidateFunction | string>();
  private definitionsAdded = 0;
  private hasPatterns = false;
  /** What the value that is being judged has reached, and Ajv cannot read. */
  private unreadable: string | undefined;

  constructor(
    documents: Documents,
    differences: readonly Difference[] = [],
    direction: Direction = "request",
  ) {
    this.converter = new Converter(documents, differences, direction);
    const regExp = (source: string, flags: string): RegExp => {
      this.hasPatterns = true;
      return new RegExp(source, flags);
    };
    this.ajv = new Ajv2020({
      strict: false,
      logger: false,
      ownProperties: true,
      // The converter has checked each keyword. The rest makes compiling quicker.
      meta: false,
      validateSchema: false,
      inlineRefs: false,
      code: { optimize: false, regExp: Object.assign(regExp, { code: "new RegExp" }) },
    });
    formats(this.ajv, { keywords: false });
    changeKeywords(this.ajv, differences);
    this.ajv.addKeyword({
      keyword: "unreadable",
      validate: (reason: string) => {
        this.unreadable = reason;
        return true;
      },
    });
  }

  get definitions(): Definitions {
    return this.converter.definitions;
  }

  /** A schema of the contract as Ajv gets it. */
  convert(source: unknown): Schema {
    return this.converter.add(source);
  }

  judge(source: unknown, value: unknown): Verdict {
    const unknown = (reason: string): Verdict => ({ isValid: undefined, reason });
    if (hasUnsafeNumber(value)) return unknown("a number that a double does not hold");
    const validate = this.compiled.get(source) ?? this.compile(source);
    this.compiled.set(source, validate);
    if (typeof validate === "string") return unknown(validate);
    this.unreadable = undefined;
    try {
      const isValid = this.hasPatterns ? withTimeout(() => validate(value)) : validate(value);
      if (this.unreadable !== undefined) return unknown(this.unreadable);
      const error = validate.errors?.at(-1);
      return { isValid, reason: error ? `${error.instancePath} ${error.message}`.trim() : "" };
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      return unknown(code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? TOO_SLOW : `Ajv throws: ${message}`);
    }
  }

  /** The validator, or why there is none. */
  private compile(source: unknown): ValidateFunction | string {
    try {
      const schema = this.convert(source);
      if (this.definitions.size > this.definitionsAdded) {
        for (const [key, each] of [...this.definitions].slice(this.definitionsAdded))
          this.ajv.addSchema(each, key);
        this.definitionsAdded = this.definitions.size;
      }
      return this.ajv.getSchema(schema.$ref as string) as ValidateFunction;
    } catch (error) {
      return `Ajv cannot compile the schema: ${(error as Error).message}`;
    }
  }
}
