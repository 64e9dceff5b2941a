import type { Verify } from "@wirebin/core";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BinInfo } from "./api.ts";
import { Choice } from "./choice.tsx";

const SCHEMES: Verify["scheme"][] = ["github", "stripe", "slack", "shopify", "twilio", "standard", "hmac"];
const ALGORITHMS: NonNullable<Verify["algorithm"]>[] = ["md5", "sha1", "sha256", "sha384", "sha512"];
const ENCODINGS: NonNullable<Verify["encoding"]>[] = ["hex", "base64", "base64url"];
const PUBLIC_FIELDS = ["scheme", "header", "prefix", "algorithm", "encoding"] as const;

export function SignatureFields({ verify }: { verify: BinInfo["verify"] }): VNode {
  const [scheme, setScheme] = useState<string>(verify?.scheme ?? "");
  const [algorithm, setAlgorithm] = useState<string>(verify?.algorithm ?? "sha256");
  const [encoding, setEncoding] = useState<string>(verify?.encoding ?? "hex");
  return (
    <>
      <Choice
        label="Signature scheme"
        name="scheme"
        options={["", ...SCHEMES]}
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
            placeholder={verify ? "If empty: unchanged" : ""}
          />
        </label>
      )}
      {scheme === "hmac" && (
        <div class="halves">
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
        </div>
      )}
    </>
  );
}

/** The `verify` to send: null to remove it, and undefined to leave it and its secret as they are. */
export function readVerify(form: FormData, before: BinInfo["verify"]): object | null | undefined {
  if (!form.get("scheme")) return null;
  const secret = form.get("secret");
  const fields = PUBLIC_FIELDS.map((name) => [name, form.get(name) || undefined] as const);
  if (secret) return { ...Object.fromEntries(fields), secret };
  if (fields.every(([name, value]) => value === (before?.[name] || undefined))) return undefined;
  throw new Error("Enter the signing secret to set or change how signatures are verified");
}
