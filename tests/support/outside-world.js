// Everything that a site sends to, as one `HttpClient` that opens no socket.
import { createHash, randomUUID, sign } from 'node:crypto';

const ACTIVITY_JSON = 'application/activity+json';

export const FEDIVERSE = 'https://fediverse.example/';
export const MASTODON = 'https://mastodon.example/';
export const STATIC_COPY = 'https://copy.example/';

/** The settings that turn on cross-posting and the static copy. */
export const CHANNEL_SETTINGS = {
  MASTODON_URL: MASTODON,
  MASTODON_TOKEN: 'made-up',
  PUBLISH_TARGET: 'neocities',
  NEOCITIES_API_KEY: 'made-up',
  PUBLISH_URL: STATIC_COPY,
};

/**
 * A fediverse server, the owner's account on Mastodon, and Neocities. Requests to any other host go to `otherSites`.
 * `state` is plain JSON, and holds what is out there. Its `key` is an RSA pair in PEM, for all fediverse users.
 */
export class OutsideWorld {
  /** The hosts that answer 503. */
  down = new Set();
  removedStatuses = [];

  constructor(state, otherSites) {
    this.state = { activities: [], statuses: [], lastStatusId: 0, files: {}, ...state };
    this.otherSites = otherSites;
  }

  async request(request) {
    const { url, method = 'GET', headers, body } = request;
    const { origin, host, pathname } = new URL(url);
    const server = {
      [FEDIVERSE]: this.#fediverse,
      [MASTODON]: this.#mastodon,
      'https://neocities.org/': this.#neocities,
    }[`${origin}/`];
    if (!server) return this.otherSites.request(request);

    const sent = new Response(body, { headers });
    const answer = this.down.has(host) ? { status: 503 } : await server.call(this, method, pathname, sent);
    const { status = 200, type = 'application/json', json = {} } = answer;
    return {
      url,
      status,
      headers: new Headers({ 'content-type': type }),
      body: Buffer.from(JSON.stringify(json)),
    };
  }

  /** A signed activity of a fediverse user, as the options of a request to the inbox of the site at `home`. */
  activityFrom(user, fields, home, now) {
    const actor = `${FEDIVERSE}users/${user}`;
    const body = JSON.stringify({ id: `${actor}/${randomUUID()}`, actor, ...fields });
    const { host, pathname } = new URL('ap/inbox', home);
    const headers = {
      date: new Date(now).toUTCString(),
      digest: `SHA-256=${createHash('sha256').update(body).digest('base64')}`,
    };
    const signed = `(request-target): post ${pathname}\nhost: ${host}\ndate: ${headers.date}\ndigest: ${headers.digest}`;
    const signature = sign('sha256', signed, this.state.key.privateKey).toString('base64');
    headers.signature = `keyId="${actor}#key",headers="(request-target) host date digest",signature="${signature}"`;
    return { method: 'POST', body, headers: { ...headers, 'content-type': ACTIVITY_JSON } };
  }

  /** A user's public reply to the post with this id, as the fields of an activity. */
  static reply(user, inReplyTo, content) {
    const attributedTo = `${FEDIVERSE}users/${user}`;
    const object = { id: `${attributedTo}/${randomUUID()}`, type: 'Note', attributedTo, inReplyTo, content };
    return { type: 'Create', object: { ...object, to: ['as:Public'] } };
  }

  async #fediverse(method, path, sent) {
    const [, name] = /^\/users\/(\w+)/.exec(path) ?? [];
    if (!name) return { status: 404 };
    if (method === 'POST') {
      this.state.activities.push({ recipient: name, ...(await sent.json()) });
      return { status: 202 };
    }
    const id = `${FEDIVERSE}users/${name}`;
    const publicKey = { id: `${id}#key`, owner: id, publicKeyPem: this.state.key.publicKey };
    const json = { id, type: 'Person', preferredUsername: name, inbox: `${id}/inbox`, publicKey };
    return { type: ACTIVITY_JSON, json };
  }

  /** Its idempotency keys have always expired. */
  async #mastodon(method, path, sent) {
    const { statuses } = this.state;
    if (path === '/api/v2/instance') return {};
    if (path === '/api/v2/search') return { json: { statuses: [] } };
    if (path === '/api/v1/accounts/verify_credentials') return { json: { id: '7', acct: 'owner' } };
    if (path === '/api/v1/accounts/7/statuses') return { json: statuses };
    if (path === '/api/v1/statuses') {
      const id = String(++this.state.lastStatusId);
      const content = (await sent.json()).status.replace(/https:\S+/g, '<a href="$&">link</a>');
      statuses.push({ id, url: `${MASTODON}@owner/${id}`, content });
      return { json: statuses.at(-1) };
    }
    const [id, list] = path.split('/').slice(4);
    const position = statuses.findIndex((status) => status.id === id);
    if (position < 0) return { status: 404 };
    if (method === 'DELETE') {
      this.removedStatuses.push(...statuses.splice(position, 1));
      return {};
    }
    return { json: list === 'context' ? { descendants: statuses[position].replies ?? [] } : [] };
  }

  /** It keeps each file as Latin-1 text, which has one character for each byte. */
  async #neocities(method, path, sent) {
    const { files } = this.state;
    for (const [name, value] of method === 'POST' ? await sent.formData() : []) {
      if (path === '/api/upload') files[name] = Buffer.from(await value.arrayBuffer()).toString('latin1');
      else for (const file of Object.keys(files)) if (`${file}/`.startsWith(`${value}/`)) delete files[file];
    }
    const listed = Object.entries(files).map(([file, text]) => ({ path: file, size: text.length }));
    return { json: { result: 'success', files: listed } };
  }
}
