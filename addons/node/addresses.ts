import { BlockList, isIP, isIPv4 } from 'node:net';
import { addRange, isListed } from './ranges.js';

// IANA's special-purpose registries: what is not globally reachable, and the exceptions inside that.
const SPECIAL = `
  0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
  192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/4 240.0.0.0/4
  2001::/23 2001:db8::/32 3fff::/20`;
const EXCEPTIONS = `
  192.0.0.9 192.0.0.10
  2001:1::1 2001:1::2 2001:1::3 2001:3::/32 2001:4:112::/48 2001:20::/28 2001:30::/28`;

function listOf(ranges: string): BlockList {
  const list = new BlockList();
  for (const range of ranges.trim().split(/\s+/)) addRange(list, range);
  return list;
}

let lists: [special: BlockList, exceptions: BlockList] | undefined;

/** The eight numbers of an IPv6 address. The URL parser writes any spelling in hexadecimal. */
function groupsOf(address: string): number[] {
  const [left = [], right = []] = new URL(`http://[${address}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const zeros = Array<string>(8 - left.length - right.length).fill('0');
  return [...left, ...zeros, ...right].map((group) => parseInt(group, 16));
}

/** The IPv4 address that an IPv6 one stands for: mapped, through NAT64, or by 6to4. */
function embeddedIn(groups: number[]): string | undefined {
  const prefix = groups
    .slice(0, 6)
    .map((group) => group.toString(16))
    .join(':');
  const isAtEnd = prefix === '0:0:0:0:0:ffff' || prefix === '64:ff9b:0:0:0:0';
  const pair = isAtEnd ? groups.slice(6) : groups[0] === 0x2002 ? groups.slice(1, 3) : undefined;
  return pair?.flatMap((group) => [group >> 8, group & 255]).join('.');
}

/**
 * Whether an IP address is a unicast one that the whole internet can reach. Anything that is not an
 * address is not.
 * @example nodeTransport({ allowAddress: isPublicAddress })
 */
export function isPublicAddress(address: string): boolean {
  if (typeof address !== 'string' || !isIP(address) || address.includes('%')) return false;
  if (!isIPv4(address)) {
    const groups = groupsOf(address);
    const embedded = embeddedIn(groups);
    if (embedded) return isPublicAddress(embedded);
    // All global unicast addresses are in 2000::/3.
    if (groups[0]! >> 13 !== 1) return false;
  }
  const [special, exceptions] = (lists ??= [listOf(SPECIAL), listOf(EXCEPTIONS)]);
  return !isListed(special, address) || isListed(exceptions, address);
}
