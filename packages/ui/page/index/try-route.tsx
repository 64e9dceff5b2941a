import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { CopyButton } from "../buttons.tsx";
import { Reply, Text, useSend } from "./reply.tsx";
import { curlLine, type Form, isFreeForm, keyOf, outgoing, takesBody } from "./request.ts";
import type { Parameter, Route } from "./routes.ts";

const MAX_BODY_ROWS = 12;

/** A form that can be sent as it is, where the document has examples for what is required. */
function firstForm({ methods, operation, body: example }: Route): Form {
  const required = operation.parameters?.filter((parameter) => parameter.required) ?? [];
  const values = required.map((each) => [keyOf(each), String(each.example ?? each.schema?.default ?? "")]);
  const [type = "application/json"] = Object.keys(operation.requestBody?.content ?? {});
  const body = operation.requestBody && type === "application/json" ? "{}" : "";
  return { method: methods[0] ?? "GET", values: Object.fromEntries(values), type, body, ...example };
}

function Field(props: { parameter: Parameter; value: string; onInput: (value: string) => void }): VNode {
  const { parameter, value, onInput } = props;
  const { name, required, description, example, schema } = parameter;
  const id = useId();
  return (
    <div class="field">
      <label for={id}>
        <code>{name}</code> <span class="soft">{parameter.in + (required ? ", required" : "")}</span>
      </label>
      <input
        id={id}
        aria-describedby={`${id}-help`}
        required={required && name !== "rest"}
        autocapitalize="off"
        placeholder={String(schema?.default ?? example ?? (isFreeForm(parameter) ? "a=1&b=2" : ""))}
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
      <span id={`${id}-help`} class="soft">
        {description}
      </span>
    </div>
  );
}

/** One route's parameters, its curl line, and the reply to Send. The mock port is another origin, so it gets only a curl line. */
export function TryRoute({ route, mockRoot }: { route: Route; mockRoot?: string }): VNode {
  const [form, setForm] = useState(() => firstForm(route));
  const { progress, start, stop } = useSend();
  const change = (part: Partial<Form>): void => setForm({ ...form, ...part });
  const request = outgoing(route, form);
  const mockLine = mockRoot && curlLine(outgoing(route, form, mockRoot));
  const submit = (event: Event): void => {
    event.preventDefault();
    start(request);
  };
  const schema = route.operation.requestBody?.content[form.type]?.schema;
  return (
    // To leave out what a contract requires is a way to try it.
    <form onSubmit={submit} noValidate={route.isOperation}>
      {route.methods.length > 1 && (
        <label class="field">
          Method
          <select value={form.method} onChange={(event) => change({ method: event.currentTarget.value })}>
            {route.methods.map((method) => (
              <option key={method}>{method}</option>
            ))}
          </select>
        </label>
      )}
      {route.operation.parameters?.map((parameter) => (
        <Field
          key={keyOf(parameter)}
          parameter={parameter}
          value={form.values[keyOf(parameter)] ?? ""}
          onInput={(value) => change({ values: { ...form.values, [keyOf(parameter)]: value } })}
        />
      ))}
      {takesBody(form.method) && (route.body || !route.isOperation) && (
        <>
          <label class="field">
            Content-Type
            <input value={form.type} onInput={(event) => change({ type: event.currentTarget.value })} />
          </label>
          <label class="field">
            Body
            <textarea
              rows={Math.min(Math.max(3, form.body.split("\n").length), MAX_BODY_ROWS)}
              value={form.body}
              onInput={(event) => change({ body: event.currentTarget.value })}
            />
            {schema?.properties && (
              <span class="soft">Fields: {Object.keys(schema.properties).join(", ")}</span>
            )}
          </label>
        </>
      )}
      <Text label="curl line" text={curlLine(request)} />
      {mockLine && <p class="soft">The same request to the mock port, which gives the contract's reply:</p>}
      {mockLine && <Text label="curl line for the mock port" text={mockLine} />}
      <div class="row">
        <button type="submit" class="primary">
          Send
        </button>
        <CopyButton label="Copy as curl" text={() => curlLine(request)} />
        {mockLine && <CopyButton label="Copy for the mock port" text={() => mockLine} />}
        {progress?.isDone === false && (
          <button type="button" onClick={stop}>
            Stop
          </button>
        )}
      </div>
      {progress && <Reply {...progress} />}
    </form>
  );
}
