// A failed `oneOf` or `anyOf` has the failures of every alternative. Only those of the alternative that
// the sender most likely meant are worth showing.
import { MAX_ISSUES } from "@wirebin/core";
import {
  alternativesOf,
  type FailedKeyword,
  MAX_FAILURES,
  remembered,
  type Shapes,
  schemasAt,
} from "@wirebin/input";

export interface Cause extends FailedKeyword {
  /** It lists the values of a property that tells alternatives apart. */
  readonly isTag?: boolean;
  /** For a choice that stays open: a cause from each of the other alternatives that come as close. */
  readonly rivals?: readonly Cause[];
}

/** The alternatives of a recursive schema share their failures, so each is reduced once. */
const reduced = new WeakMap<FailedKeyword, readonly Cause[]>();

const isChoice = ({ keyword }: Cause): boolean => keyword === "enum" || keyword === "const";

/** Reduces failures to their causes. */
export function causes(failures: readonly FailedKeyword[], shapes: Shapes): Cause[] {
  const found = new Set<Cause>();
  const places = new Set<FailedKeyword["place"]>();
  for (const failure of failures) {
    // Each place gives an issue at least, and a reply lists no more.
    if (found.size >= MAX_FAILURES || places.size > MAX_ISSUES) break;
    const { alternatives } = failure;
    const own = alternatives
      ? remembered(reduced, failure, () =>
          likeliest(
            failure,
            alternatives().map((each) => causes(each, shapes)),
            shapes,
          ),
        )
      : [failure];
    for (const cause of own) {
      found.add(cause);
      places.add(cause.place);
    }
  }
  return [...found];
}

function likeliest(failure: FailedKeyword, alternatives: Cause[][], shapes: Shapes): Cause[] {
  const here = failure.place;
  const isConstantAt = ({ steps, value, parent }: Cause["place"]): boolean =>
    parent === here &&
    alternativesOf(failure.schema).some((alternative) =>
      schemasAt(alternative, steps.slice(-1), shapes).some(
        (each) => each.const === value || (each.enum?.length === 1 && each.enum[0] === value),
      ),
    );
  const isOtherType = ({ keyword, place }: Cause): boolean => keyword === "type" && place === here;
  const fitting = alternatives.filter((each) => !each.some(isOtherType));
  if (fitting.length === 0)
    return [{ ...failure, keyword: "type", allowed: allowedBy(alternatives.flat().filter(isOtherType)) }];

  // A property with one allowed value, such as `action: opened`, says which alternative was meant.
  const isNearChoice = (cause: Cause): boolean =>
    isChoice(cause) && (cause.place === here || cause.place.parent === here);
  const tagPlaces = new Set(
    fitting
      .flat()
      .flatMap((cause) =>
        isNearChoice(cause) && (cause.allowed?.length === 1 || cause.isTag) ? [cause.place] : [],
      ),
  );
  // So does one whose listed values some alternatives refuse, if another has the value sent as its only one.
  for (const place of new Set(
    fitting
      .flat()
      .filter(isNearChoice)
      .map((cause) => cause.place),
  ))
    if (!tagPlaces.has(place) && isConstantAt(place)) tagPlaces.add(place);
  const isTag = (cause: Cause): boolean => isChoice(cause) && tagPlaces.has(cause.place);
  // Failures further in weigh little: to have them, the alternative had to fit on the way there. But
  // a whole object or array of the wrong type is further off than one that lacks something.
  const isWrongStructure = ({ keyword, place }: Cause): boolean =>
    keyword === "type" && typeof place.value === "object" && place.value !== null;
  const weight = (cause: Cause): number =>
    isTag(cause) ? 1e6 : cause.place === here ? 1000 : isWrongStructure(cause) ? 10 : 1;
  const scores = fitting.map((each) => each.reduce((sum, cause) => sum + weight(cause), 0));
  const lowest = Math.min(...scores);
  const best = fitting.filter((_each, index) => scores[index] === lowest);
  const first = best[0] ?? [];

  const wrongTag = first.find(isTag);
  const sameTag = fitting.flatMap(
    (each) => each.find((cause) => isChoice(cause) && cause.place === wrongTag?.place) ?? [],
  );
  if (wrongTag && sameTag.length > 1) {
    const isInEach = fitting.map(memberTest);
    const rest = first.filter((cause) => cause !== wrongTag && isInEach.every((isIn) => isIn(cause)));
    return [{ ...wrongTag, keyword: "enum", allowed: allowedBy(sameTag), isTag: true }, ...rest];
  }
  const isInFirst = memberTest(first);
  const rivals = best.flatMap((each) => each.find((cause) => !isInFirst(cause)) ?? []);
  return rivals.length === 0 ? first : [...first, { ...failure, rivals }];
}

function allowedBy(list: readonly Cause[]): unknown[] {
  return [...new Set(list.flatMap(({ allowed = [] }) => allowed))];
}

/** Tells whether a list has a cause that says the same. */
function memberTest(list: readonly Cause[]): (cause: Cause) => boolean {
  const keyOf = ({ keyword, place, member, limit }: Cause): string =>
    JSON.stringify([keyword, place.steps, member, limit]);
  const keys = new Set(list.map(keyOf));
  return (cause) => keys.has(keyOf(cause));
}
