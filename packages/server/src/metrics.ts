import { andThen, type HttpRequest, type Reply, reply } from "@wirebin/core";
import { bodyReader, type DirectMiddleware, defineModule, direct, endpoint, type Module } from "@wirebin/kit";

const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30];
/** Any other method counts as OTHER: a label's values must not be the sender's to choose. */
const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);

/** Counts requests by route pattern, and serves the counts as Prometheus text. */
export function metrics(): { middleware: DirectMiddleware; module: Module } {
  const counts = new Map<string, number>();
  const durations = new Map<string, { buckets: number[]; sum: number }>();
  let inFlight = 0;

  const record = (request: HttpRequest, response: Reply, started: number): Reply => {
    inFlight--;
    const seconds = (performance.now() - started) / 1000;
    const route = `route="${request.route?.policy.metricsRoute ?? request.route?.pattern ?? "unmatched"}"`;
    const labels = `${route},method="${METHODS.has(request.method) ? request.method : "OTHER"}",status="${response.status}"`;
    counts.set(labels, (counts.get(labels) ?? 0) + 1);
    const duration = durations.get(route) ?? { buckets: Array<number>(BUCKETS.length + 1).fill(0), sum: 0 };
    durations.set(route, duration);
    duration.sum += seconds;
    duration.buckets = duration.buckets.map(
      (count, index) => count + Number(seconds <= (BUCKETS[index] ?? seconds)),
    );
    return response;
  };
  const middleware = direct((next) => (request) => {
    const started = performance.now();
    inFlight++;
    return andThen(next(request), (response) => record(request, response, started));
  });

  const serve = endpoint({
    path: "/metrics",
    summary: "Prometheus metrics",
    produces: "text/plain",
    needs: { bodyReader },
    handle(_context, { bodyReader }) {
      const histogram = [...durations].flatMap(([route, { buckets, sum }]) => [
        ...buckets.map((count, index) => `_bucket{${route},le="${BUCKETS[index] ?? "+Inf"}"} ${count}`),
        `_sum{${route}} ${sum}`,
        `_count{${route}} ${buckets.at(-1)}`,
      ]);
      const text = [
        family(
          "wirebin_requests_total",
          "counter",
          "Requests answered.",
          [...counts].map(([labels, count]) => `{${labels}} ${count}`),
        ),
        family(
          "wirebin_request_duration_seconds",
          "histogram",
          "Time until the head of the reply was ready.",
          histogram,
        ),
        family("wirebin_requests_in_flight", "gauge", "Requests without a reply yet, this one included.", [
          ` ${inFlight}`,
        ]),
        family("wirebin_buffered_bytes", "gauge", "Bytes counted against --max-buffered.", [
          ` ${bodyReader.budget.buffered}`,
        ]),
        family("process_resident_memory_bytes", "gauge", "Resident memory.", [
          ` ${process.memoryUsage().rss}`,
        ]),
      ];
      return reply(text.join(""), {
        headers: { "content-type": "text/plain; version=0.0.4; charset=utf-8" },
      });
    },
  });
  return { middleware, module: defineModule({ name: "metrics", endpoints: [serve] }) };
}

function family(name: string, type: string, help: string, samples: readonly string[]): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${samples.map((sample) => `${name}${sample}\n`).join("")}`;
}
