import type { Verify } from "@wirebin/core";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BinInfo } from "./api.ts";
import { Choice } from "./choice.tsx";
import { SCHEME_NAMES } from "./verdict.ts";

const ALGORITHMS: NonNullable<Verify["algorithm"]>[] = ["md5", "sha1", "sha256", "sha384", "sha512"];
const ENCODINGS: NonNullable<Verify["encoding"]>[] = ["hex", "base64", "base64url"];
const PUBLIC_FIELDS = [
  "scheme",
  "header",
  "prefix",
  "algorithm",
  "encoding",
  "timestamp_header",
  "template",
] as const;

interface Props {
  readonly verify: BinInfo["verify"];
  /** The scheme of the request whose secret the user came to enter. */
  readonly detected: Verify["scheme"] | undefined;
}

export function SignatureFields({ verify, detected }: Props): VNode {
  const [scheme, setScheme] = useState<string>(verify?.scheme ?? detected ?? "");
  const [algorithm, setAlgorithm] = useState<string>(verify?.algorithm ?? "sha256");
  const [encoding, setEncoding] = useState<string>(verify?.encoding ?? "hex");
  return (
    <>
      <p class="soft">
        With the sender's secret, the bin verifies each request, and those that it already has.
      </p>
      <div class="halves">
        <Choice
          label="Signature scheme"
          name="scheme"
          options={["", ...Object.keys(SCHEME_NAMES)]}
          titles={SCHEME_NAMES}
          value={scheme}
          onChange={setScheme}
        />
        {scheme && (
          <label>
            Signing secret
            <input
              name="secret"
              type="password"
              autocomplete="off"
              autofocus={detected !== undefined}
              required={!verify}
              placeholder={verify ? "Unchanged" : ""}
            />
          </label>
        )}
        {scheme === "hmac" && (
          <>
            <label>
              Signature header
              <input name="header" required defaultValue={verify?.header ?? ""} />
            </label>
            <label>
              Prefix
              <input name="prefix" placeholder="sha256=" defaultValue={verify?.prefix ?? ""} />
            </label>
            <Choice
              label="Algorithm"
              name="algorithm"
              options={ALGORITHMS}
              value={algorithm}
              onChange={setAlgorithm}
            />
            <Choice
              label="Encoding"
              name="encoding"
              options={ENCODINGS}
              value={encoding}
              onChange={setEncoding}
            />
            <label>
              Timestamp header
              <input
                name="timestamp_header"
                placeholder="If empty: none"
                defaultValue={verify?.timestamp_header ?? ""}
              />
            </label>
            <label>
              What is signed
              <input name="template" placeholder="{body}" defaultValue={verify?.template ?? ""} />
            </label>
          </>
        )}
      </div>
      {scheme === "hmac" && (
        <p class="soft">
          For a sender that also signs its timestamp, write a template such as{" "}
          <code>{"v0:{timestamp}:{body}"}</code>.
        </p>
      )}
    </>
  );
}

/** The `verify` to send: null to remove it, and undefined if nothing changes. Without a secret, the bin keeps its own. */
export function readVerify(form: FormData, before: BinInfo["verify"]): object | null | undefined {
  if (!form.get("scheme")) return before && null;
  const secret = form.get("secret") || undefined;
  const fields = PUBLIC_FIELDS.map((name) => [name, form.get(name) || undefined] as const);
  if (!secret && fields.every(([name, value]) => value === (before?.[name] || undefined))) return undefined;
  return { ...Object.fromEntries(fields), secret };
}
