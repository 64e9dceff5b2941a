// The five things that people come for, each with a command that works on this server as it is set up.
import { shellQuote } from "@wirebin/core/text/html";
import type { ComponentChildren, VNode } from "preact";
import { CopyButton } from "../buttons.tsx";
import type { IndexFacts } from "./facts.ts";
import { Reply, useSend } from "./reply.tsx";
import { curlLine, type Outgoing, urlOf } from "./request.ts";

interface JobProps {
  title: string;
  /** A request can also be sent from the page. */
  command: string | Outgoing;
  link?: [text: string, href: string];
  children: ComponentChildren;
}

function Job({ title, command, link, children }: JobProps): VNode {
  const { progress, start } = useSend();
  const line = typeof command === "string" ? command : curlLine(command);
  return (
    <section class="job" aria-label={title}>
      <div>
        <h2>{title}</h2>
        <p>
          {children} {link && <a href={link[1]}>{link[0]}</a>}
        </p>
      </div>
      <div class="command">
        <code>{line}</code>
        {typeof command !== "string" && (
          <button type="button" class="primary" onClick={() => start(command)}>
            Try
          </button>
        )}
        <CopyButton label="Copy" text={() => line} />
      </div>
      {progress && <Reply {...progress} />}
    </section>
  );
}

const bodiless = (method: string, path: string, ...query: string[]): Outgoing => ({
  method,
  url: urlOf(path, query),
  headers: [],
});

function ContractJob({
  facts: { hasContract, mock, prefix },
  count,
}: {
  facts: IndexFacts;
  count?: number;
}): VNode {
  const title = "Check a client against a contract";
  if (!hasContract) {
    return (
      <Job title={title} command="wirebin --contract openapi.yaml">
        No contract is loaded: start wirebin with your OpenAPI file, and it says what is wrong with each
        request.
      </Job>
    );
  }
  const operations = count === 1 ? "the operation" : `the ${count?.toLocaleString("en") ?? ""} operations`;
  return (
    <Job
      title={title}
      command={bodiless("GET", "/constraints/report")}
      link={[`Try ${operations}`, "#contract"]}
    >
      Point your client at <code>{prefix}/check</code>
      {mock && `, or at the mock port ${mock.port} for real replies`}, and the report counts what passed and
      failed.
    </Job>
  );
}

function FaultsJob({ facts: { faults, missingFaults, isWireEngine } }: { facts: IndexFacts }): VNode {
  const title = "Test a client against faults";
  const fault = faults.includes("truncate") ? "truncate" : faults[0];
  if (fault === undefined) {
    return (
      <Job title={title} command={bodiless("GET", "/status/200,503")}>
        Get errors and delays on demand; {isWireEngine ? "this connection" : "this engine"} cannot break a
        reply on purpose, which needs {isWireEngine ? "HTTP/1.1" : <code>--engine wire</code>}.
      </Job>
    );
  }
  return (
    <Job title={title} command={bodiless("GET", `/fault/${fault}`)}>
      Get a reply or a connection that breaks on purpose: {faults.join(", ")}
      {missingFaults.length > 0 && ` (not possible on this connection: ${missingFaults.join(", ")})`}.
    </Job>
  );
}

export function Jobs({ facts, operationCount }: { facts: IndexFacts; operationCount?: number }): VNode {
  return (
    <>
      <Job title="Echo a request" command={bodiless("GET", "/echo", "hello=world")}>
        Send anything to <code>{facts.prefix}/echo</code>, and get back its method, headers and body as they
        arrived.
      </Job>
      <Job
        title="Catch webhooks in a bin"
        command={bodiless("POST", "/bins")}
        link={["Open the bins page", urlOf("/ui")]}
      >
        A bin is a URL that keeps what is sent to it, for you to watch, verify and replay.
      </Job>
      <Job title="Probe a proxy" command={`wirebin probe ${shellQuote(urlOf("/", [], facts.publicRoot))}`}>
        Run this with the URL that leads here through your proxy, to learn what it changes, limits or holds
        back
        {!facts.isWireEngine && (
          <>
            ; a few checks need <code>--engine wire</code>
          </>
        )}
        .
      </Job>
      <ContractJob facts={facts} count={operationCount} />
      <FaultsJob facts={facts} />
    </>
  );
}
