import type { HttpRequest } from '#core/http-client';
import ipaddr from 'ipaddr.js';

type Network = 'public' | 'loopback' | 'private';

/** What decides which networks a request may reach. */
export interface Route {
  chosenBy: HttpRequest['chosenBy'];
  secure: boolean;
  localTrial: boolean;
}

/**
 * The kind of network that an IP address is on. Every range with a special purpose counts as private: link-local,
 * multicast, tunnels and the rest.
 */
export function networkOf(address: string): Network {
  const ip = ipaddr.process(address);
  if (ip.range() === 'loopback') return 'loopback';
  if (ip instanceof ipaddr.IPv6) {
    // On a network with NAT64, every IPv4 site is reached through this prefix.
    if (ip.match(ipaddr.IPv6.parseCIDR('64:ff9b::/96'))) {
      return new ipaddr.IPv4(ip.toByteArray().slice(12)).range() === 'unicast' ? 'public' : 'private';
    }
    // ipaddr.js calls unassigned space unicast too.
    if (!ip.match(ipaddr.IPv6.parseCIDR('2000::/3'))) return 'private';
  }
  return ip.range() === 'unicast' ? 'public' : 'private';
}

export function networksFor({ chosenBy, secure, localTrial }: Route): Network[] {
  const trial: Network[] = localTrial ? ['loopback'] : [];
  if (chosenBy === 'stranger') return ['public', ...trial];
  return secure ? ['public', 'loopback', 'private'] : trial;
}

export function mayConnect(route: Route, address: string): boolean {
  return networksFor(route).includes(networkOf(address));
}
