/// <reference lib="es2026.json" />
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The suite's folders, and the `$schema` of each. */
export const DRAFTS: Readonly<Record<string, string>> = {
  draft4: "http://json-schema.org/draft-04/schema#",
  draft6: "http://json-schema.org/draft-06/schema#",
  draft7: "http://json-schema.org/draft-07/schema#",
  "draft2019-09": "https://json-schema.org/draft/2019-09/schema",
  "draft2020-12": "https://json-schema.org/draft/2020-12/schema",
};

export interface Case {
  readonly description: string;
  readonly data: unknown;
  readonly valid: boolean;
}

/** A schema of the JSON Schema Test Suite, with its cases. */
export interface Group {
  readonly file: string;
  readonly description: string;
  readonly schema: unknown;
  readonly tests: readonly Case[];
}

/** The groups of one draft, each schema with its `$schema`. Numbers keep their spelling, such as 1.0. */
export function readGroups(suite: string, draft: string): Group[] {
  const folder = join(suite, "tests", draft);
  const keepingNumbers = (_key: string, value: unknown, context?: { source?: string }): unknown =>
    typeof value === "number" ? JSON.rawJSON(context?.source ?? "") : value;
  return readdirSync(folder)
    .filter((file) => file.endsWith(".json"))
    .flatMap((file) => {
      const groups: Group[] = JSON.parse(readFileSync(join(folder, file), "utf8"), keepingNumbers);
      return groups.map(({ schema, ...group }) => ({
        ...group,
        file,
        schema: typeof schema === "object" ? { $schema: DRAFTS[draft], ...schema } : schema,
      }));
    });
}
