import type { Documents, Node } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Requirement, Scheme } from "./model.ts";
import type { Notices } from "./notices.ts";

/** Reads the security schemes, and gives each its secret. */
export function readSchemes(
  root: Node,
  documents: Documents,
  secrets: ReadonlyMap<string, string>,
): Map<string, Scheme> {
  const declared = root.at("components").at("securitySchemes").entries();
  const schemes = new Map(
    declared.map(([name, node]) => [name, readScheme(name, documents.follow(node), secrets.get(name))]),
  );
  for (const name of secrets.keys()) {
    if (schemes.has(name) && schemes.get(name)?.kind !== "unchecked") continue;
    const known = [...schemes.values()]
      .filter(({ kind }) => kind !== "unchecked")
      .map((scheme) => scheme.name);
    throw new Error(
      `--contract-secret: expected a scheme of ${root} (${known.join(", ") || "it has none"}), got "${name}"`,
    );
  }
  return schemes;
}

function readScheme(name: string, node: Node, secret: string | undefined): Scheme {
  const type = node.at("type").text();
  if (type === "apiKey") {
    const place = node.at("in").text();
    if (place !== "header" && place !== "query" && place !== "cookie") {
      throw new ContractError(node.at("in"), `expected header, query or cookie, got "${place}"`);
    }
    return { name, secret, kind: "apiKey", in: place, key: node.at("name").text() };
  }
  if (type === "oauth2" || type === "openIdConnect") return { name, secret, kind: secret ? "jwt" : "bearer" };
  const scheme = type === "http" ? node.at("scheme").text().toLowerCase() : type;
  if (scheme === "bearer" && /^jwt$/i.test(String(node.at("bearerFormat").value)))
    return { name, secret, kind: "jwt" };
  return { name, secret, kind: scheme === "basic" || scheme === "bearer" ? scheme : "unchecked" };
}

/** Reads a `security` list. */
export function readRequirements(
  list: Node,
  schemes: ReadonlyMap<string, Scheme>,
  notices: Notices,
): Requirement[] {
  return list.items().map((requirement) =>
    requirement.entries().map(([name, node]) => {
      const scheme = schemes.get(name);
      if (!scheme) throw new ContractError(node, `no security scheme is named "${name}"`);
      const scopes = node.items().map((scope) => scope.text());
      const hasToken = scheme.kind === "jwt" || scheme.kind === "bearer";
      if (scheme.kind === "unchecked") notices.add(`security scheme "${name}"`, node);
      else if (scopes.length > 0 && !(hasToken && scheme.secret)) {
        notices.add(`scopes of "${name}"${hasToken ? ", without a --contract-secret" : ""}`, node);
      }
      return { scheme, scopes };
    }),
  );
}
