import type { Operation } from "../read/model.ts";

const VARIABLE = /\{[^{}]*\}/g;

/** An operation's path without a `#suffix` or a `?query`, which vendors add to tell operations apart. */
export function templateOf({ path }: Operation): string {
  return path.replace(/[?#].*/s, "");
}

/** The names of the variables in an operation's path. */
export function variablesOf(operation: Operation): string[] {
  return (templateOf(operation).match(VARIABLE) ?? []).map((variable) => variable.slice(1, -1));
}

/** Which of a contract's operations a path may lead to. */
export class Routes {
  private readonly routes: { operation: Operation; shape: string; segments: string[]; pattern: RegExp }[];

  constructor(operations: readonly Operation[]) {
    this.routes = operations.map((operation) => {
      const shape = shapeOf(operation);
      const literals = shape.split("{}").map((text) => text.replace(/[^\w/]/g, "\\$&"));
      return {
        operation,
        shape,
        segments: shape.split("/"),
        pattern: new RegExp(`^${literals.join("[^/]+")}$`),
      };
    });
  }

  /** The other operations with the same method and the same path, but for its variables' names and its suffix. */
  twinsOf(operation: Operation): Operation[] {
    const shape = shapeOf(operation);
    return this.routes
      .filter((route) => route.shape === shape && route.operation.method === operation.method)
      .map((route) => route.operation)
      .filter((other) => other !== operation);
  }

  /** Whether a path that is meant for an operation also fits another, which has more literal text in some segment. */
  isContested(operation: Operation, path: string): boolean {
    const own = shapeOf(operation).split("/");
    const literalLength = (segment = ""): number => segment.replaceAll("{}", "").length;
    return this.routes.some(
      ({ operation: other, segments, pattern }) =>
        other.method === operation.method &&
        segments.length === own.length &&
        segments.some((segment, index) => literalLength(segment) > literalLength(own[index])) &&
        pattern.test(path),
    );
  }
}

function shapeOf(operation: Operation): string {
  return templateOf(operation).replace(VARIABLE, "{}");
}
