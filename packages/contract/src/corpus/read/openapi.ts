import { type Fields, fields, list } from "../json.ts";
import type { Documents } from "./documents.ts";
import type { Described, Encoding, Media, Operation, Parameter, Style } from "./model.ts";

/** The parameters and the body of an OpenAPI 3 operation. */
export function openApiInputs(
  operation: Fields,
  parameters: readonly Fields[],
  documents: Documents,
): Pick<Operation, "parameters" | "content"> {
  const content = Object.entries(fields(documents.follow(operation.requestBody).content));
  return {
    parameters: parameters.map((parameter) => readParameter(parameter, documents)),
    content: content.map(([type, media]) => readMedia(type, documents.follow(media), documents)),
  };
}

function readParameter(parameter: Fields, documents: Documents): Parameter {
  const [type, media] = Object.entries(fields(parameter.content))[0] ?? [];
  return {
    name: String(parameter.name),
    in: String(parameter.in),
    required: parameter.required === true || parameter.in === "path",
    type,
    ...readStyle(parameter, ["path", "header"].includes(String(parameter.in)) ? "simple" : "form"),
    ...describe(type === undefined ? parameter : documents.follow(media), documents),
  };
}

export function readMedia(type: string, media: Fields, documents: Documents): Media {
  const encoding = Object.entries(fields(media.encoding)).map(([name, value]): [string, Encoding] => {
    const { contentType, style, explode, allowReserved } = fields(value);
    return [
      name,
      {
        ...readStyle(fields(value), "form"),
        contentType: typeof contentType === "string" ? contentType : undefined,
        isStyled: (style ?? explode ?? allowReserved) !== undefined,
      },
    ];
  });
  return { type, encoding: new Map(encoding), ...describe(media, documents) };
}

function readStyle(owner: Fields, usual: string): Style {
  const style = String(owner.style ?? usual);
  const explodes = ["form", "cookie", "deepObject"].includes(style);
  return { style, explode: typeof owner.explode === "boolean" ? owner.explode : explodes };
}

function describe(owner: Fields, documents: Documents): Described {
  const named = Object.values(fields(owner.examples)).map((each) => documents.follow(each));
  const examples = [
    owner.example,
    ...list(owner.examples),
    ...named.map((each) => each.dataValue ?? each.value),
  ];
  return { schema: owner.schema, examples: examples.filter((example) => example !== undefined) };
}
