// The yardstick for Bun and Deno: reads the body, and returns method, URL, headers, peer and body as JSON.
export async function handler(request, peer) {
  const body = await request.text();
  return Response.json({
    method: request.method,
    url: request.url,
    headers: Object.fromEntries(request.headers),
    peer,
    body,
  });
}
