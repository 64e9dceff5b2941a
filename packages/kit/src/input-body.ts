import {
  DecodeError,
  decodeText,
  dict,
  HttpError,
  type HttpRequest,
  invalid,
  isFormType,
} from "@wirebin/core";
import {
  type Decoded,
  decodeJson,
  type Files,
  type FormatName,
  formatOf,
  MEDIA_TYPES,
  readDocument,
  readForm,
  type Schema,
  Shown,
  type Validator,
} from "@wirebin/input";
import type { ProtobufDecoder } from "@wirebin/input/protobuf";
import type { BodyFormat } from "./input-types.ts";

/** One part of a request, decoded but not yet checked. */
export type SentPart = Pick<Decoded, "value"> & Partial<Decoded>;

export type PartReader = (request: HttpRequest) => SentPart | Promise<SentPart>;
type ProtobufFormat = Exclude<BodyFormat, string>;

const PROTOBUF_TYPE = /[/+](x-|vnd\.google\.)?protobuf$/;

const FILE_MEMBERS = ["field", "filename", "contentType", "bytes"];

/** To the kit, a file is an object with its name, its type and its bytes. */
const FILES: Files = {
  isDescribedBy: (schema, shapes) =>
    [schema, shapes.of(schema).items].some((each) => {
      const names = [...shapes.of(each).properties.keys()];
      return names.length > 0 && names.every((name) => FILE_MEMBERS.includes(name));
    }),
  toValue: (file) => new Shown(file, file),
};

/** The usual media types of some formats. */
export function mediaTypesOf(formats: readonly BodyFormat[]): string[] {
  return formats.flatMap((format) =>
    typeof format === "string" ? MEDIA_TYPES[format] : "application/x-protobuf",
  );
}

/** Gives the reader of `input.form`, whose text fields are coerced as a query's are. */
export function formPartReader(schema: Schema, validator: Validator): PartReader {
  return rejectingMalformed("form", async (request) => {
    const { content: bytes, budget } = await request.contentTo("parse");
    if (bytes.length === 0) return { value: dict() };
    if (!isFormType(request.mediaType.type)) throw unsupported("a URL-encoded or multipart form", request);
    const form = { schema, files: FILES, keepsText: true };
    return readForm(bytes, request.mediaType, form, {
      run: validator.start(),
      warnings: [],
      budget,
      pause: () => request.pause(),
    });
  });
}

/** Gives the reader of `input.body`, which goes by the request's `Content-Type`. */
export function bodyPartReader(
  formats: readonly BodyFormat[],
  schema: Schema,
  validator: Validator,
): PartReader {
  const protobuf = formats.find((format) => typeof format !== "string");
  let decodeProtobuf: Promise<ProtobufDecoder> | undefined;
  return rejectingMalformed("body", async (request) => {
    const { content: bytes, budget } = await request.contentTo("parse");
    const { mediaType } = request;
    if (protobuf && PROTOBUF_TYPE.test(mediaType.type)) {
      decodeProtobuf ??= loadProtobuf(protobuf);
      return (await decodeProtobuf)(bytes, () => request.pause());
    }
    const format = formatOf(mediaType.type);
    const isTaken = format !== undefined && formats.includes(format.name as FormatName);
    // An empty form is a form whose fields are all missing.
    if (bytes.length === 0) return { value: isTaken && format.name === "form" ? {} : undefined };
    if (!isTaken) throw unsupported(mediaTypesOf(formats).join(" or "), request);
    // Only the size of the body limits the number of JSON values.
    if (format.name === "json")
      return decodeJson(decodeText(bytes, mediaType.parameters.charset), Number.POSITIVE_INFINITY);
    return readDocument(
      format,
      bytes,
      mediaType,
      { schema, files: FILES },
      { run: validator.start(), warnings: [], budget, pause: () => request.pause() },
    );
  });
}

async function loadProtobuf({ proto, message }: ProtobufFormat): Promise<ProtobufDecoder> {
  const { protobufDecoder } = await import("@wirebin/input/protobuf");
  return protobufDecoder("proto", message, {
    text: () => proto,
    locate(name) {
      throw new Error(`only Google's well-known types can be imported, not ${name}`);
    },
    failure: (_file, cause) => new Error(`validation.formats: cannot load ${message}: ${cause.message}`),
  });
}

function rejectingMalformed(source: string, read: (request: HttpRequest) => Promise<SentPart>): PartReader {
  return async (request) => {
    const part = await read(request).catch((error: unknown) => {
      throw error instanceof DecodeError ? invalid(source, "", error.message, error.code) : error;
    });
    await request.pause();
    return part;
  };
}

function unsupported(wanted: string, { mediaType }: HttpRequest): HttpError {
  return new HttpError(415, `Content-Type: expected ${wanted}, got ${JSON.stringify(mediaType.type)}`);
}
