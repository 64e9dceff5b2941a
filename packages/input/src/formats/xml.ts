import { parseXml as parse, XmlElement, XmlError } from "@rgrove/parse-xml";
import { append, type Dict, decodeText, dict, latin1Text, MAX_DEPTH } from "@wirebin/core";
import { ANYTHING, type Schema } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";
import { tooDeep, valueCounter } from "./data.ts";
import { isStackOverflow, malformed } from "./malformed.ts";

/** Parses XML, and gives its root element. Entities that a DTD declares are never expanded. */
export function parseXml(bytes: Uint8Array, charset: string | undefined): XmlElement {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(latin1Text(bytes.subarray(0, 100)))?.[1];
  const text = decodeText(bytes, charset ?? declared);
  limitNodes(text);
  try {
    // XML reads every line end as a line feed. The library's own way takes quadratic time.
    return parse(text.replace(/\r\n?/g, "\n")).root as XmlElement;
  } catch (error) {
    if (isStackOverflow(error)) throw tooDeep();
    if (!(error instanceof XmlError)) throw error;
    throw malformed(
      "XML",
      `line ${error.line}, column ${error.column}`,
      error.message.replace(/ \(line .*/s, ""),
    );
  }
}

const SECTION_ENDS: Readonly<Record<string, string>> = {
  "<!--": "-->",
  "<![CDATA[": "]]>",
  "<?": "?>",
  '"': '"',
  "'": "'",
};

/** Counts elements, attributes and processing instructions, since the library builds them all unchecked. */
function limitNodes(text: string): void {
  // Not every node becomes a value: namespace declarations, for one, do not.
  const count = valueCounter(2);
  const inContent = /<!--|<!\[CDATA\[|<\?|<(?!\/)/g;
  const inTag = /["'<>]/g;
  let pattern = inContent;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [mark] = match;
    const end = SECTION_ENDS[mark];
    let next = pattern.lastIndex;
    if (mark !== ">" && !mark.startsWith("<!") && !(mark === "<" && pattern === inTag)) count();
    if (end !== undefined) {
      const found = text.indexOf(end, next);
      if (found === -1) return;
      next = found + end.length;
    } else if (pattern === inContent) pattern = inTag;
    else {
      // A tag ends at `>`, and a DOCTYPE also at its first declaration.
      pattern = inContent;
      next = match.index;
    }
    pattern.lastIndex = next;
  }
}

/** Reads an element as data, guided by the schema's `xml` hints: its attributes and children are the properties. */
export function xmlToData(root: XmlElement, schema: Schema, shapes: Shapes): unknown {
  return read(root, schema, shapes, 0);
}

function read(element: XmlElement, schema: Schema, shapes: Shapes, depth: number): unknown {
  if (depth === MAX_DEPTH) throw tooDeep();
  const { types, properties, items } = shapes.of(schema);
  const children = element.children.filter((child) => child instanceof XmlElement);
  if (types.includes("array")) return children.map((child) => read(child, items, shapes, depth + 1));
  const attributes = Object.keys(element.attributes).filter((name) => !/^(xmlns($|:)|xsi:)/.test(name));
  const isText = attributes.length === 0 || types.length > 0;
  const isScalarAlternative =
    children.length === 0 &&
    attributes.length === 0 &&
    element.text.trim() !== "" &&
    types.some((type) => !/object|null/.test(type));
  if (children.length === 0 && isText && (!types.includes("object") || isScalarAlternative))
    return element.text;

  const keys = new Map([...properties].map(([key, each]) => [shapes.xmlName(each) ?? key, key]));
  const keyOf = (name: string): string => {
    const local = name.slice(name.indexOf(":") + 1);
    return keys.get(local) ?? local;
  };
  const value: Dict<unknown> = dict();
  for (const name of attributes) append(value, keyOf(name), element.attributes[name]);
  for (const child of children) {
    const key = keyOf(child.name);
    const own = properties.get(key) ?? ANYTHING;
    const shape = shapes.of(own);
    const isItem = shape.types.includes("array") && !shape.xml.wrapped;
    if (isItem) value[key] ??= [];
    append(value, key, read(child, isItem ? shape.items : own, shapes, depth + 1));
  }
  if (children.length === 0 && element.text.trim() !== "") value["#text"] = element.text;
  return value;
}
