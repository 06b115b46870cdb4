/** The patterns in accounts' hosts and in grants on databases. */
import { compileLike, likePrefix } from '../expressions/text/like-pattern.ts';

const ADDRESS_BITS = 32;

export function matchesPattern(pattern: string, text: string): boolean {
  return compileLike(pattern, '\\', (codePoint) => codePoint)(text);
}

/** The one text that a pattern matches, if it has no wildcard. */
export function literalOf(pattern: string): string | undefined {
  const { prefix, exact } = likePrefix(pattern, '\\');
  return exact ? prefix : undefined;
}

/** Where several patterns match, the one with the highest rank is used. */
export function rankOf(pattern: string): number {
  const { prefix, exact } = likePrefix(pattern, '\\');
  if (!exact) return prefix.length + (pattern === '%' ? 0 : 0.5);
  return Number.MAX_SAFE_INTEGER - (pattern.includes('/') ? 1 : 0);
}

/** A host is a name, a pattern, or an IPv4 network such as `10.0.0.0/8` or `10.0.0.0/255.0.0.0`. */
export function matchesHost(pattern: string, host: string): boolean {
  if (!pattern.includes('/')) return matchesPattern(pattern, host);
  const [network, size] = pattern.split('/');
  const mask = /^\d+$/.test(size) ? 2 ** ADDRESS_BITS - 2 ** (ADDRESS_BITS - Number(size)) : addressNumber(size);
  const address = addressNumber(host);
  return mask > 0 && address >= 0 && (address & mask) >>> 0 === addressNumber(network);
}

/** NaN for anything but an IPv4 address. */
function addressNumber(text: string): number {
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return Number.NaN;
  return text.split('.').reduce((number, part) => 256 * number + Number(part), 0);
}
