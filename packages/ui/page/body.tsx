import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { imageType, linesOf, type View, viewsOf } from "./body-formats.ts";
import { DownloadButton } from "./buttons.tsx";
import { ColouredJson, JsonView } from "./json-view.tsx";
import { LINES_PER_STEP, NamedValues, ShowMore } from "./parts.tsx";
import { bytesOf, clip, missingBody, rowsOf, type Shown, sizeOf } from "./render.ts";

const HEX_BYTES = 32_768;
const CHARACTERS_PER_STEP = 100_000;

/** A request's body in each view that suits it, or why it cannot be shown. */
export function Body({ request }: { request: Shown & { id: number } }): VNode | null {
  const views = useMemo(() => viewsOf(request), [request]);
  const [view, setView] = useState(views[0]);
  const missing = missingBody(request);
  if (request.body_bytes === 0) return null;
  return (
    <section>
      <div class="row">
        <h3 class="grow">
          Body <span class="size">{sizeOf(request.body_bytes)}</span>
        </h3>
        {!missing && (
          <>
            <span class="tabs">
              {views.map((each) => (
                <button type="button" key={each} aria-pressed={each === view} onClick={() => setView(each)}>
                  {each}
                </button>
              ))}
            </span>
            <DownloadButton
              name={`request-${request.id}.bin`}
              bytes={() => bytesOf(request.body_text, request.body_base64)}
            />
          </>
        )}
      </div>
      {missing ? <p class="notice">{missing}</p> : <Content key={view} request={request} view={view} />}
    </section>
  );
}

function Content({ request, view }: { request: Shown; view: View }): VNode {
  if (view === "Form") return <Form request={request} />;
  if (view === "Image") return <Preview base64={request.body_base64} name="the body" />;
  return <TextContent request={request} view={view} />;
}

function TextContent({ request, view }: { request: Shown; view: View }): VNode {
  const lines = useMemo(() => linesOf(request, view, HEX_BYTES), [request, view]);
  if (view === "JSON") return <JsonView lines={lines} />;
  if (view === "Lines") return <Records lines={lines} />;
  const isCut = view === "Hex" && (request.body_bytes ?? 0) > HEX_BYTES;
  return (
    <PlainText view={view} text={lines.join("\n") + (isCut ? "\n… download the body for the rest" : "")} />
  );
}

function PlainText({ view, text }: { view: View; text: string }): VNode {
  const [limit, setLimit] = useState(CHARACTERS_PER_STEP);
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <pre data-view={view} tabIndex={0}>
        {text.slice(0, limit)}
      </pre>
      <ShowMore left={text.length - limit} onClick={() => setLimit(limit + CHARACTERS_PER_STEP)} />
    </>
  );
}

/** NDJSON, a row per line. */
function Records({ lines }: { lines: readonly string[] }): VNode {
  const step = LINES_PER_STEP / 5;
  const [limit, setLimit] = useState(step);
  return (
    <>
      <table class="records">
        <tbody>
          {lines.slice(0, limit).map((line, at) => (
            <tr key={at}>
              <th scope="row">{at + 1}</th>
              <td>
                <ColouredJson text={clip(line)} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <ShowMore left={lines.length - limit} onClick={() => setLimit(limit + step)} />
    </>
  );
}

function Form({ request: { form, files = [] } }: { request: Shown }): VNode {
  return (
    <>
      <NamedValues title="Fields" rows={rowsOf(form)} />
      {files.length > 0 && <h3>Files</h3>}
      {files.map((file) => (
        <div class="file" key={file}>
          <div class="row">
            <code class="grow">
              {file.field}: {file.filename ?? "(no name)"}{" "}
              <span class="soft">
                {file.content_type} {sizeOf(file.size)}
              </span>
            </code>
            {(file.content_text ?? file.content_base64) === undefined ? (
              "Not kept"
            ) : (
              <DownloadButton
                name={file.filename || "file.bin"}
                bytes={() => bytesOf(file.content_text, file.content_base64)}
              />
            )}
          </div>
          {imageType(file.content_base64) && (
            <Preview base64={file.content_base64} name={file.filename ?? file.field} />
          )}
        </div>
      ))}
    </>
  );
}

function Preview({ base64, name }: { base64: string | undefined; name: string }): VNode {
  const [isBroken, setBroken] = useState(false);
  const type = imageType(base64);
  if (isBroken) return <p class="notice">It starts like {type}, but the browser cannot draw it.</p>;
  return (
    <img
      class="preview"
      alt={`Preview of ${name}`}
      src={`data:${type};base64,${base64}`}
      onError={() => setBroken(true)}
    />
  );
}
