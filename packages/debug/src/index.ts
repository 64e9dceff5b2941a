import { defineModule, type Module } from "@wirebin/kit";
import { delay } from "./delay.ts";
import { fault } from "./fault.ts";
import { bytes, uuid } from "./generate.ts";
import { headers, ip } from "./inspect.ts";
import { status } from "./status.ts";
import { trailers } from "./trailers.ts";

/** `compat` leaves out the endpoints of which httpbin has versions of its own. */
export function debugModule({ compat }: { compat: boolean }): Module {
  return defineModule({
    name: "debug",
    endpoints: [...(compat ? [] : [headers, ip, delay]), uuid, status, bytes, fault, trailers],
  });
}
export { aboutModule } from "./about.ts";
export { echo, echoModule } from "./echo.ts";
export { instanceModule } from "./instance.ts";
export { probeModule } from "./probe/index.ts";
