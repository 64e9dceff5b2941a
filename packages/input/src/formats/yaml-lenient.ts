// YAML as people write it in files. The library keeps to the specification, which suits a request body, but
// a published file has only had to pass its author's reader: libyaml, PyYAML, go-yaml or an older js-yaml.
import {
  constructFromEvents,
  defineMappingTag,
  defineScalarTag,
  defineSequenceTag,
  EVENT_ID,
  type Event,
  floatCoreTag,
  getScalarValue,
  legacyMapTag,
  NOT_RESOLVED,
  parseEvents,
  type Schema,
  seqTag,
  YAMLException,
} from "js-yaml";
import { limits, translated, YAML_SCHEMA } from "./yaml.ts";
import { repairYaml } from "./yaml-repair.ts";

/** Is told how something that YAML does not allow was read, and the line if it is known. */
export type YamlNote = (what: string, line?: number) => void;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the ones that YAML forbids, but for NUL
const CONTROL = /[\x01-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/g;

/** JSON has no `.inf` or `.nan`, so they stay text. */
const finiteFloat = defineScalarTag<number>(floatCoreTag.tagName, {
  ...floatCoreTag,
  resolve(...input) {
    const value = floatCoreTag.resolve(...input);
    return Number.isFinite(value) ? value : NOT_RESOLVED;
  },
});

/** Parses a file with one YAML document. Empty documents beside it are ignored. */
export function parseLenientYaml(
  text: string,
  maxAliases: number,
  maxValues: number,
  note: YamlNote,
): unknown {
  try {
    const { source, events } = parse(text, maxValues, note);
    const options = { source, schema: lenientSchema(note), maxAliases, maxTotalMergeKeys: maxValues };
    const documents = constructFromEvents(events, { ...options, json: true }).filter((each) => each !== null);
    if (documents.length > 1) throw new YAMLException(`expected one document, got ${documents.length}`);
    noteRepeatedKeys(source, events, note);
    return documents[0] ?? null;
  } catch (error) {
    throw translated(error);
  }
}

function parse(text: string, maxValues: number, note: YamlNote): { source: string; events: Event[] } {
  // Events hold only positions, so the values that are later cut from the source keep their control characters.
  const read = (source: string): { source: string; events: Event[] } => ({
    source,
    events: parseEvents(source.replace(CONTROL, "_"), { maxDepth: limits(source, maxValues) }),
  });
  try {
    return read(text);
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    try {
      const parsed = read(repairYaml(text));
      note(`not strict YAML, read leniently: ${error.reason}`, (error.mark?.line ?? 0) + 1);
      return parsed;
    } catch (later) {
      // A quote or bracket that is never closed is better shown by the first error than by the end of the file.
      throw later instanceof YAMLException && later.reason.includes("unexpected end") ? error : later;
    }
  }
}

/** Reads a node with an unknown tag as text, a list or a map, and turns a key such as `{{name}}` into text. */
function lenientSchema(note: YamlNote): Schema {
  const ignoring = <T>(tag: string, value: T): T => {
    note(`the YAML tag ${tag.replace("tag:yaml.org,2002:", "!!")} is ignored`);
    return value;
  };
  const anyTag = { matchByTagPrefix: true, identify: () => false };
  return YAML_SCHEMA.withTags(
    finiteFloat,
    legacyMapTag,
    defineScalarTag("", { ...anyTag, resolve: (source, _isExplicit, tag) => ignoring(tag, source) }),
    defineSequenceTag<unknown[]>("", { ...seqTag, ...anyTag, create: (tag) => ignoring(tag, []) }),
    defineMappingTag<Record<string, unknown>>("", {
      ...legacyMapTag,
      ...anyTag,
      create: (tag) => ignoring(tag, {}),
    }),
  );
}

function noteRepeatedKeys(source: string, events: readonly Event[], note: YamlNote): void {
  /** For each open node: how many children it has had, and the keys among them if it is a map. */
  const open: { children: number; keys?: Set<string> }[] = [];
  let [line, counted] = [1, 0];
  for (const event of events) {
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    const keys = parent && parent.children++ % 2 === 0 ? parent.keys : undefined;
    if (event.type === EVENT_ID.MAPPING) open.push({ children: 0, keys: new Set() });
    else if (event.type === EVENT_ID.SEQUENCE || event.type === EVENT_ID.DOCUMENT) open.push({ children: 0 });
    else if (event.type === EVENT_ID.SCALAR && keys && event.valueStart >= 0) {
      const key = getScalarValue(source, event);
      if (keys.has(key) && key !== "<<") {
        line += source.slice(counted, event.valueStart).split(/\r\n?|\n/).length - 1;
        counted = event.valueStart;
        note(`the key "${key}" is repeated, and only its last value counts`, line);
      }
      keys.add(key);
    }
  }
}
