// Finds routes by their own text, and by the words of the tasks that they serve.

import type { Route } from "./routes.ts";
import { TASKS, type Task } from "./tasks.ts";

/** These say nothing in "how do I test a timeout". */
const FILLERS = new Set("a an the how do i my to for of with test simulate".split(" "));

export interface Found {
  /** Each with those of its routes that the server has. */
  readonly tasks: readonly { task: Task; routes: readonly Route[] }[];
  readonly others: readonly Route[];
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
const withoutNames = (path: string): string => path.replace(/\{\w+\}/g, "{}");

/** The words that a result must have. None if there is nothing to search for. */
export function termsOf(search: string): string[] {
  const words = wordsOf(search);
  const telling = words.filter((word) => !FILLERS.has(word));
  return telling.length > 0 ? telling : words;
}

/** Texts in the form that `hasTerm` looks through. `listOrders` also counts as `list` and `orders`. */
export function searchable(texts: readonly (string | undefined)[]): string {
  const text = texts.join(" ");
  return ` ${wordsOf(`${text} ${text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")}`).join(" ")} `;
}

/** A term must start a word, so that "ip" does not find "gzip". Some scripts have no spaces to tell that by. */
export function hasTerm(text: string, term: string): boolean {
  if (/[^a-z\d]/.test(term)) return text.includes(term);
  return text.includes(` ${term}`) || (/...s$/.test(term) && text.includes(` ${term.slice(0, -1)} `));
}

function textOf({ path, methods, operation: { tags = [], summary, parameters = [] } }: Route): string {
  const described = parameters.flatMap(({ name, description }) => [name, description]);
  return searchable([path, ...methods, ...tags, summary, ...described]);
}

export function findRoutes(routes: readonly Route[], terms: readonly string[]): Found {
  const unlisted = new Set(routes);
  /** Takes the routes that have all these terms out of `unlisted`. */
  const take = (candidates: readonly Route[], wanted: readonly string[]): Route[] =>
    candidates.filter(
      (route) => wanted.every((term) => hasTerm(textOf(route), term)) && unlisted.delete(route),
    );
  const tasks = TASKS.flatMap((task) => {
    const words = searchable([task.words]);
    const remaining = terms.filter((term) => !hasTerm(words, term));
    if (remaining.length === terms.length) return [];
    const found = take(routesFor(task, routes), remaining);
    // A hint may say how to get the routes that this server lacks.
    return found.length > 0 || (remaining.length === 0 && task.hint) ? [{ task, routes: found }] : [];
  });
  return { tasks, others: take([...unlisted], terms) };
}

/** For a search that nothing fits in full, such as "slow response": the tasks that have the most of its words. */
export function closestTasks(routes: readonly Route[], terms: readonly string[]): Found {
  const counts = TASKS.map(({ words }) => terms.filter((term) => hasTerm(searchable([words]), term)).length);
  const most = Math.max(1, ...counts);
  const tasks = TASKS.filter((_, index) => counts[index] === most);
  return { tasks: tasks.map((task) => ({ task, routes: routesFor(task, routes) })), others: [] };
}

function routesFor({ paths }: Task, routes: readonly Route[]): Route[] {
  return paths.flatMap((path) => routes.filter((route) => withoutNames(route.path) === withoutNames(path)));
}
