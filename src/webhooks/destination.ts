/** Keeps webhooks away from the networks around the service. */
import { lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
/** IPv6 addresses that stand for the IPv4 address in their last four bytes. */
const IPV4_INSIDE = ['::ffff:0:0/96', '64:ff9b::/96'].map((range) => ipaddr.parseCIDR(range));
/** Azure serves each machine's configuration from this address, which lies in a public range. */
const AZURE_PLATFORM = '168.63.129.16';

/** False for loopback, private, link-local, shared, multicast and reserved addresses. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  if (address.kind() === 'ipv4') {
    return address.range() === 'unicast' && address.toString() !== AZURE_PLATFORM;
  }
  if (IPV4_INSIDE.some((range) => address.match(range))) {
    return isPublicAddress(address.toByteArray().slice(12).join('.'));
  }
  return address.range() === 'unicast' && address.match(GLOBAL_IPV6);
}

/** Whether the URL's host is private on its face. Other names are judged by `lookUpPublic`. */
export function namesPrivateHost(url: string): boolean {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  return isIP(host) ? !isPublicAddress(host) : /(^|\.)localhost\.?$/.test(host);
}

export const PRIVATE_REFUSAL =
  'leads to a private or link-local address, which needs the setting EVENKEEL_WEBHOOKS_ALLOW_PRIVATE';

/**
 * Resolves a name for a socket, and fails unless all its addresses are public. The socket connects
 * to what was checked, so a name that changes its answer gains nothing.
 */
export const lookUpPublic: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, { ...options, all: true }, (error, addresses) => {
    if (error) callback(error, []);
    else if (!addresses.every(({ address }) => isPublicAddress(address))) {
      callback(new Error(`The URL ${PRIVATE_REFUSAL}.`), []);
    } else if (options.all) callback(null, addresses);
    else callback(null, addresses[0].address, addresses[0].family);
  });
};
