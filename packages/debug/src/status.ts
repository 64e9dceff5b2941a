import { Type } from "@sinclair/typebox";
import { BASIC_CHALLENGE, fraction, invalid, preview, publicPath, reply } from "@wirebin/core";
import { catalog, type Endpoint, endpoint, random } from "@wirebin/kit";

const REDIRECTS = [301, 302, 303, 305, 307, 308];
const BODIES: Readonly<Record<number, string>> = { 402: "Payment required\n", 418: "I'm a teapot\n" };

export const status: Endpoint = endpoint({
  method: "ANY",
  path: "/status/:code",
  summary: "Answers with that status, or with one of a list such as 200:9,503:1",
  parameterDocs: { examples: { code: 503 } },
  input: {
    params: Type.Object({ code: Type.String({ description: "200 to 599, or a list of CODE:WEIGHT" }) }),
  },
  produces: "text/html",
  needs: { random, catalog },
  handle({ request, params }, { random, catalog }) {
    const choices = params.code.split(",").map(readChoice);
    const total = choices.reduce((sum, { weight }) => sum + weight, 0);
    if (!(total > 0 && Number.isFinite(total)))
      throw invalid("path", "code", "expected a weight above 0", "minimum");
    let left = choices.length === 1 ? 0 : fraction(random.bytes) * total;
    const chosen = choices.find(({ weight }) => {
      left -= weight;
      return left < 0;
    });
    const code = (chosen ?? choices[0])?.code as number;

    const response = reply(BODIES[code] ?? "", {
      status: code,
      headers: { "content-type": "text/html; charset=utf-8" },
    });
    if (REDIRECTS.includes(code))
      response.headers.location = publicPath(request, `${catalog.prefix}/redirect/1`);
    if (code === 401) response.headers["www-authenticate"] = BASIC_CHALLENGE;
    if (code === 407) response.headers["proxy-authenticate"] = BASIC_CHALLENGE;
    return response;
  },
});

function readChoice(text: string): { code: number; weight: number } {
  const [, digits, weight = "1"] = /^ ?(\d+)(?::(\d+\.?\d*|\.\d+))?$/.exec(text) ?? [];
  const code = Number(digits);
  if (code >= 200 && code <= 599) return { code, weight: Number(weight) };
  throw invalid(
    "path",
    "code",
    `expected 200 to 599, got ${preview(text)}`,
    digits ? (code < 200 ? "minimum" : "maximum") : "type",
  );
}
