import { defineModule, type Endpoint, type Module } from "@wirebin/kit";
import { authEndpoints } from "./auth.ts";
import { compatEndpoints } from "./compat.ts";
import { cookieEndpoints } from "./cookies.ts";
import { digestAuth } from "./digest.ts";
import { failuresModule } from "./failures.ts";
import { headerEndpoints } from "./headers.ts";
import { hostname, inspectEndpoints } from "./inspect.ts";
import { redirectEndpoints } from "./redirects.ts";
import { sampleEndpoints } from "./samples/endpoints.ts";
import { socketsModule } from "./sockets.ts";
import { streamEndpoints } from "./streams.ts";

export { httpbinCors } from "./compat.ts";

export interface HttpbinOptions {
  /** Also serve httpbin's /delay, /headers and /ip. */
  readonly compat: boolean;
  hostname(): string;
}

/** httpbin's endpoints, and the others that try how a client copes. */
export function httpbinModule(options: HttpbinOptions): Module {
  const endpoints = [
    ...inspectEndpoints,
    hostname(options.hostname),
    ...(options.compat ? compatEndpoints : []),
    ...headerEndpoints,
    ...redirectEndpoints,
    ...cookieEndpoints,
    ...authEndpoints,
    digestAuth,
    ...streamEndpoints,
    ...sampleEndpoints,
  ];
  return defineModule({
    name: "httpbin",
    imports: [failuresModule, socketsModule],
    endpoints: endpoints.map(answeringOptions),
  });
}

/** As in httpbin, OPTIONS gets a 200 with `Allow` where the endpoint does not take that method itself. */
function answeringOptions(spec: Endpoint): Endpoint {
  return spec.method === "ANY" ? spec : { ...spec, policy: { ...spec.policy, answersOptions: true } };
}
