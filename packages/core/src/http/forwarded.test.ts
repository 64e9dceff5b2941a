import { expect, test } from "vitest";
import { parseForwarded } from "./forwarded.ts";
import { parseClientCerts } from "./forwarded-client-cert.ts";

test.each([
  [
    'For="[2001:db8::1]:80";proto=https;host="a.example:1", for=_hidden;by=unknown , for="192.0.2.1:_p";x=1',
    [],
  ],
  ["for=192.0.2.1:80", ['for="192.0.2.1:80" was sent without the quotes that it needs']],
  ["for=[::1]", ['for="[::1]" was sent without the quotes that it needs']],
  ["host=a.example:8080", ['host="a.example:8080" was sent without the quotes that it needs']],
  ["x=", ['x="" was sent without the quotes that it needs']],
  ['for="2001:db8::1"', ['for="2001:db8::1" needs brackets and quotes']],
  ["by=proxy.example", ['by="proxy.example" is not an IP address, unknown or a name that starts with _']],
  ["for=192.0.2.256", [expect.stringContaining("is not an IP address")]],
  ['for="[:::1]"', [expect.stringContaining("is not an IP address")]],
  ["proto=1", ['proto="1" is not a scheme']],
  ['host="a/b"', ['host="a/b" is not a host']],
  ["for=_a;FOR=_b", ["for comes twice in one hop, and only the last is shown"]],
  ["for=_a; by=_b ;x=1", ["a semicolon may have no blank beside it"]],
])("Forwarded: %s", (header, broken) => {
  expect(parseForwarded(header)).toMatchObject({ isValid: true, broken });
});

test.each([
  [
    'By=spiffe://a/b;Hash=0f;Subject="CN=a\\,b;O=\\"c\\"";URI=;DNS=a.example;DNS=b.example,Cert="A%0AB+%2B"',
    [
      {
        by: ["spiffe://a/b"],
        hash: "0f",
        subject: 'CN=a\\,b;O="c"',
        uri: [""],
        dns: ["a.example", "b.example"],
      },
      { cert: "A\nB++" },
    ],
    true,
  ],
  ['Hash=0f;Subject="open', [{ hash: "0f" }], false],
  ["MIIB", [], false],
])("X-Forwarded-Client-Cert: %s", (header, certificates, isValid) => {
  expect(parseClientCerts(header)).toEqual({ certificates, isValid });
});
