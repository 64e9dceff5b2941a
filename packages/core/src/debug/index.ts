import { defineModule, type Module } from "../kit/module.ts";
import { delay, status } from "./behave.ts";
import { bytes, uuid } from "./generate.ts";
import { headers, ip } from "./inspect.ts";

export const debugModule: Module = defineModule({
  name: "debug",
  endpoints: [headers, ip, uuid, status, delay, bytes],
});
