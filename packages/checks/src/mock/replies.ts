import { HttpError, type HttpRequest, json, type Reply, reply, sandboxed } from "@wirebin/core";
import { isObject } from "@wirebin/input";
import type { Contract } from "../load/contract.ts";
import type { Operation } from "../load/model.ts";
import {
  type Choice,
  chooseMedia,
  exampleOf,
  keyFor,
  preferredStatus,
  readPreferences,
  usualStatus,
  withExample,
} from "./choose.ts";
import type { Described, Example } from "./describer.ts";
import { type Rendered, renderBody, renderHeaders } from "./render.ts";
import { type Response, Responses } from "./responses.ts";

/** Past this many characters or bytes in all, what has been rendered is forgotten. */
const MAX_KEPT_SIZE = 32 * 1024 * 1024;
const MAX_WARNING_LENGTH = 300;

interface Wanted {
  readonly operation: Operation;
  /** The request's body, as it was checked. */
  readonly body: unknown;
  /** The status that the caller has asked for, by steering or in a script. It need not be declared. */
  readonly status: number | undefined;
}

/** Makes the replies for one version of a contract. */
export class Replies {
  private readonly responses: Responses;
  private readonly maxBytes: number;
  private readonly notify: (message: string) => void;
  /** By what they were made from: the headers of a response, or a body by its example or else its media type. */
  private readonly rendered = new Map<Response | Described | Example, Map<string, Rendered>>();
  private keptSize = 0;
  private readonly announced = new Set<string>();

  constructor(contract: Contract, maxBytes: number, notify: (message: string) => void) {
    this.responses = new Responses(contract);
    this.maxBytes = maxBytes;
    this.notify = notify;
  }

  /** Throws a 400 for a `Prefer` that the contract cannot serve, and a 406 for such an `Accept`. */
  to(request: HttpRequest, wanted: Wanted): Reply {
    const declared = this.responses.of(wanted.operation);
    const keys = [...declared.keys()];
    const prefer = readPreferences(request.header("prefer"));
    const usual = prefer.code === undefined ? usualStatus(keys) : preferredStatus(prefer.code, keys);
    const { status = usual } = wanted;
    const node =
      declared.get(keyFor(status, keys) ?? "") ??
      (status < 300 ? declared.get(keyFor(usual, keys) ?? "") : undefined);
    if (!node && status >= 400)
      return json(
        { error: `Failing on purpose, with a ${status} that the contract does not declare` },
        { status },
      );
    const response = node ? this.responses.response(node) : NO_RESPONSE;

    // The example was asked for with another status in mind.
    const exampleName = status === usual ? prefer.example : undefined;
    const possible = status === 204 || status === 304 ? [] : response.content;
    const content = exampleName === undefined ? possible : withExample(exampleName, possible, status);
    const wantsStream = isObject(wanted.body) && wanted.body.stream === true;
    const choice =
      chooseMedia(content, request.headers.accept, wantsStream) ??
      (status >= 400 ? chooseMedia(content, undefined, false) : undefined);
    if (!choice && content.length > 0)
      throw new HttpError(
        406,
        `Accept allows none of the response's types: ${content.map(({ name }) => name).join(", ")}`,
      );

    const head = this.kept(response, "", () => renderHeaders(response, this.responses.validator));
    const body = choice && this.bodyFor(choice, exampleName);
    const answer = reply(body?.body ?? null, { status, headers: { ...head.headers, ...body?.headers } });
    answer.isJson = body?.isJson ?? false;
    const warnings = [...response.flaws, ...(body?.warnings ?? []), ...head.warnings];
    if (warnings.length > 0)
      answer.headers["x-wirebin-warning"] = this.announce(warnings, `${wanted.operation.id}, ${status}`);
    return sandboxed(answer);
  }

  private bodyFor(choice: Choice, exampleName: string | undefined): Rendered {
    const example = exampleOf(choice.media, exampleName);
    const body = this.kept(example ?? choice.media, choice.type, () =>
      renderBody(choice, example, this.responses.validator),
    );
    if (body.size > this.maxBytes)
      throw new HttpError(
        500,
        `The contract's reply has ${body.size} bytes, and the limit is ${this.maxBytes} (--max-bytes)`,
      );
    return body;
  }

  private kept(source: Response | Described | Example, type: string, render: () => Rendered): Rendered {
    const known = this.rendered.get(source)?.get(type);
    if (known) return known;
    const made = render();
    // Within a range, a caller can name ever new types, so each entry counts for something.
    this.keptSize += made.size + type.length + 1024;
    if (this.keptSize > MAX_KEPT_SIZE) {
      this.rendered.clear();
      this.keptSize = made.size;
    }
    this.rendered.set(source, (this.rendered.get(source) ?? new Map()).set(type, made));
    return made;
  }

  /** Tells the operator of each warning once, and gives the header's value. */
  private announce(warnings: readonly string[], subject: string): string {
    for (const warning of warnings) {
      const message = `mock: ${subject}: ${warning}`;
      if (!this.announced.has(message)) this.notify(message);
      this.announced.add(message);
    }
    return warnings
      .join("; ")
      .slice(0, MAX_WARNING_LENGTH)
      .replace(/[^ -~]/g, "?")
      .trim();
  }
}

const NO_RESPONSE: Response = { headers: [], content: [], flaws: [] };
