// The yardstick for Node: reads the body, and returns method, URL, headers, peer and body as JSON.
// Loaded as wirebin loads it: an import would also start Node's whole `fetch` library.
const { createServer } = process.getBuiltinModule("node:http");

createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    const { method, url, headers } = request;
    const peer = request.socket.remoteAddress;
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ method, url, headers, peer, body: Buffer.concat(chunks).toString() }));
  });
}).listen(Number(process.env.PORT), "127.0.0.1");
