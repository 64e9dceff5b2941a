import type { Fault } from "./evaluate.ts";

const isChoice = ({ keyword }: Fault): boolean => keyword === "enum" || keyword === "const";

/**
 * Reduces faults to their causes. A failed `oneOf` or `anyOf` brings the errors of every
 * alternative; only those of the alternative that the sender most likely meant are kept.
 */
export function causes(faults: readonly Fault[]): Fault[] {
  return faults.flatMap((fault) => {
    const alternatives = fault.params.alternatives as Fault[][] | undefined;
    return alternatives ? likeliest(fault, alternatives.map(causes)) : fault;
  });
}

function likeliest(failure: Fault, alternatives: Fault[][]): Fault[] {
  const here = failure.instancePath;
  const isOtherType = (error: Fault): boolean => error.keyword === "type" && error.instancePath === here;
  const fitting = alternatives.filter((errors) => !errors.some(isOtherType));
  if (fitting.length === 0) {
    const type = alternatives
      .flat()
      .filter(isOtherType)
      .flatMap(({ params }) => params.type);
    return [{ ...failure, keyword: "type", params: { type } }];
  }

  // A property with one allowed value, such as `action: opened`, says which alternative was meant.
  const isNear = ({ instancePath }: Fault): boolean => instancePath.lastIndexOf("/") <= here.length;
  const isTag = (error: Fault): boolean =>
    isChoice(error) && isNear(error) && (allowedValues(error).length === 1 || error.params.isTag === true);
  // Faults further in weigh little: to have them, the alternative had to fit on the way there.
  const weight = (error: Fault): number => (isTag(error) ? 1e6 : error.instancePath === here ? 1000 : 1);
  const scores = fitting.map((errors) => errors.reduce((sum, error) => sum + weight(error), 0));
  const lowest = Math.min(...scores);
  const best = fitting.filter((_errors, index) => scores[index] === lowest);
  const first = best[0] ?? [];

  const wrongTag = first.find(isTag);
  const sameTag = fitting.flatMap(
    (errors) => errors.find((each) => isChoice(each) && each.instancePath === wrongTag?.instancePath) ?? [],
  );
  if (wrongTag && sameTag.length > 1) {
    const params = { allowedValues: [...new Set(sameTag.flatMap(allowedValues))], isTag: true };
    const rest = first.filter(
      (error) => error !== wrongTag && fitting.every((errors) => errors.some((each) => isSame(each, error))),
    );
    return [{ ...wrongTag, keyword: "enum", params }, ...rest];
  }
  const rivals = best.flatMap(
    (errors) => errors.find((error) => !first.some((each) => isSame(each, error))) ?? [],
  );
  return rivals.length === 0 ? first : [...first, { ...failure, params: { rivals } }];
}

/** The values that an `enum` or a `const` allows. */
export function allowedValues({ params }: Fault): unknown[] {
  return (params.allowedValues as unknown[] | undefined) ?? [params.allowedValue];
}

function isSame(a: Fault, b: Fault): boolean {
  return (
    a.instancePath === b.instancePath &&
    a.keyword === b.keyword &&
    a.message === b.message &&
    a.params.missingProperty === b.params.missingProperty
  );
}
