import type { Verify } from "@wirebin/core";
import type { VNode } from "preact";
import { Highlighted } from "./highlight.tsx";
import type { Row } from "./use-bin.ts";
import { verdictOf } from "./verdict.ts";

/** More issues than this are folded, to keep the tabs in view. */
const ISSUES_SHOWN = 3;

interface Props {
  readonly request: Row;
  readonly hasSecret: boolean;
  /** Absent if the bin's settings cannot be changed. */
  readonly onEnterSecret: ((scheme: Verify["scheme"]) => void) | undefined;
}

/** The verdict on a request's signature and check, with the reasons for it. */
export function VerdictBox({ request, hasSecret, onEnterSecret }: Props): VNode | null {
  const verdict = verdictOf(request);
  if (!verdict) return null;
  const { signature, check, isEarlier: isLost } = request;
  const isUnchecked = signature?.valid === null && !signature.message;
  const wantsSecret = !isLost && (signature?.valid === false || (isUnchecked && !hasSecret));
  const issues = (check?.issues ?? []).map((issue) => (
    <p key={issue}>
      <code>
        <Highlighted text={`${issue.in} ${issue.path}`.trim()} />
      </code>{" "}
      <Highlighted text={issue.message} />
    </p>
  ));
  return (
    <div class="verdict" data-tone={verdict.tone}>
      <div class="row">
        <strong>
          <Highlighted text={verdict.text} />
        </strong>
        {signature && wantsSecret && onEnterSecret && (
          <button type="button" onClick={() => onEnterSecret(signature.scheme)}>
            {hasSecret ? "Change secret" : "Enter secret"}
          </button>
        )}
      </div>
      {isUnchecked && isLost && <p>The server no longer has this request, so it cannot check it.</p>}
      {isUnchecked && hasSecret && !isLost && <p>This page listed it before the secret was set.</p>}
      {signature?.message && (
        <p>
          <Highlighted text={signature.message} />{" "}
          {signature.cause && (
            <code>
              (<Highlighted text={signature.cause} />)
            </code>
          )}
        </p>
      )}
      {signature?.signed && (
        <p>
          The signature must cover <code>{signature.signed}</code>
        </p>
      )}
      {issues.slice(0, ISSUES_SHOWN)}
      {issues.length > ISSUES_SHOWN && (
        <details>
          <summary>{issues.length - ISSUES_SHOWN} more</summary>
          {issues.slice(ISSUES_SHOWN)}
        </details>
      )}
    </div>
  );
}
