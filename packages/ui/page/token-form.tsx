import type { VNode } from "preact";

interface Props {
  /** What was wrong with the last token. */
  readonly problem: string | undefined;
  onToken(token: string): void;
}

export const WRONG_TOKEN = "That is not this server's token";

export function TokenForm({ problem, onToken }: Props): VNode {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    onToken(String(new FormData(event.target as HTMLFormElement).get("token")).trim());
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
