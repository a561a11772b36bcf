import ipaddr from 'ipaddr.js';

/**
 * The addresses that one party is taken to hold: a single IPv4 address, or the /64 that an IPv6 address is
 * in, since every home and rented server gets at least that many. What is no address is given back as it is.
 */
export function addressBlockOf(address: string): string {
  // Some proxies add the port, which changes with each connection.
  const bare = address.replace(/^\[(.*)\](:\d+)?$/, '$1').replace(/^([\d.]+):\d+$/, '$1');
  const withoutZone = bare.replace(/%.*/, '');
  if (!ipaddr.isValid(withoutZone)) return address;
  // This turns an IPv4-mapped address into IPv4.
  const ip = ipaddr.process(withoutZone);
  if (ip instanceof ipaddr.IPv4) return ip.toString();
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${ip.toString()}/64`).toString()}/64`;
}
