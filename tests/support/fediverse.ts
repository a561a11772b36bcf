// Another fediverse server, as a stand-in. It signs and checks by hand, so that it shares no mistake with the site.
import { createHash, generateKeyPairSync, randomUUID, sign, verify } from 'node:crypto';
import { expect } from 'vitest';
import { openTestSite } from './site.js';
import { settled, startWeb } from './web.js';

export const PUBLIC = 'https://www.w3.org/ns/activitystreams#Public';
export const ACTIVITY_JSON = 'application/activity+json';

export function newKey() {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  return { privateKey, pem: publicKey.export({ type: 'spki', format: 'pem' }) };
}

const KEY = newKey();
const sha256 = (body) => createHash('sha256').update(body).digest('base64');

export const served = (json) => ({ json, headers: { 'content-type': ACTIVITY_JSON } });

/** The headers of a POST that is signed as Mastodon does it. */
export function cavageHeaders(url, body, { keyId, key = KEY, date = new Date(), leaveOut }) {
  const { host, pathname } = new URL(url);
  const headers = { date: date.toUTCString(), digest: `SHA-256=${sha256(body)}` };
  const parts = Object.entries({ '(request-target)': `post ${pathname}`, host, ...headers }).filter(
    ([name]) => name !== leaveOut,
  );
  const signature = sign('sha256', parts.map((part) => part.join(': ')).join('\n'), key.privateKey).toString(
    'base64',
  );
  const names = parts.map(([name]) => name).join(' ');
  return {
    ...headers,
    signature: `keyId="${keyId}",algorithm="hs2019",headers="${names}",signature="${signature}"`,
  };
}

export function rfc9421Headers(url, body, { keyId, key = KEY, date = new Date(), leaveOut }) {
  const digest = `sha-256=:${sha256(body)}:`;
  const parts = Object.entries({ '@method': 'POST', '@target-uri': url, 'content-digest': digest }).filter(
    ([name]) => name !== leaveOut,
  );
  const created = leaveOut === 'created' ? '' : `;created=${Math.floor(date / 1000)}`;
  const input = `(${parts.map(([name]) => `"${name}"`).join(' ')})${created};keyid="${keyId}"`;
  const base = [...parts, ['@signature-params', input]]
    .map(([name, value]) => `"${name}": ${value}`)
    .join('\n');
  const signature = sign('sha256', base, key.privateKey).toString('base64');
  return { 'content-digest': digest, 'signature-input': `sig1=${input}`, signature: `sig1=:${signature}:` };
}

/** The parts that a request's draft-cavage signature covers, if the key has made it and its digest is true. */
export function signedParts({ method, url, headers, bytes }, pem) {
  const { headers: names = '', signature = '' } = Object.fromEntries(
    [...(headers.signature ?? '').matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, value]),
  );
  const values = {
    ...headers,
    '(request-target)': `${method.toLowerCase()} ${url}`,
    digest: `SHA-256=${sha256(bytes)}`,
  };
  const base = names
    .split(' ')
    .map((name) => `${name}: ${values[name]}`)
    .join('\n');
  return verify('sha256', base, pem, Buffer.from(signature, 'base64')) ? names : undefined;
}

/** `site` is where its users send things. */
export async function startServer(site) {
  const web = await startWeb();
  const { host } = new URL(web.url);
  const newId = () => `${web.url}things/${randomUUID()}`;
  const actor = `${site.url}ap/actor`;

  web.pages['/.well-known/webfinger'] = ({ query }) => {
    const name = /^acct:(\w+)@/.exec(query.get('resource'))?.[1];
    const links = [{ rel: 'self', type: ACTIVITY_JSON, href: `${web.url}users/${name}` }];
    return web.pages[`/users/${name}`] ? { json: { links } } : { status: 404 };
  };

  /** A user, whose actor has these further properties. */
  function user(name, properties = {}) {
    const id = `${web.url}users/${name}`;
    const keyId = `${id}#main-key`;
    const document = {
      id,
      type: 'Person',
      preferredUsername: name,
      name: name.toUpperCase(),
      url: `${web.url}@${name}`,
      inbox: `${id}/inbox`,
      endpoints: { sharedInbox: `${web.url}inbox` },
      publicKey: { id: keyId, owner: id, publicKeyPem: KEY.pem },
      ...properties,
    };
    web.pages[`/users/${name}`] = served(document);

    /** Posts any text to the inbox, and resolves with the status. */
    async function post(body, { headersOf = cavageHeaders, headers, to = site, ...options } = {}) {
      const date = new Date(site.services?.clock() ?? Date.now());
      const signed = headersOf(`${site.url}ap/inbox`, body, { keyId, date, ...options });
      const response = await to.get('ap/inbox', {
        method: 'POST',
        body,
        headers: { 'content-type': ACTIVITY_JSON, ...signed, ...headers },
      });
      await response.arrayBuffer();
      return response.status;
    }

    const activity = (type, object, more) => ({ id: newId(), type, actor: id, object, ...more });

    /** Sends an activity that has to be taken, and resolves with it. */
    async function send(...parts) {
      const sent = activity(...parts);
      expect(await post(JSON.stringify(sent))).toBe(202);
      return sent;
    }

    /** A public post, which this server also serves. */
    function note(more) {
      const object = {
        id: newId(),
        type: 'Note',
        attributedTo: id,
        to: [PUBLIC],
        content: '<p>Nice</p>',
        ...more,
      };
      web.pages[new URL(object.id).pathname] = served(object);
      return object;
    }

    const follow = () => send('Follow', actor);
    const write = async (more) => (await send('Create', note(more))).object;
    return { id, keyId, document, handle: `@${name}@${host}`, post, activity, send, note, follow, write };
  }

  const deliveries = () => web.posts().filter(({ path }) => path.endsWith('/inbox'));
  const activities = () => deliveries().map(({ bytes }) => JSON.parse(bytes));
  let taken = 0;

  /** The activities that have arrived since the last call, once the site has nothing left to do. */
  async function news() {
    await settled(site);
    const fresh = activities().slice(taken);
    taken += fresh.length;
    return fresh;
  }

  return { web, host, user, deliveries, activities, news };
}

/** Fetches a document as another server would. */
export async function documentAt(site, url) {
  return (await site.get(url, { headers: { Accept: ACTIVITY_JSON } })).json();
}

/** A site with an account, and a server whose user `alice` follows it. */
export async function followedSite(settings, ports) {
  const site = await openTestSite(
    { FEDIVERSE_USERNAME: 'me', WEBMENTION_MODERATION: 'none', ...settings },
    ports,
  );
  const server = await startServer(site);
  const alice = server.user('alice');
  await alice.follow();
  await server.news();
  return { site, server, alice, actor: `${site.url}ap/actor` };
}

/** The same with one post. `id` is its id in the fediverse. */
export async function siteWithPost(settings) {
  const followed = await followedSite(settings);
  const url = await followed.site.create('content=Mine');
  const [{ object }] = await followed.server.news();
  const stored = () => followed.site.services.responses.allUnder(1);
  return { ...followed, url, id: object.id, stored };
}

export const followerCount = async (site) => (await documentAt(site, 'ap/followers')).totalItems;
