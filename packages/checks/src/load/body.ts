import { parseMediaType } from "@wirebin/core";
import { formatOf } from "@wirebin/input";
import { beside, type Node } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Body, Media } from "./inputs.ts";
import { known, type Loading } from "./loading.ts";
import { readEncodings } from "./parameters.ts";

const FIELDS = {
  body: ["description", "content", "required"],
  media: ["schema", "example", "examples", "encoding", "x-wirebin-proto"],
};

export async function readBody(node: Node, loading: Loading): Promise<Body | undefined> {
  if (node.value === undefined) return undefined;
  const content = new Map<string, Media>();
  for (const [header, media] of known(node, FIELDS.body, loading.notices).at("content").entries()) {
    const range = parseMediaType(header);
    const read = await readMedia(
      known(loading.documents.follow(media), FIELDS.media, loading.notices),
      range.type,
      loading,
    );
    // Entries that differ only in their parameters are all kept.
    const key = content.has(range.type) ? header : range.type;
    content.set(content.has(key) ? `${key};` : key, { ...read, range });
  }
  if (content.size === 0) throw new ContractError(node, "a request body needs content");
  return { required: node.at("required").flag() ?? false, content };
}

async function readMedia(node: Node, type: string, { documents, linker, notices }: Loading): Promise<Media> {
  const schema = linker.link(node.at("schema"));
  const proto = node.at("x-wirebin-proto");
  if (proto.value !== undefined) {
    const { protobufDecoder } = await import("@wirebin/input/protobuf");
    const file = beside(node.file, proto.at("file").text());
    const decode = protobufDecoder(file, proto.at("message").text(), {
      text: (name) => documents.text(name),
      locate: (name) => beside(file, name),
      failure: (name, cause) =>
        cause instanceof ContractError ? cause : new ContractError(name, cause.message),
    });
    return { schema, decode };
  }
  const { types } = linker.shapes.of(schema);
  if (!formatOf(type) && !type.includes("*") && types.length > 0 && !types.includes("string")) {
    notices.add(`the schema of a ${type} body, which is not decoded`, node);
    return { schema: {} };
  }
  return { schema, encoding: readEncodings(node, notices) };
}
