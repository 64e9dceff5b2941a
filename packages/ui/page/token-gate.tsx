import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { isAdmitted, setToken, TOKEN } from "./api.ts";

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

  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const token = String(new FormData(event.target as HTMLFormElement).get("token")).trim();
    try {
      if (!(await isAdmitted(token))) return setProblem("That is not this server's token");
      setToken(token);
      setOpen(true);
    } catch (error) {
      setProblem(`Could not check the token: ${(error as Error).message}`);
    }
  };
  return (
    <main class="centred">
      <h1>wirebin</h1>
      <p class="soft">
        This server needs the token that it was started with, as <code>--token</code>.
      </p>
      {problem && (
        <p class="notice" role="alert">
          {problem}
        </p>
      )}
      <form class="row" onSubmit={submit}>
        <input name="token" class="grow" required type="password" placeholder="Token" aria-label="Token" />
        <button type="submit" class="primary">
          Continue
        </button>
      </form>
    </main>
  );
}
