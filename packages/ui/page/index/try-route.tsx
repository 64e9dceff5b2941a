import type { VNode } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { CopyButton } from "../buttons.tsx";
import { curlLine, type Form, isFreeForm, keyOf, outgoing, takesBody } from "./request.ts";
import type { Parameter, Route } from "./routes.ts";
import { type Progress, send } from "./send.ts";

/** A form that can be sent as it is, where the document has examples for what is required. */
function firstForm({ methods, operation }: Route): Form {
  const required = operation.parameters?.filter((parameter) => parameter.required) ?? [];
  const values = required.map((each) => [keyOf(each), String(each.example ?? each.schema?.default ?? "")]);
  const [type = "application/json"] = Object.keys(operation.requestBody?.content ?? {});
  const body = operation.requestBody && type === "application/json" ? "{}" : "";
  return { method: methods[0] ?? "GET", values: Object.fromEntries(values), type, body };
}

function Field(props: { parameter: Parameter; value: string; onInput: (value: string) => void }): VNode {
  const { parameter, value, onInput } = props;
  const { name, required, description, schema } = parameter;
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
        placeholder={isFreeForm(parameter) ? "a=1&b=2" : String(schema?.default ?? "")}
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
      <span id={`${id}-help`} class="soft">
        {description}
      </span>
    </div>
  );
}

function Text({ label, text }: { label: string; text: string }): VNode {
  return (
    // biome-ignore lint/a11y: a box that scrolls must be within reach of the keyboard, and have a name
    <pre tabIndex={0} role="group" aria-label={label}>
      {text}
    </pre>
  );
}

function Reply({ status, headers, body, notes, isDone }: Progress): VNode {
  return (
    <div>
      <div role="status">
        <p>
          <strong>{status}</strong> {isDone ? "" : "Waiting…"}
        </p>
        {notes.map((note) => (
          <p key={note} class="notice">
            {note}
          </p>
        ))}
      </div>
      {headers && <Text label="Reply headers, as the browser shows them" text={headers} />}
      {body && <Text label="Reply body" text={body} />}
    </div>
  );
}

/** One route's parameters, its curl line, and the reply to Send. */
export function TryRoute({ route }: { route: Route }): VNode {
  const [form, setForm] = useState(() => firstForm(route));
  const [progress, setProgress] = useState<Progress>();
  const running = useRef<AbortController | undefined>(undefined);
  // A browser has few connections to a host, so closing a route gives up its stream.
  useEffect(() => () => running.current?.abort(), []);
  const change = (part: Partial<Form>): void => setForm({ ...form, ...part });
  const request = outgoing(route, form);
  const submit = (event: Event): void => {
    event.preventDefault();
    running.current?.abort();
    const controller = new AbortController();
    running.current = controller;
    void send(request, controller.signal, (next) => running.current === controller && setProgress(next));
  };
  const schema = route.operation.requestBody?.content[form.type]?.schema;
  return (
    <form onSubmit={submit}>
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
      {takesBody(form.method) && (
        <>
          <label class="field">
            Content-Type
            <input value={form.type} onInput={(event) => change({ type: event.currentTarget.value })} />
          </label>
          <label class="field">
            Body
            <textarea
              rows={3}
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
      <div class="row">
        <button type="submit" class="primary">
          Send
        </button>
        <CopyButton label="Copy as curl" text={() => curlLine(request)} />
        {progress?.isDone === false && (
          <button type="button" onClick={() => running.current?.abort()}>
            Stop
          </button>
        )}
      </div>
      {progress && <Reply {...progress} />}
    </form>
  );
}
