import { METHODS } from "node:http";
import type { Random } from "./make/random.ts";
import { type Origin, samplesOf } from "./make/samples.ts";
import { type Oracle, TOO_SLOW, type Verdict } from "./oracle/oracle.ts";
import { flatten } from "./oracle/schema.ts";
import { essence, isJson, type Media, MULTIPART, type Operation, URL_ENCODED } from "./read/model.ts";
import { buildRequest } from "./send/build.ts";
import { credentialsFor } from "./send/credentials.ts";
import { writeForm } from "./send/forms.ts";
import { type Argument, Arguments } from "./send/parameters.ts";
import type { Request } from "./send/request.ts";
import type { Routes } from "./send/routes.ts";

/** A body that is sent, with Ajv's verdict on it. */
export interface JudgedBody {
  readonly media: Media;
  readonly origin: Origin;
  readonly value: unknown;
  readonly verdict: Verdict;
}

/** A request to send. With a body it tests the verdict on that, and without one the verdict on its arguments. */
export interface Probe {
  readonly operation: Operation;
  readonly request: Request;
  readonly arguments: readonly Argument[];
  readonly body?: JudgedBody;
}

export interface Planning {
  readonly oracle: Oracle;
  readonly routes: Routes;
  readonly random: Random;
  /** The most bodies to make up for the operation. */
  readonly requests: number;
}

const PATH_ATTEMPTS = 5;

/** The requests that test an operation, or why none can. */
export function probesFor(operation: Operation, planning: Planning): Probe[] | string {
  const { oracle, routes, random, requests } = planning;
  if (!METHODS.includes(operation.method) || operation.method === "CONNECT")
    return "a method that needs the wire engine";
  const credentials = credentialsFor(operation);
  if (!credentials) return "it needs two Authorization headers";
  const probe = (values: readonly Argument[]): Probe => ({
    operation,
    request: buildRequest(operation, values, credentials),
    arguments: values,
  });
  const isRouted = ({ request }: Probe): boolean =>
    !routes.isContested(operation, request.target.replace(/\?.*/, ""));
  const finder = new Arguments(operation, oracle, random);
  let base = probe(finder.required(true));
  for (let attempt = 0; !isRouted(base); attempt++) {
    if (attempt === PATH_ATTEMPTS) return "its path also fits another operation";
    base = probe(finder.required(false));
  }
  const withExamples = exampleRounds(operation, finder, base.arguments).map(probe).filter(isRouted);
  const parameterProbes = withExamples.length > 0 ? withExamples : [base];
  const content = testableContent(operation, oracle);
  const bodyProbes = content.flatMap((media, index) => {
    // The shares add up to `requests`.
    const share = Math.floor((requests + content.length - 1 - index) / content.length);
    return withBodies(base, media, share, planning);
  });
  return [...parameterProbes, ...bodyProbes];
}

/** The required arguments with every parameter's first example, then with the second ones, and so on. */
function exampleRounds(operation: Operation, finder: Arguments, required: readonly Argument[]): Argument[][] {
  const examples = operation.parameters.map((parameter) => finder.examples(parameter));
  return Array.from({ length: Math.max(0, ...examples.map(({ length }) => length)) }, (_item, round) => {
    const chosen = examples.flatMap((values) => values[round] ?? []);
    return [
      ...required.filter((each) => !chosen.some(({ parameter }) => parameter === each.parameter)),
      ...chosen,
    ];
  });
}

/** The entry of an operation's `content` that a body of this type is sent for. */
export function mediaFor({ content }: Operation, type: string): Media | undefined {
  const ranges = [
    essence(type),
    ...(type.endsWith("+json") ? ["application/*+json"] : []),
    "application/*",
    "*/*",
  ];
  return ranges.map((range) => content.find((media) => essence(media.type) === range)).find(Boolean);
}

/** The forms, and the JSON types but for those that repeat another's schema or take bytes. */
function testableContent(operation: Operation, oracle: Oracle): Media[] {
  const usual = mediaFor(operation, "application/json");
  const json = [
    ...(usual ? [isJson(usual.type) ? usual : { ...usual, type: "application/json" }] : []),
    ...operation.content.filter(({ type }) => isJson(type)),
  ];
  const distinct = Map.groupBy(json, ({ schema, examples }) => JSON.stringify([schema, examples]));
  const forms = operation.content.filter(({ type }) => [URL_ENCODED, MULTIPART].includes(essence(type)));
  return [...[...distinct.values()].flatMap((same) => same.slice(0, 1)), ...forms].filter(
    ({ schema }) =>
      !flatten(oracle.convert(schema), oracle.definitions).some(({ format }) => format === "binary"),
  );
}

function withBodies(base: Probe, media: Media, count: number, { oracle, random }: Planning): Probe[] {
  return samplesOf(media, count, oracle, random).flatMap((sample) => {
    const written = isJson(media.type)
      ? { type: media.type, text: JSON.stringify(sample.value), value: sample.value }
      : writeForm(sample.value, media, oracle.convert(media.schema), oracle.definitions);
    if (!written) return [];
    const { value, ...body } = written;
    const verdict = oracle.judge(media.schema, value);
    // A form has no types: the 7 that Ajv refuses as a string is a valid "7" there.
    if (verdict.reason === TOO_SLOW || (!isJson(media.type) && verdict.isValid === false)) return [];
    return [
      { ...base, request: { ...base.request, body }, body: { media, origin: sample.origin, value, verdict } },
    ];
  });
}
