import { isObject } from "../json.ts";
import type { Definitions, Schema } from "../oracle/schema.ts";
import type { Random } from "./random.ts";

/** The lists of schemas in each of which a value follows one: alternatives, or what a tag can name. */
export function choicesIn({ tags, oneOf, anyOf }: Schema): Schema[][] {
  return tags
    ? [tags.choices.map(({ schema }) => schema)]
    : [oneOf, anyOf].filter((each) => each !== undefined);
}

/** Which of a schema's alternatives and properties no value has reached yet, and the way to each. */
export class Coverage {
  /** For each schema, the one before it on the shortest way from the root. */
  private readonly parents = new Map<Schema, Schema | undefined>();
  private readonly unreached: Set<Schema>;

  constructor(root: Schema, definitions: Definitions, random: Random) {
    const alternatives: Schema[] = [];
    const properties: Schema[] = [];
    this.parents.set(root, undefined);
    // A map's iterator also visits what is added on the way.
    for (const schema of this.parents.keys()) {
      const choices = choicesIn(schema).flat();
      const own = Object.values(schema.properties ?? {});
      const applied = [definitions.get(schema.$ref ?? ""), schema.else, ...(schema.allOf ?? [])];
      const members = [schema.items, schema.additionalProperties, ...(schema.prefixItems ?? [])];
      for (const child of [...choices, ...own, ...applied, ...members]) {
        if (isObject(child) && !this.parents.has(child)) this.parents.set(child, schema);
      }
      alternatives.push(...choices);
      properties.push(...own);
    }
    this.unreached = new Set([...random.shuffled(alternatives), ...random.shuffled(properties)]);
  }

  get isComplete(): boolean {
    return this.unreached.size === 0;
  }

  isNew(schema: Schema): boolean {
    return this.unreached.has(schema);
  }

  reach(schema: Schema): void {
    this.unreached.delete(schema);
  }

  /** The schemas on the way to the next goal, which is offered only once. Alternatives come first. */
  nextWay(): Set<Schema> {
    const [goal] = this.unreached;
    if (goal) this.reach(goal);
    const way = new Set<Schema>();
    for (let step = goal; step; step = this.parents.get(step)) way.add(step);
    return way;
  }
}
