/** For `/openapi.json`: what every route that manages a bin reads. */
export const OWN_BIN_DOCS = {
  path: { id: "The bin" },
  header: { "X-Wirebin-Key": "The key that came with the bin" },
};

/** What the routes that store a request read. */
export const CAPTURE_DOCS = {
  query: {
    "*": "Any parameters, stored with the request",
    "hub.challenge": "Meta's handshake: a bin that answers handshakes repeats it to a GET",
    validationToken: "Microsoft Graph's handshake: such a bin repeats it to a POST",
  },
  header: {
    "WebHook-Request-Origin": "The CloudEvents handshake: such a bin allows it, in reply to OPTIONS",
  },
};
