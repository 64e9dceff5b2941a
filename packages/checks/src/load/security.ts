import { ContractError } from "./errors.ts";
import type { Loading } from "./loading.ts";
import type { Operation, Requirement, Scheme } from "./model.ts";
import type { Node } from "./node.ts";
import { expectObject, readFields, readList } from "./structure.ts";

/** The spots in which a flaw may hide what an operation asks for, by their names in `Notices.tolerate`. */
const MAY_HIDE_SECURITY = [
  "a path item",
  "an operation",
  "a security requirement",
  "a list of security requirements",
];

/** Reads the security schemes, and gives each its secret. A flawed one is left out, unless it has a secret. */
export function readSchemes(root: Node, loading: Loading): Map<string, Scheme> {
  const { documents, notices, secrets } = loading;
  const components = readFields('"components"', root.at("components"), loading);
  const declared = readFields('"securitySchemes"', components.at("securitySchemes"), loading);
  const schemes = new Map<string, Scheme>();
  for (const [name, node] of declared.entries()) {
    const read = (): Scheme => readScheme(name, expectObject(documents.follow(node)), secrets.get(name));
    const scheme = secrets.has(name) ? read() : notices.tolerate(`security scheme "${name}"`, read);
    if (scheme) schemes.set(name, scheme);
  }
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
    const key = node.at("name").text();
    if (key === "") throw new ContractError(node.at("name"), "its name is empty");
    return { name, secret, kind: "apiKey", in: place, key };
  }
  if (type === "oauth2" || type === "openIdConnect") return { name, secret, kind: secret ? "jwt" : "bearer" };
  const scheme = type === "http" ? node.at("scheme").text().toLowerCase() : type;
  if (scheme === "bearer" && /^"jwt"$/i.test(JSON.stringify(node.at("bearerFormat").value)))
    return { name, secret, kind: "jwt" };
  return { name, secret, kind: scheme === "basic" || scheme === "bearer" ? scheme : "unchecked" };
}

/**
 * Reads an operation's `security` list, or else the document's. What a flaw hides is not asked of a request,
 * but a flaw that would let requests past a `--contract-secret` stops start-up.
 */
export function readSecurity(
  own: Node,
  inherited: Node,
  schemes: ReadonlyMap<string, Scheme>,
  loading: Loading,
): Requirement[] {
  const { notices, secrets } = loading;
  if (own.value === null) notices.note('"security" is null, so that of the document applies', own);
  const node = own.value === undefined || own.value === null ? inherited : own;
  const list = readList("a list of security requirements", node, loading);
  const alternatives = list.items.map((item) => readRequirement(item, schemes, loading));
  const requirements = alternatives.map(({ requirement }) => requirement);
  const open = alternatives.filter(({ requirement }) =>
    requirement.every(({ scheme }) => scheme.kind === "unchecked"),
  );
  if (secrets.size === 0 || (list.isWhole && open.length === 0)) return requirements;
  // A flawed list shows which schemes it means only by having their names somewhere in it.
  const written = JSON.stringify([
    node.value,
    list.items.map(({ value }) => value),
    list.isWhole || inherited.value,
  ]);
  const isMeant = (name: string): boolean =>
    written.includes(JSON.stringify(name)) || requirements.flat().some(({ scheme }) => scheme.name === name);
  for (const name of [...secrets.keys()].filter(isMeant)) {
    const flaw = list.isWhole ? open.find(({ flaw }) => flaw)?.flaw : node;
    if (flaw)
      throw new ContractError(flaw, `this flaw would let requests past the --contract-secret of "${name}"`);
    if (open.some(({ requirement }) => requirement.length > 0))
      notices.addUrgent(`--contract-secret of "${name}", beside an alternative that is not enforced`, node);
  }
  return requirements;
}

/** `flaw` is the place of what had to be left out. */
function readRequirement(
  item: Node,
  schemes: ReadonlyMap<string, Scheme>,
  loading: Loading,
): { requirement: Requirement; flaw: Node | undefined } {
  const { notices } = loading;
  const fields = readFields("a security requirement", item, loading);
  let flaw = fields.isWhole ? undefined : item;
  const requirement = fields.entries().flatMap(([name, node]) => {
    const scheme = schemes.get(name);
    if (!scheme) {
      notices.add(`a security requirement: no usable scheme is named "${name}"`, node);
      flaw = node;
      return [];
    }
    const scopes =
      notices.tolerate(`scopes of "${name}"`, () => node.items().map((each) => each.text())) ?? [];
    const hasToken = scheme.kind === "jwt" || scheme.kind === "bearer";
    if (scheme.kind === "unchecked") notices.add(`security scheme "${name}"`, node);
    else if (scopes.length > 0 && !(hasToken && scheme.secret))
      notices.add(`scopes of "${name}"${hasToken ? ", without a --contract-secret" : ""}`, node);
    return [{ scheme, scopes }];
  });
  return { requirement, flaw };
}

/** Announces the secrets that guard nothing, and the flawed spots that a secret may have been meant to guard. */
export function announceIdleSecrets(
  root: Node,
  operations: readonly Operation[],
  { notices, secrets }: Loading,
): void {
  if (secrets.size === 0) return;
  const used = new Set(
    operations.flatMap(({ security }) => security.flat().map(({ scheme }) => scheme.name)),
  );
  for (const name of secrets.keys())
    if (!used.has(name))
      notices.addUrgent(`--contract-secret of "${name}", which no operation asks for`, root);
  for (const place of MAY_HIDE_SECURITY.flatMap((spot) => notices.flawsIn(spot)))
    notices.addUrgent("--contract-secret, if a part that cannot be read asks for it", place);
}
