import { utf8Bytes } from "@wirebin/core";
import { testApp } from "@wirebin/kit/fixtures";
import { checksModule } from "./index.ts";

interface Loaded {
  readonly app: ReturnType<typeof testApp>;
  readonly notices: string[];
  /** Changing one reloads the contract. */
  readonly files: Record<string, unknown>;
}

/** Serves the contract `api/c.yaml`. A file is given as its text or as its value. */
export async function serve(
  contract: unknown,
  others: Record<string, unknown> = {},
  secrets: Record<string, string> = {},
): Promise<Loaded> {
  const files: Record<string, unknown> = { "api/c.yaml": contract, ...others };
  const text = (path: string): string =>
    typeof files[path] === "string" ? files[path] : JSON.stringify(files[path]);
  const { module, notices } = await checksModule({
    file: "api/c.yaml",
    read(path) {
      if (!(path in files)) throw new Error("no such file");
      return utf8Bytes(text(path));
    },
    stamp: text,
    secrets: new Map(Object.entries(secrets)),
    rejectStatus: 422,
    errors: "flat",
  });
  return { app: testApp([module]), notices: notices.map(({ kind, text }) => `${kind}: ${text}`), files };
}
