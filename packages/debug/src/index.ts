import { defineModule, type Module } from "@wirebin/kit";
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
export { aboutModule } from "./about.ts";
export { echo, echoModule } from "./echo.ts";
export { instanceModule } from "./instance.ts";
