import { DIFFERENCES, type Difference } from "./oracle/differences.ts";
import { Oracle } from "./oracle/oracle.ts";
import { type JudgedBody, mediaFor, type Probe } from "./probes.ts";
import type { Documents } from "./read/documents.ts";
import type { Routes } from "./send/routes.ts";
import type { Issue, Reply } from "./send/server.ts";

/** What a reply shows. */
export interface Outcome {
  readonly kind: "agreed" | "difference" | "not judged" | "fault";
  /** The line of the summary that counts it. */
  readonly label: string;
}

const REFUSED_EXAMPLE = "an example that Ajv accepts is refused";

const fault = (label: string): Outcome => ({ kind: "fault", label });
const isOfBody = (issue: Issue): boolean => issue.in === "body" || issue.in === "form";

/** Compares the server's replies with Ajv's verdicts, for one contract. */
export class Comparer {
  private readonly documents: Documents;
  private readonly routes: Routes;
  private readonly oracles = new Map<string, Oracle>();

  constructor(documents: Documents, routes: Routes) {
    this.documents = documents;
    this.routes = routes;
  }

  compare(probe: Probe, reply: Reply): Outcome {
    const hasTwins = this.routes.twinsOf(probe.operation).length > 0;
    // When all the operations of a route refuse, the reply may give the reason of any of them.
    const refusals = hasTwins ? [401, 415, 422] : [422];
    if (reply.status === 0) return fault("no reply");
    if (reply.status !== 200 && !refusals.includes(reply.status)) return fault(`status ${reply.status}`);
    const hasFiller = probe.arguments.some(({ origin }) => origin === "filler");
    const lacksBody = !probe.body && probe.operation.content.length > 0;
    if (hasTwins && reply.status !== 200 && (hasFiller || lacksBody))
      return { kind: "not judged", label: "an incomplete request to a route with several operations" };
    if (!probe.body) return compareArguments(probe, reply);
    // Issues of parameters are left to the probes without a body.
    const isAccepted =
      reply.status === 200 || (!hasTwins && reply.issues.length > 0 && !reply.issues.some(isOfBody));
    return this.compareBody(probe, probe.body, isAccepted, reply);
  }

  private compareBody(probe: Probe, body: JudgedBody, isAccepted: boolean, reply: Reply): Outcome {
    const { isValid, reason } = body.verdict;
    if (isValid === undefined) return { kind: "not judged", label: reason };
    if (isValid === isAccepted)
      return { kind: "agreed", label: isValid ? "both accept the body" : "both refuse the body" };
    if (isValid && body.origin === "example") return fault(REFUSED_EXAMPLE);
    const verdictWith = (
      differences: readonly Difference[],
      schema = body.media.schema,
    ): boolean | undefined => this.oracleWith(differences).judge(schema, body.value).isValid;
    const intended = verdictWith(DIFFERENCES);
    if (intended === isAccepted) {
      const label = DIFFERENCES.find((each) => verdictWith([each]) === isAccepted) ?? "several together";
      return { kind: "difference", label };
    }
    const twinAccepts = this.routes.twinsOf(probe.operation).some((twin) => {
      const media = twin.id === reply.operation ? mediaFor(twin, body.media.type) : undefined;
      return media !== undefined && verdictWith(DIFFERENCES, media.schema ?? true) !== false;
    });
    if (twinAccepts) return { kind: "difference", label: "shared route" };
    if (intended === undefined) return { kind: "not judged", label: "Ajv cannot judge what the tag names" };
    return fault(isValid ? "a body that Ajv accepts is refused" : "a body that Ajv refuses is accepted");
  }

  private oracleWith(differences: readonly Difference[]): Oracle {
    const oracle = this.oracles.get(differences.join()) ?? new Oracle(this.documents, differences);
    this.oracles.set(differences.join(), oracle);
    return oracle;
  }
}

/** Ajv accepts every argument but a filler, so the server may object only to those, and to the missing body. */
function compareArguments(probe: Probe, { status, issues }: Reply): Outcome {
  const argumentFor = (issue: Issue): Probe["arguments"][number] | undefined =>
    probe.arguments
      .filter(({ parameter }) => parameter.in === issue.in && issue.path.startsWith(parameter.name))
      .sort((a, b) => b.parameter.name.length - a.parameter.name.length)[0];
  const origins = issues.filter((issue) => !isOfBody(issue)).map((issue) => argumentFor(issue)?.origin);
  if (origins.includes("example")) return fault(REFUSED_EXAMPLE);
  if (origins.some((origin) => origin !== "filler")) return fault("parameters that Ajv accepts are refused");
  if (origins.length > 0) return { kind: "not judged", label: "no valid value was found for a parameter" };
  // The reply to a HEAD has no issues to go by.
  if (status !== 200 && issues.length === 0) return { kind: "not judged", label: "a refusal without issues" };
  if (status !== 200 && probe.operation.content.length === 0)
    return fault("a body is asked for, and none is declared");
  return { kind: "agreed", label: "both accept the parameters" };
}
