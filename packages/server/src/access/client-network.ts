/** The first six groups of the IPv6 addresses that stand for one IPv4 address: mapped, and NAT64. */
const IPV4_PREFIXES = ["0:0:0:0:0:ffff", "64:ff9b:0:0:0:0"];

/** What one client controls: an IPv4 address, or the whole /64 of an IPv6 address. */
export function clientNetwork(address: string): string {
  if (!address.includes(":")) return address;
  const groups = groupsOf(address.replace(/%.*/, ""));
  if (!IPV4_PREFIXES.includes(groups.slice(0, 6).join(":"))) return `${groups.slice(0, 4).join(":")}::/64`;
  const words = groups.slice(6).map((group) => Number.parseInt(group, 16));
  return words.flatMap((word) => [word >> 8, word & 255]).join(".");
}

function groupsOf(address: string): string[] {
  // The URL parser brings all spellings to one: lower-case hexadecimal without leading zeros.
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split("::");
  const [head = [], tail = []] = halves.map((half) => (half === "" ? [] : half.split(":")));
  return [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
}
