import { type BlockList, isIP, isIPv4 } from 'node:net';

/** Adds `address/prefix`, or one address, to a list. Gives `false` for anything else. */
export function addRange(list: BlockList, range: string): boolean {
  const [, address = '', prefix] = /^\[?([^/\]]*)\]?(?:\/(\d+))?$/.exec(range) ?? [];
  const bits = isIPv4(address) ? 32 : 128;
  if (!isIP(address) || Number(prefix) > bits) return false;
  list.addSubnet(address, Number(prefix ?? bits), bits === 32 ? 'ipv4' : 'ipv6');
  return true;
}

export const isListed = (list: BlockList, address: string): boolean =>
  !!isIP(address) && list.check(address, isIPv4(address) ? 'ipv4' : 'ipv6');
