import { append, type Dict, decodeText, dict, latin1Text, MAX_DEPTH } from "@wirebin/core";
import { SaxesParser } from "saxes";
import { ANYTHING, type Schema } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";
import { type Pause, tooDeep, valueCounter } from "./data.ts";
import { malformed } from "./malformed.ts";

const CHARACTERS_PER_STEP = 64 * 1024;
const CHILDREN_PER_STEP = 1024;

interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: XmlElement[];
  /** Its own text and CDATA, without that of its children. */
  text: string;
}

/** Parses XML a slice at a time, and gives its root element. Entities that a DTD declares are never expanded. */
export async function parseXml(bytes: Uint8Array, charset?: string, pause?: Pause): Promise<XmlElement> {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(latin1Text(bytes.subarray(0, 100)))?.[1];
  const text = decodeText(bytes, charset ?? declared);
  const document: XmlElement = { name: "", attributes: {}, children: [], text: "" };
  const open = [document];
  const current = (): XmlElement => open.at(-1) as XmlElement;
  // Not every node becomes a value: namespace declarations, for one, do not.
  const count = valueCounter(2);
  const parser = new SaxesParser({ xmlns: false, defaultXMLVersion: "1.0", forceXMLVersion: true });
  parser.on("attribute", () => count());
  parser.on("opentag", ({ name, attributes }) => {
    count();
    if (open.length > MAX_DEPTH) throw tooDeep();
    const element: XmlElement = { name, attributes, children: [], text: "" };
    current().children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  for (const event of ["text", "cdata"] as const)
    parser.on(event, (piece) => {
      current().text += piece;
    });
  parser.on("error", ({ message }) => {
    const place = `line ${parser.line}, column ${Math.max(parser.column, 1)}`;
    throw malformed("XML", place, message.replace(/^\d+:\d+: |\.$/g, ""));
  });
  for (let at = 0; at < text.length; at += CHARACTERS_PER_STEP) {
    parser.write(text.slice(at, at + CHARACTERS_PER_STEP));
    await pause?.();
  }
  parser.close();
  return document.children[0] as XmlElement;
}

/** Reads an element as data, guided by the schema's `xml` hints: its attributes and children are the properties. */
export async function xmlToData(
  element: XmlElement,
  schema: Schema,
  shapes: Shapes,
  pause?: Pause,
): Promise<unknown> {
  const { types, properties, items } = shapes.of(schema);
  const { children } = element;
  const read = async (index: number, childSchema: Schema): Promise<unknown> => {
    if (index % CHILDREN_PER_STEP === 0) await pause?.();
    return xmlToData(children[index] as XmlElement, childSchema, shapes, pause);
  };
  if (types.includes("array")) {
    const list: unknown[] = [];
    for (const index of children.keys()) list.push(await read(index, items));
    return list;
  }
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
  for (const [index, child] of children.entries()) {
    const key = keyOf(child.name);
    const own = properties.get(key) ?? ANYTHING;
    const shape = shapes.of(own);
    const isItem = shape.types.includes("array") && !shape.xml.wrapped;
    if (isItem) value[key] ??= [];
    append(value, key, await read(index, isItem ? shape.items : own));
  }
  if (children.length === 0 && element.text.trim() !== "") value["#text"] = element.text;
  return value;
}
