import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { isAdmitted, setToken, TOKEN } from "./api.ts";
import { TokenForm, WRONG_TOKEN } from "./token-form.tsx";

/** Shows its content once the server lets this tab in, and asks for the token until then. */
export function TokenGate({ children }: { children: VNode }): VNode | null {
  const [isOpen, setOpen] = useState<boolean>();
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    // If the server cannot be reached, the content says so.
    isAdmitted(TOKEN).then(setOpen, () => setOpen(true));
  }, []);
  if (isOpen === undefined) return null;
  if (isOpen) return children;

  const submit = async (token: string): Promise<void> => {
    try {
      if (!(await isAdmitted(token))) return setProblem(WRONG_TOKEN);
      setToken(token);
      setOpen(true);
    } catch (error) {
      setProblem(`Could not check the token: ${(error as Error).message}`);
    }
  };
  return <TokenForm problem={problem} onToken={submit} />;
}
