import type { VNode } from "preact";
import { useContext, useMemo, useState } from "preact/hooks";
import { imageType, linesOf, type View, viewsOf, viewWithMatch } from "./body-formats.ts";
import { DownloadButton } from "./buttons.tsx";
import { FilterPattern, Highlighted } from "./highlight.tsx";
import { JsonView } from "./json-view.tsx";
import { NamedValues } from "./parts.tsx";
import { bytesOf, missingBody, rowsOf, type Shown, sizeOf } from "./render.ts";
import { PlainText, Records } from "./text-views.tsx";

const HEX_BYTES = 32_768;

/** A request's body in each view that suits it, or why it cannot be shown. It opens where the filter matches. */
export function Body({ request }: { request: Shown & { id: number } }): VNode {
  const pattern = useContext(FilterPattern);
  const views = useMemo(() => viewsOf(request), [request]);
  const [view, setView] = useState(() => (pattern && viewWithMatch(request, pattern)) ?? views[0]);
  const missing = missingBody(request);
  if (missing) return <p class="notice">{missing}</p>;
  if (request.body_bytes === 0) return <p class="soft">The request has no body.</p>;
  return (
    <>
      <div class="row views">
        <span class="switch grow">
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
      </div>
      <Content key={view} request={request} view={view} />
    </>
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

function Form({ request: { form, files = [] } }: { request: Shown }): VNode {
  return (
    <>
      <NamedValues title="Fields" rows={rowsOf(form)} />
      {files.length > 0 && <h3>Files</h3>}
      {files.map((file) => (
        <div class="file" key={file}>
          <div class="row">
            <code class="grow">
              <Highlighted text={`${file.field}: ${file.filename ?? "(no name)"}`} />{" "}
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
