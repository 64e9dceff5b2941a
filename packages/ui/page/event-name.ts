import type { Captured } from "./api.ts";

/** Such as X-GitHub-Event, X-Event-Key, X-Shopify-Topic and Ce-Type. */
const EVENT_HEADER = /(^|-)(event(-?(type|name|key))?|topic)$|^ce-type$|^x-amz-sns-message-type$/;
const EVENT_FIELDS = ["type", "event", "event_type", "eventType", "event_name", "topic"];
const MAX_NAME = 100;

const isName = (value: unknown): value is string => typeof value === "string" && value !== "";

/** What a webhook calls its event, in a header or in the body. */
export function eventName({ headers, body_json, form }: Captured): string | undefined {
  const fields: Record<string, unknown> = Object(body_json ?? form);
  const inHeader = Object.entries(headers).find(([name]) => EVENT_HEADER.test(name))?.[1];
  // Slack wraps each event in one of this type.
  const wrapped: unknown = fields.type === "event_callback" ? Object(fields.event).type : undefined;
  return [inHeader, wrapped, ...EVENT_FIELDS.map((name) => fields[name])].find(isName)?.slice(0, MAX_NAME);
}
