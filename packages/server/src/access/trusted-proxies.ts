export interface Subnet {
  readonly address: string;
  readonly bits: number;
}

/** Gives the test for whether an address is in one of the networks of `--trust-proxy`. */
export function trustedProxies(proxies: readonly Subnet[]): (address: string) => boolean {
  if (proxies.length === 0) return () => false;
  const { BlockList, isIP } = process.getBuiltinModule("node:net");
  const family = (address: string): "ipv4" | "ipv6" => (address.includes(":") ? "ipv6" : "ipv4");
  const trusted = new BlockList();
  for (const { address, bits } of proxies) trusted.addSubnet(address, bits, family(address));
  return (address) => isIP(address) !== 0 && trusted.check(address, family(address));
}
