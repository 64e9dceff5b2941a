import { expect, test } from "vitest";
import { parseSendQueues } from "./send-queues.ts";

test("queues are found by their ports, for IPv4 and IPv6, and empty ones are left out", () => {
  const ipv6 = "00000000000000000000000001000000";
  const table = [
    "  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt",
    "   0: 0100007F:1F40 00000000:0000 0A 00000000:00000005 00:00000000 00000000",
    "   1: 0100007F:1F40 0100007F:C350 01 00001000:00000000 04:00000010 00000000",
    "   2: 0100007F:1F40 0200007F:C350 01 00000001:00000000 04:00000010 00000000",
    `10000: ${ipv6}:1F40 ${ipv6}:C351 08 003B2A00:00000000 04:00000010 00000000`,
  ];
  expect(Object.fromEntries(parseSendQueues(table.join("\n")))).toEqual({
    "8000 50000": 4097,
    "8000 50001": 3_877_376,
  });
});
