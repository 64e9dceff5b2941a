import {
  append,
  compactJson,
  DecodeError,
  decodeText,
  dict,
  type FormFile,
  HttpError,
  type HttpRequest,
  invalid,
  isFormType,
  parseForm,
} from "@wirebin/core";
import { formatOf, MEDIA_TYPES, type Schema, type Shapes, Shown, toJsonData } from "@wirebin/input";
import type { BodyFormat } from "./input-types.ts";

/** One part of a request, decoded but not yet checked. */
export interface SentPart {
  readonly value: unknown;
  /** A body in a format whose values are all text, to be coerced as the schema says. */
  readonly isText?: boolean;
}

export type PartReader = (request: HttpRequest) => SentPart | Promise<SentPart>;
type ProtobufFormat = Exclude<BodyFormat, string>;

const PROTOBUF_TYPE = /[/+](x-|vnd\.google\.)?protobuf$/;

/** The usual media types of some formats. */
export function mediaTypesOf(formats: readonly BodyFormat[]): string[] {
  return formats.flatMap((format) =>
    typeof format === "string" ? MEDIA_TYPES[format] : "application/x-protobuf",
  );
}

/** Reads `input.form`: flat fields, and files. */
export const readForm: PartReader = rejectingMalformed("form", async (request) => {
  const bytes = await request.content();
  if (bytes.length === 0) return { value: dict() };
  if (!isFormType(request.mediaType.type)) throw unsupported("a URL-encoded or multipart form", request);
  const { fields, files = [] } = parseForm(bytes, request.mediaType);
  for (const file of files) append<unknown>(fields, file.field, file);
  return { value: fields };
});

/** Gives the reader of `input.body`, which goes by the request's `Content-Type`. */
export function bodyPartReader(formats: readonly BodyFormat[], schema: Schema, shapes: Shapes): PartReader {
  const protobuf = formats.find((format) => typeof format !== "string");
  let decodeProtobuf: Promise<(bytes: Uint8Array) => unknown> | undefined;
  // The handler gets a file as it does from `input.form`.
  const media = { schema, wrapFile: (file: FormFile): Shown => new Shown(file, file) };
  return rejectingMalformed("body", async (request) => {
    const bytes = await request.content();
    const { mediaType } = request;
    if (protobuf && PROTOBUF_TYPE.test(mediaType.type)) {
      decodeProtobuf ??= loadProtobuf(protobuf);
      return { value: toJsonData((await decodeProtobuf)(bytes)) };
    }
    const format = formatOf(mediaType.type);
    const isTaken = format !== undefined && formats.includes(format.name);
    // An empty form is a form whose fields are all missing.
    if (bytes.length === 0) return { value: isTaken && format.name === "form" ? {} : undefined };
    if (!isTaken) throw unsupported(mediaTypesOf(formats).join(" or "), request);
    // Only the size of the body limits the number of JSON values, and a long integer is rounded.
    if (format.name === "json")
      return { value: JSON.parse(compactJson(decodeText(bytes, mediaType.parameters.charset))) };
    return {
      value: toJsonData(await format.read({ bytes, mediaType, media, shapes })),
      isText: format.isText,
    };
  });
}

async function loadProtobuf({ proto, message }: ProtobufFormat): Promise<(bytes: Uint8Array) => unknown> {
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
  return (request) =>
    read(request).catch((error: unknown) => {
      throw error instanceof DecodeError ? invalid(source, "", error.message, error.code) : error;
    });
}

function unsupported(wanted: string, { mediaType }: HttpRequest): HttpError {
  return new HttpError(415, `Content-Type: expected ${wanted}, got ${JSON.stringify(mediaType.type)}`);
}
