import type { Contract } from "../load/contract.ts";
import { REF_PREFIX } from "../schema/linker.ts";

/** The loaded rules as JSON text, with every schema in JSON Schema 2020-12 and no secret. */
export function constraintsJson({ operations, validator, notices }: Contract): string {
  const document = {
    operations: operations.map(({ id, method, path, parameters, body, security }) => ({
      operation: id,
      method,
      path,
      security: security.map((all) =>
        Object.fromEntries(all.map(({ scheme, scopes }) => [scheme.name, scopes])),
      ),
      parameters: parameters.map(({ name, in: place, required, schema }) => ({
        name,
        in: place,
        required,
        schema,
      })),
      body: body && {
        required: body.required,
        content: Object.fromEntries([...body.content].map(([type, { schema }]) => [type, { schema }])),
      },
    })),
    $defs: Object.fromEntries(
      [...validator.shapes.definitions].map(([id, schema]) => [id.slice(REF_PREFIX.length), schema]),
    ),
    not_enforced: notices.map(({ text }) => text),
    notices,
  };
  return JSON.stringify(document).replaceAll(`"$ref":"${REF_PREFIX}`, '"$ref":"#/$defs/');
}
