import type { ProbeReport, ProbeServer } from "@wirebin/core";

type Limit = "max_body_bytes" | "max_head_bytes" | "max_delay_ms" | "read_timeout_ms";

/** The servers that have answered so far. Any of them may get the next request, so the weakest counts. */
export class Replicas {
  /** Whether all of them show header lines and trailers. */
  areExact = true;
  private readonly byInstance = new Map<string, ProbeServer>();

  get all(): ProbeServer[] {
    return [...this.byInstance.values()];
  }

  add({ server, header_lines }: ProbeReport): void {
    this.byInstance.set(server.instance, server);
    this.areExact &&= header_lines !== undefined;
  }

  haveBlindSpot(name: string): boolean {
    return this.all.some(({ blind_spots }) => blind_spots.includes(name));
  }

  canActOut(fault: string): boolean {
    return this.all.every(({ faults }) => faults.includes(fault));
  }

  lowest(limit: Limit): number {
    return Math.min(...this.all.map((server) => server[limit] ?? Number.POSITIVE_INFINITY));
  }
}
