import { defineModule, type Module } from "../kit/module.ts";
import { delay } from "./delay.ts";
import { bytes, uuid } from "./generate.ts";
import { headers, ip } from "./inspect.ts";
import { status } from "./status.ts";

/** `compat` leaves out the endpoints of which httpbin has versions of its own. */
export function debugModule({ compat }: { compat: boolean }): Module {
  return defineModule({
    name: "debug",
    endpoints: [...(compat ? [] : [headers, ip, delay]), uuid, status, bytes],
  });
}
