// The documents by which other servers find the account, and learn what runs it.
import { invalid, quote, StarPunkError } from '#core/errors';
import type { Addresses } from '../addresses.js';
import { ACTIVITY_JSON, type Json } from '../vocabulary.js';

const NODE_INFO_SCHEMA = 'http://nodeinfo.diaspora.software/ns/schema/2.1';

/** Answers for the handle, the actor's id or the site's address. `formerHandle` leads to the present one. */
export function webFinger(
  resource: string | null,
  { actor, site }: Addresses,
  handle: string,
  formerHandle = handle,
): Json {
  if (!resource) throw invalid('The parameter "resource" is missing.');
  const bare = (name: string): string => name.toLowerCase().replace(/^(acct:)?@?|\/$/g, '');
  if (![handle, formerHandle, actor, site.home].map(bare).includes(bare(resource))) {
    throw new StarPunkError('not_found', `There is no account ${quote(resource)} here.`);
  }
  return {
    subject: `acct:${handle.slice(1)}`,
    aliases: [actor, site.home],
    links: [
      { rel: 'self', type: ACTIVITY_JSON, href: actor },
      { rel: 'http://webfinger.net/rel/profile-page', type: 'text/html', href: site.home },
    ],
  };
}

export function nodeInfoLinks({ site }: Addresses): Json {
  return { links: [{ rel: NODE_INFO_SCHEMA, href: site.to('/ap/nodeinfo') }] };
}

export function nodeInfo(version: string, posts: number): Json {
  return {
    version: '2.1',
    software: { name: 'starpunk', version },
    protocols: ['activitypub'],
    services: { inbound: [], outbound: ['atom1.0', 'rss2.0'] },
    openRegistrations: false,
    usage: { users: { total: 1 }, localPosts: posts },
    metadata: {},
  };
}
