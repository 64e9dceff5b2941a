import type { MediaType } from "@wirebin/core";
import { inRange } from "@wirebin/input";
import type { Body, Media } from "../load/inputs.ts";

/** The most specific entry of a body's `content` that takes a media type. */
export function findMedia(body: Body | undefined, sent: MediaType): Media | undefined {
  const candidates = [...(body?.content ?? [])].flatMap(([key, media]) => {
    const { type, parameters } = media.range ?? { type: key, parameters: {} };
    // The charset says how to decode a body, and the boundary how to split it: neither chooses a schema.
    const named = Object.entries(parameters).filter(([name]) => name !== "charset" && name !== "boundary");
    const given = named.filter(([name]) => sent.parameters[name] !== undefined);
    const agrees = given.every(
      ([name, value]) => sent.parameters[name]?.toLowerCase() === value.toLowerCase(),
    );
    if (!agrees || !inRange(sent.type, type)) return [];
    const exactness = type.replaceAll("*", "").length + Number(type === sent.type);
    return [{ media, exactness, given: given.length, missing: named.length - given.length }];
  });
  return candidates.sort((a, b) => b.exactness - a.exactness || a.missing - b.missing || b.given - a.given)[0]
    ?.media;
}
