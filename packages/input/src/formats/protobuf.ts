import { DecodeError } from "@wirebin/core";
import protobuf from "protobufjs";
import { type Decoded, type Pause, toDecoded } from "./data.ts";
import { malformed } from "./malformed.ts";
import { countingReader } from "./protobuf-reader.ts";

/** Where `.proto` files come from. */
export interface ProtoFiles {
  text(file: string): string;
  /** The file that an `import` names. */
  locate(name: string): string;
  /** The error to throw for a file that cannot be loaded. */
  failure(file: string, cause: Error): Error;
}

export type ProtobufDecoder = (bytes: Uint8Array, pause: Pause) => Promise<Decoded>;

/** Loads a message type and its imports, and gives its decoder. */
export function protobufDecoder(file: string, message: string, source: ProtoFiles): ProtobufDecoder {
  const root = new protobuf.Root();
  const files = new Set([file]);
  let current = file;
  let type: protobuf.Type;
  try {
    for (current of files) {
      const bundled = protobuf.common.get(current);
      if (bundled) root.addJSON(bundled.nested ?? {});
      const { imports = [] } = bundled ? {} : protobuf.parse(source.text(current), root, { keepCase: true });
      for (const name of imports) files.add(protobuf.common.get(name) ? name : source.locate(name));
    }
    current = file;
    root.resolveAll();
    type = root.lookupType(message);
  } catch (error) {
    throw source.failure(current, error as Error);
  }
  return async (bytes, pause) => {
    const reader = countingReader(bytes);
    try {
      const decoded = type.decode(reader);
      await pause();
      const plain = type.toObject(decoded, { longs: BigInt, enums: String, bytes: String });
      await pause();
      return toDecoded(plain);
    } catch (error) {
      if (error instanceof DecodeError) throw error;
      throw malformed("Protobuf", `byte ${Math.min(reader.pos, bytes.length)}`, (error as Error).message);
    }
  };
}
