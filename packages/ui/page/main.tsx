import { render } from "preact";
import type { Access } from "./api.ts";
import { Bin } from "./bin.tsx";
import { TokenGate } from "./token-gate.tsx";
import { Welcome } from "./welcome.tsx";

/** The bin and its key are in the fragment, which a browser sends to no server. */
function accessFromFragment(): Access | undefined {
  const [, id, key] = /^#([^:]+):(.+)$/.exec(location.hash) ?? [];
  try {
    return id && key ? { id, key: decodeURIComponent(key) } : undefined;
  } catch {
    return undefined;
  }
}

function show(): void {
  const access = accessFromFragment();
  render(<TokenGate>{access ? <Bin key={access.id} access={access} /> : <Welcome />}</TokenGate>, root);
}

const root = document.body.appendChild(document.createElement("div"));
root.id = "root";
addEventListener("hashchange", show);
show();
