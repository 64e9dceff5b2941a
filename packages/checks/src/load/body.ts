import { parseMediaType } from "@wirebin/core";
import { formatOf } from "@wirebin/input";
import { beside } from "./documents.ts";
import { ContractError, ParseError } from "./errors.ts";
import type { Body, Media } from "./inputs.ts";
import { known, type Loading } from "./loading.ts";
import type { Node } from "./node.ts";
import { readEncodings } from "./parameters.ts";
import { expectObject, readFields, readFlag } from "./structure.ts";

const FIELDS = {
  body: ["description", "content", "required"],
  media: ["schema", "example", "examples", "encoding", "x-wirebin-proto"],
};

const ANY_MEDIA: Media = { schema: {} };
/** Stands in for a body whose description cannot be read. */
export const ANY_BODY: Body = { required: false, content: new Map([["*/*", ANY_MEDIA]]) };
const MEDIA_RANGE = /^(?:[^\s,/]+\/[^\s,]+|\*)$/;

/** Reads a Request Body object. Where a flaw hides which types it takes, it takes any. */
export async function readBody(reference: Node, loading: Loading): Promise<Body | undefined> {
  const { documents, notices } = loading;
  if (reference.value === undefined) return undefined;
  const node = notices.tolerate("a request body", () =>
    known(documents.follow(reference), FIELDS.body, notices),
  );
  if (!node) return ANY_BODY;
  const declared = readFields("a request body's content", node.at("content"), loading);
  let { isWhole } = declared;
  const content = new Map<string, Media>();
  for (const [header, media] of declared.entries()) {
    const range = parseMediaType(header);
    if (!MEDIA_RANGE.test(range.type)) {
      notices.add(`a request body's content: "${header}" is not a media type`, media);
      isWhole = false;
      continue;
    }
    // Entries that differ only in their parameters are all kept.
    const key = content.has(range.type) ? header : range.type;
    content.set(content.has(key) ? `${key};` : key, {
      ...(await readMedia(media, range.type, loading)),
      range,
    });
  }
  if (isWhole && content.size === 0) notices.add("a request body without content, so any body passes", node);
  if ((!isWhole || content.size === 0) && !content.has("*/*")) content.set("*/*", ANY_MEDIA);
  return { required: readFlag(node, "required", loading) ?? false, content };
}

async function readMedia(reference: Node, type: string, loading: Loading): Promise<Media> {
  const { documents, linker, notices } = loading;
  const node = notices.tolerate("a media type", () =>
    known(documents.follow(reference), FIELDS.media, notices),
  );
  if (!node) return ANY_MEDIA;
  const schema = linker.link(node.at("schema"));
  const proto = node.at("x-wirebin-proto");
  if (proto.value !== undefined) {
    const decode = await readProto(proto, loading);
    return decode ? { schema, decode } : ANY_MEDIA;
  }
  const { types } = linker.shapes.of(schema);
  if (!formatOf(type) && !type.includes("*") && types.length > 0 && !types.includes("string")) {
    notices.add(`the schema of a ${type} body, which is not decoded`, node);
    return ANY_MEDIA;
  }
  return { schema, source: node, encoding: readEncodings(node, loading) };
}

async function readProto(node: Node, { documents, notices }: Loading): Promise<Media["decode"]> {
  const { protobufDecoder } = await import("@wirebin/input/protobuf");
  return notices.tolerate("a Protobuf body", () => {
    const file = beside(node.file, expectObject(node).at("file").text());
    return protobufDecoder(file, node.at("message").text(), {
      text: (name) => documents.text(name),
      locate: (name) => beside(file, name),
      failure(name, cause) {
        if (cause instanceof ContractError) return new ContractError(node, cause.message);
        // The library names a line for a syntax error, and for nothing else.
        if (/\bline \d+\)$/.test(cause.message)) return new ParseError(name, cause.message);
        return new ContractError(node, `${name}: ${cause.message}`);
      },
    });
  });
}
