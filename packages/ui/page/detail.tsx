import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Captured } from "./api.ts";
import { CopyButton, DownloadButton } from "./buttons.tsx";
import { asCurl } from "./curl.ts";
import { bytesOf, renderBody, sectionsOf, sizeOf, targetOf, type View, viewsOf } from "./render.ts";

export function Detail({ request, onCompare }: { request: Captured; onCompare: () => void }): VNode {
  const { method, timestamp, client_ip, warnings = [], files = [] } = request;
  return (
    <article aria-label={`Request ${request.id}`}>
      <h2>
        <span class="method" data-method={method}>
          {method}
        </span>{" "}
        <code>{targetOf(request)}</code>
      </h2>
      <div class="row">
        <span class="soft grow">
          #{request.id} from {client_ip}, {new Date(timestamp).toLocaleString()}
        </span>
        <button type="button" onClick={onCompare}>
          Compare
        </button>
        <CopyButton label="Copy as curl" text={() => asCurl(request, location.origin)} />
      </div>
      {warnings.map(({ code, message }) => (
        <p class="notice" key={code}>
          <code>{code}</code> {message}
        </p>
      ))}
      {(request.body_text ?? request.body_base64) ? <Body request={request} /> : null}
      {files.length > 0 && (
        <section>
          <h3>Files</h3>
          {files.map((file) => (
            <div class="row file" key={file}>
              <code class="grow">
                {file.field}: {file.filename ?? "(no name)"}{" "}
                <span class="soft">
                  {file.content_type} {sizeOf(file.size)}
                </span>
              </code>
              <DownloadButton
                name={file.filename || "file.bin"}
                bytes={() => bytesOf(file.content_text, file.content_base64)}
              />
            </div>
          ))}
        </section>
      )}
      {sectionsOf(request).map(
        ([title, rows]) =>
          rows.length > 0 && (
            <section key={title}>
              <h3>{title}</h3>
              <table>
                <tbody>
                  {rows.map((row) => (
                    <tr key={row}>
                      <th scope="row">{row[0]}</th>
                      <td>{row[1]}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
            </section>
          ),
      )}
    </article>
  );
}

function Body({ request }: { request: Captured }): VNode {
  const views = viewsOf(request);
  const [view, setView] = useState(views[0] as View);
  const text = useMemo(() => renderBody(request, view), [request, view]);
  return (
    <section>
      <div class="row">
        <h3 class="grow">
          Body <span class="size">{sizeOf(request.body_bytes)}</span>
        </h3>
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
      </div>
      <pre data-view={view}>{text}</pre>
    </section>
  );
}
