import protobuf from "protobufjs";
import { describe, expect, test } from "vitest";
import { readStyled } from "../forms/styles.ts";
import { Shapes } from "../schema/shapes.ts";
import { Validator } from "../schema/validator.ts";
import { parseCbor } from "./cbor.ts";
import { MAX_VALUES, toJsonData } from "./data.ts";
import { decodeJson } from "./json.ts";
import { parseMessagePack } from "./msgpack.ts";
import { countingReader } from "./protobuf-reader.ts";
import { parseToml } from "./toml.ts";
import { parseXml, xmlToData } from "./xml.ts";
import { parseYaml } from "./yaml.ts";

const MANY = 3 * MAX_VALUES + 1;
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "hex")));
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const shapesOf = (types) => ({ of: () => ({ types, properties: new Map(), xml: {} }), keyword() {} });
const list = { type: "array", items: { type: "integer" } };
const xml = async (text) => xmlToData(await parseXml(Buffer.from(text)), {}, shapesOf([]));
const message = protobuf
  .parse('syntax = "proto3"; message M { repeated M all = 1; repeated int64 n = 2; repeated float f = 3; }')
  .root.lookupType("M");
const proto = (...parts) => message.decode(countingReader(bytes(...parts)));

// These call the decoders alone, so `toJsonData`, which counts afterwards, cannot be what refuses.
describe("a decoder stops at too many values", () => {
  test.each([
    ["JSON", () => decodeJson(`[${"{},".repeat(MANY)}`)],
    ["a YAML flow sequence", () => parseYaml(`[${"{},".repeat(MANY)}`)],
    ["empty YAML items", () => parseYaml("-\n".repeat(MANY))],
    ["a TOML array", () => parseToml(`a = [${"1,".repeat(MANY)}`)],
    ["TOML tables", () => parseToml("[[a]]\n[a.b.c.d.e.f.g.h.i.j]\n".repeat(26_000))],
    ["dotted TOML keys", () => parseToml(lines(6000, (index) => `k${index}${".a".repeat(50)} = 1`))],
    ["XML elements", () => xml(`<a>${"<b/>".repeat(MANY)}`)],
    ["XML attributes", () => xml(`<!DOCTYPE a [<!-- ' -->]><a${' b=">"'.repeat(MANY)}`)],
    ["MessagePack", () => parseMessagePack(bytes("dcffff", `dcffff${"80".repeat(65_535)}`.repeat(9)))],
    ["an announced MessagePack array", () => parseMessagePack(bytes("dd01000000"))],
    ["CBOR", () => parseCbor(bytes("9f", "a0".repeat(MANY)))],
    ["CBOR breaks", () => parseCbor(bytes("ff".repeat(MANY)))],
    ["Protobuf messages", () => proto("0a00".repeat(MANY))],
    ["packed Protobuf varints", () => proto("12808010", "01".repeat(2 ** 18))],
    ["packed Protobuf floats", () => proto("1a808040", "00".repeat(2 ** 20))],
    [
      "lists in form fields",
      () =>
        readStyled(
          { values: new Map([["a", Array(3).fill(",".repeat(100_000))]]), decode: String },
          { name: "a", schema: list, style: "form" },
          { run: new Validator(new Shapes()).start() },
        ),
    ],
  ])(
    "%s",
    async (_name, read) => {
      await expect(async () => read()).rejects.toThrow("more than 250000 values");
    },
    30_000,
  );
});

describe("a body within the limit is read", () => {
  const most = MAX_VALUES - 2;
  test.each([
    ["YAML", () => parseYaml(lines(most, (index) => `k${index}: 1`)), most],
    ["TOML items", () => parseToml(`a = [${"1.5, # [,\n".repeat(most)}]`).a, most],
    [
      "TOML keys in one table",
      () => parseToml(lines(most - 1, (index) => `a.b.k${index} = 1`)).a.b,
      most - 1,
    ],
    ["TOML strings", () => parseToml(`a = """\\"""${"b=[1,".repeat(MANY)}""""\nb = '\\'`), 2],
    ["XML", async () => (await xml(`<a>${"<b>'</b>\r\n".repeat(most)}</a>`)).b, most],
    [
      "XML sections",
      () => xml(`<a><!--${"<b/>".repeat(MANY)}--><b><![CDATA[${"<b/>".repeat(MANY)}]]></b></a>`),
      1,
    ],
    ["CBOR", () => parseCbor(bytes("9f", "9fff".repeat(most), "ff")), most],
  ])(
    "%s",
    async (_name, read, size) => {
      expect(Object.keys(toJsonData(await read())).length).toBe(size);
    },
    30_000,
  );
});
