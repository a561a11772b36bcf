import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import { StarPunkError } from '#core/errors';
import { mayConnect, networksFor, type Route } from './address-policy.js';

/** The IP addresses of a host name. */
export type Resolver = (hostname: string) => Promise<string[]>;

export async function systemResolver(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

/**
 * Throws if the URL alone shows that its host is out of bounds. A socket looks up no IP literal, so those must be
 * caught here.
 */
export function guardUrl(route: Route, { hostname }: URL): void {
  const host = hostname.replace(/^\[|\]$/g, '');
  const allowed = isIP(host) ? mayConnect(route, host) : networksFor(route).length > 0;
  if (!allowed) throw refusal(route, hostname);
}

/** A DNS lookup that hands the socket only allowed addresses, so a name cannot change between check and connection. */
export function guardedLookup(route: Route, resolve: Resolver): LookupFunction {
  const allowedAddresses = async (hostname: string): Promise<string[]> => {
    const addresses = await resolve(hostname);
    if (addresses.length === 0) throw new Error(`${hostname} has no address`);
    const allowed = addresses.filter((address) => mayConnect(route, address));
    if (allowed.length === 0) throw refusal(route, hostname);
    return allowed;
  };
  return (hostname, _options, done) => {
    allowedAddresses(hostname).then(
      (addresses) =>
        done(
          null,
          addresses.map((address) => ({ address, family: isIP(address) })),
        ),
      (error: Error) => done(error, []),
    );
  };
}

function refusal({ chosenBy }: Route, host: string): StarPunkError {
  const reason = chosenBy === 'owner' ? 'must be reached over HTTPS' : 'is not on the public internet';
  return new StarPunkError('forbidden', `${host} ${reason}.`);
}
