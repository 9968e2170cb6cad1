import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

/** `public` is a deployment's: HTTPS to public addresses. `local` is HTTPS to any address, and HTTP to loopback. */
export type Reach = 'public' | 'local';

const globalUnicast = ipaddr.parseCIDR('2000::/3');

/** Only what is known to be public passes, which leaves out IPv6 addresses that stand for an IPv4 one. */
function isPublic(address: string): boolean {
  const parsed = ipaddr.parse(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(globalUnicast));
}

/** Says why a connection to this address is not allowed, or gives undefined if it is. */
export function addressFault(address: string, isSecure: boolean, reach: Reach): string | undefined {
  if (!isIP(address) || !ipaddr.isValid(address)) return 'the host has no valid address';
  if (reach === 'public') return isPublic(address) ? undefined : 'the address is not a public one';
  return isSecure || ipaddr.parse(address).range() === 'loopback' ? undefined : 'HTTP is allowed only to loopback';
}

/** An IPv6 address loses its brackets. */
export const hostOf = (url: URL): string => url.hostname.replace(/^\[(.*)\]$/, '$1');

/**
 * Says what is wrong with a URL, as far as that shows without resolving its host, or gives undefined. It never quotes
 * the URL, whose path may hold a token.
 */
export function urlFault(text: string, reach: Reach): string | undefined {
  if (!URL.canParse(text)) return 'it is not a URL';
  const url = new URL(text);
  const isSecure = url.protocol === 'https:';
  if (!isSecure && (reach === 'public' || url.protocol !== 'http:')) return 'it must start with https://';
  if (url.username || url.password) return 'it may not hold a user name or a password';
  if (url.port === '0') return 'its port may not be 0';
  const host = hostOf(url);
  if (isIP(host)) return addressFault(host, isSecure, reach);
  if (/(^|\.)localhost\.?$/.test(host)) return addressFault('127.0.0.1', isSecure, reach);
  return isSecure ? undefined : 'HTTP is allowed only to loopback';
}
