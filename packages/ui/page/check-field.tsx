import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { contractOperations } from "./api.ts";
import { Choice } from "./choice.tsx";

/** Offers the contract's operations and webhooks to check a bin's requests against. */
export function CheckField({ check = "" }: { check: string | undefined }): VNode {
  const [value, setValue] = useState(check);
  const [operations, setOperations] = useState<string[]>();
  const [failure, setFailure] = useState<string>();
  useEffect(() => {
    contractOperations().then(setOperations, (error: Error) => setFailure(error.message));
  }, []);
  return (
    <>
      <p class="soft">
        The bin checks each new request against an operation or webhook of <code>--contract</code>. The
        sender's reply does not change.
      </p>
      <Choice
        label="Check against"
        name="check"
        options={[...new Set(["", check, ...(operations ?? [])])]}
        value={value}
        onChange={setValue}
      />
      {operations?.length === 0 && <p class="soft">This server has no contract to choose from.</p>}
      {failure && <p class="notice">Could not list the contract's operations: {failure}</p>}
    </>
  );
}
