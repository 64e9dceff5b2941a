import type { Operation } from "../read/model.ts";
import type { Credential } from "./credentials.ts";
import type { Argument } from "./parameters.ts";
import type { Request } from "./request.ts";
import { templateOf } from "./routes.ts";
import type { Pair } from "./styles.ts";

/** The request, without a body, that has these arguments and credentials. */
export function buildRequest(
  operation: Operation,
  values: readonly Argument[],
  credentials: readonly Credential[],
): Request {
  const argumentsIn = (place: string): Pair[] =>
    values.filter(({ parameter }) => parameter.in === place).flatMap(({ pairs }) => pairs);
  /** A parameter may describe a credential too, and then its value serves for both. */
  const pairsIn = (place: string, encode: (name: string) => string): Pair[] => {
    const own = argumentsIn(place).map(
      ([name, text]): Pair => [place === "header" ? encode(name) : name, text],
    );
    const keys = credentials
      .filter((each) => each.in === place)
      .map(({ name, text }): Pair => [encode(name), text]);
    return [...own, ...[...new Map(keys)].filter(([name]) => !own.some(([other]) => other === name))];
  };
  const variables = new Map(argumentsIn("path"));
  const path = templateOf(operation)
    .split(/\{([^{}]*)\}/)
    .map((part, index) => (index % 2 === 1 ? (variables.get(part) ?? "1") : withEncodedText(part)))
    .join("");
  const given = pairsIn("query", encodeURIComponent);
  const inPath = (/^[^#]*?\?([^#]*)/.exec(operation.path)?.[1] ?? "")
    .split("&")
    .filter(
      (text) => text !== "" && !text.includes("{") && !given.some(([name]) => name === text.split("=")[0]),
    );
  const query = [...inPath.map(withEncodedText), ...given.map((pair) => pair.join("="))].join("&");
  const cookie = pairsIn("cookie", String)
    .map((pair) => pair.join("="))
    .join("; ");
  return {
    method: operation.method,
    target: query === "" ? path : `${path}?${query}`,
    headers: {
      ...Object.fromEntries(pairsIn("header", (name) => name.toLowerCase())),
      ...(cookie && { cookie }),
    },
  };
}

/** Encodes what cannot stand in a request line. */
function withEncodedText(text: string): string {
  return text.replace(/[^!-~]+|["<>\\^`{|}]/g, encodeURIComponent);
}
