import { type Fields, fields, list } from "../json.ts";
import {
  type Encoding,
  essence,
  type Media,
  MULTIPART,
  type Operation,
  type Parameter,
  type Style,
  URL_ENCODED,
} from "./model.ts";

const STYLES: Readonly<Record<string, string>> = {
  ssv: "spaceDelimited",
  pipes: "pipeDelimited",
  tsv: "tsv",
};

/** The parameters and the body of a Swagger 2.0 operation. */
export function swaggerInputs(
  operation: Fields,
  parameters: readonly Fields[],
  root: Fields,
): Pick<Operation, "parameters" | "content"> {
  const consumes = list(operation.consumes ?? root.consumes).map(String);
  const body = parameters.find((each) => each.in === "body");
  const form = parameters.filter((each) => each.in === "formData");
  return {
    parameters: parameters.filter((each) => each !== body && !form.includes(each)).map(readParameter),
    content: form.length > 0 ? formContent(form, consumes) : body ? bodyContent(body, consumes) : [],
  };
}

function readParameter(parameter: Fields): Parameter {
  return {
    name: String(parameter.name),
    in: String(parameter.in),
    required: parameter.required === true || parameter.in === "path",
    schema: schemaOf(parameter),
    examples: parameter["x-example"] === undefined ? [] : [parameter["x-example"]],
    ...styleOf(parameter),
  };
}

function bodyContent(body: Fields, consumes: readonly string[]): Media[] {
  const examples = Object.values(fields(body["x-examples"])).map((each) => fields(each).value ?? each);
  const types = consumes.length > 0 ? consumes : ["application/json"];
  return types.map((type) => ({ type, schema: body.schema, examples, encoding: new Map() }));
}

function formContent(form: readonly Fields[], consumes: readonly string[]): Media[] {
  const schema = {
    type: "object",
    properties: Object.fromEntries(form.map((field) => [field.name, schemaOf(field)])),
    required: form.filter((field) => field.required === true).map((field) => field.name),
  };
  const encoding = new Map<string, Encoding>(
    form.map((field) => [String(field.name), { ...styleOf(field), isStyled: field.type === "array" }]),
  );
  const declared = [URL_ENCODED, MULTIPART].filter((type) => consumes.map(essence).includes(type));
  const types = declared.length > 0 ? declared : [URL_ENCODED, MULTIPART];
  return types.map((type) => ({ type, schema, examples: [], encoding }));
}

/** Outside a body, a schema's keywords stand on the parameter itself. */
function schemaOf({ required: _required, ...keywords }: Fields): Fields {
  return keywords.type === "file" ? { type: "string", format: "binary" } : keywords;
}

function styleOf(parameter: Fields): Style {
  const usual = ["path", "header"].includes(String(parameter.in)) ? "simple" : "form";
  const format = parameter.type === "array" ? String(parameter.collectionFormat) : "csv";
  return { style: STYLES[format] ?? usual, explode: format === "multi" };
}
