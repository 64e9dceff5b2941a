import { type Echo, type HttpRequest, type Reply, reply, sandboxed, valuesOf } from "@wirebin/core";

/** Slack's handshake has some 150 characters. Parsing far longer JSON to look for one would hold up other requests. */
const MAX_SLACK_HANDSHAKE = 1024 * 1024;

/** A sender's handshake, and the reply that completes it. */
export interface Challenge {
  readonly name: "slack" | "meta" | "microsoft_graph" | "cloudevents";
  readonly reply: Reply;
}

/** Undefined if the request is no handshake. */
export function findChallenge(request: HttpRequest, echo: Echo): Challenge | undefined {
  const { method, query, headers } = request;
  const [metaChallenge] = valuesOf(query["hub.challenge"]);
  if (method === "GET" && metaChallenge !== undefined) return repeating("meta", metaChallenge);

  const origin = headers["webhook-request-origin"];
  if (method === "OPTIONS" && origin !== undefined && /^[ -~]+$/.test(origin)) {
    const allowed = { allow: "POST", "webhook-allowed-origin": origin, "webhook-allowed-rate": "*" };
    return { name: "cloudevents", reply: reply(null, { headers: allowed }) };
  }

  if (method !== "POST") return undefined;
  const [validationToken] = valuesOf(query.validationToken);
  if (validationToken !== undefined) return repeating("microsoft_graph", validationToken);

  const json = echo.body_json?.text;
  const event: { type?: unknown; challenge?: unknown } =
    json && json.length <= MAX_SLACK_HANDSHAKE && json.includes("url_verification") ? JSON.parse(json) : {};
  return event.type === "url_verification" && typeof event.challenge === "string"
    ? repeating("slack", event.challenge)
    : undefined;
}

/** The text is a stranger's, so no browser may run it. */
function repeating(name: Challenge["name"], text: string): Challenge {
  return { name, reply: sandboxed(reply(text)) };
}
