// Holds the mock port's replies against Ajv.
import { DIFFERENCES } from "./oracle/differences.ts";
import { Oracle } from "./oracle/oracle.ts";
import { flatten } from "./oracle/schema.ts";
import type { Documents } from "./read/documents.ts";
import { essence, isJson, type Operation } from "./read/model.ts";
import type { MockReply } from "./send/server.ts";

/** The share of the judged replies that Ajv has to accept. The others must say themselves that they are wrong. */
export const MIN_ACCEPTED_SHARE = 0.99;

export interface ReplyOutcome {
  readonly kind: "good reply" | "bad reply" | "left out" | "fault";
  readonly label: string;
  /** Why Ajv refuses it. */
  readonly reason?: string;
}

export class ReplyJudge {
  private readonly plain: Oracle;
  /** Follows the documented differences too. */
  private readonly lenient: Oracle;

  constructor(documents: Documents) {
    this.plain = new Oracle(documents, [], "reply");
    this.lenient = new Oracle(documents, DIFFERENCES, "reply");
  }

  judge({ success, method }: Operation, { status, type, text, warning }: MockReply): ReplyOutcome {
    if (!success) return { kind: "left out", label: "no 2xx response is declared" };
    if (status !== success.status)
      return { kind: "fault", label: `the mock port gives ${status || "no reply"} for a ${success.status}` };
    if (success.content.length === 0 || method === "HEAD" || status === 204 || status === 205)
      return text === ""
        ? { kind: "good reply", label: "without a body" }
        : { kind: "fault", label: "a body that is not declared" };
    const media =
      success.content.find((each) => essence(each.type) === essence(type)) ??
      success.content.find((each) => each.type.includes("*"));
    if (!media) return { kind: "fault", label: `the mock port gives the undeclared type "${type}"` };
    const isFile = flatten(this.plain.convert(media.schema), this.plain.definitions).some(
      ({ format }) => format === "binary",
    );
    if (!isJson(type) || isFile) return { kind: "left out", label: "a reply that is not JSON" };
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      return { kind: "fault", label: "a JSON reply that cannot be parsed" };
    }
    const { isValid, reason } = this.plain.judge(media.schema, value);
    const origin = media.examples.length > 0 ? "example" : "made body";
    if (isValid === undefined)
      return { kind: "left out", label: `Ajv cannot judge the reply: ${reason.replace(/:.*/s, "")}` };
    if (isValid) return { kind: "good reply", label: origin };
    const isDifference = this.lenient.judge(media.schema, value).isValid !== false;
    if (!isDifference && !warning)
      return { kind: "fault", label: `Ajv refuses the ${origin}, which has no warning: ${reason}` };
    if (origin === "example") return { kind: "left out", label: "the contract's example breaks its schema" };
    return {
      kind: "bad reply",
      label: isDifference ? "made body, right by a documented difference" : "made body, with a warning",
      reason,
    };
  }
}
