import { DecodeError } from "@wirebin/core";
import protobuf from "protobufjs";
import { beside, ContractError, type Documents } from "../load/documents.ts";
import { malformed } from "./malformed.ts";
import { countingReader } from "./protobuf-reader.ts";

/** Loads a message type and its imports, and gives its decoder. */
export function protobufDecoder(
  file: string,
  message: string,
  documents: Documents,
): (bytes: Uint8Array) => unknown {
  const root = new protobuf.Root();
  const files = new Set([file]);
  let current = file;
  let type: protobuf.Type;
  try {
    for (current of files) {
      const bundled = protobuf.common.get(current);
      if (bundled) root.addJSON(bundled.nested ?? {});
      const { imports = [] } = bundled
        ? {}
        : protobuf.parse(documents.text(current), root, { keepCase: true });
      for (const name of imports) files.add(protobuf.common.get(name) ? name : beside(file, name));
    }
    current = file;
    root.resolveAll();
    type = root.lookupType(message);
  } catch (error) {
    throw error instanceof ContractError ? error : new ContractError(current, (error as Error).message);
  }
  return (bytes) => {
    const reader = countingReader(bytes);
    try {
      return type.toObject(type.decode(reader), { longs: BigInt, enums: String, bytes: String });
    } catch (error) {
      if (error instanceof DecodeError) throw error;
      throw malformed("Protobuf", `byte ${Math.min(reader.pos, bytes.length)}`, (error as Error).message);
    }
  };
}
