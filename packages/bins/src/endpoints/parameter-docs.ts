/** For `/openapi.json`: what every route that manages a bin reads. */
export const OWN_BIN_DOCS = {
  path: { id: "The bin" },
  header: { "X-Wirebin-Key": "The key that came with the bin" },
};
