// The facts of the site in the fixtures, and the outside world that it talks to. Nothing here uses the network.
import { CHANNEL_SETTINGS } from '../../support/outside-world.js';

export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

/** The site's clock when the fixtures were made. It is long past, so a test that reads the real clock fails at once. */
export const MADE_AT = Date.UTC(2021, 5, 1, 12);

export const HOME = 'https://blog.example/';
export const HUB = 'https://hub.example/';
export const PASSWORD = 'correct horse battery';

export const SETTINGS_BY_FORMAT = {
  1: { SITE_URL: HOME, SITE_TIMEZONE: 'Europe/London', WEBSUB_HUB: HUB },
  2: { SITE_URL: HOME, WEBSUB_HUB: HUB, ...CHANNEL_SETTINGS },
};

export const STORAGES = {
  hybrid: { STORAGE: 'hybrid' },
  'front-matter': { STORAGE: 'hybrid', NOTES_FRONT_MATTER: 'true' },
  files: { STORAGE: 'files' },
  sqlite: { STORAGE: 'sqlite' },
  postgres: { STORAGE: 'postgres' },
};

/** An `HttpClient` for which every page is a reply to the note `plain-words`, and every POST is accepted. */
export class OtherSites {
  requests = [];
  /** The status of every answer. */
  status = 200;

  /** `avatar` is the bytes of every author's photo. */
  constructor(avatar = Buffer.of()) {
    this.avatar = avatar;
  }

  async request({ url, method = 'GET', body = '' }) {
    const form = Object.fromEntries(new URLSearchParams(Buffer.from(body).toString()));
    this.requests.push({ url, method, form });
    const isAvatar = url.endsWith('.png');
    return {
      url,
      status: this.status,
      headers: new Headers({ 'content-type': isAvatar ? 'image/png' : 'text/html' }),
      body: isAvatar ? this.avatar : Buffer.from(replyAt(new URL(url))),
    };
  }
}

function replyAt({ host, pathname }) {
  return `<link rel="webmention" href="/webmention">
    <article class="h-entry">
      <a class="p-author h-card" href="/"><img class="u-photo" src="/me.png" alt="">Someone at ${host}</a>
      <a class="u-in-reply-to" href="${HOME}note/plain-words"></a>
      <p class="e-content">Words from ${host}${pathname}</p>
    </article>`;
}

/** A `Syndicator` that keeps what it is given. */
export class Elsewhere {
  uid = 'https://social.example/';
  name = 'Elsewhere';
  posts = [];
  isDown = false;

  async publish(post) {
    if (this.isDown) throw new Error('The service is down.');
    this.posts.push(post);
    return `${this.uid}${post.url.split('/').at(-1)}`;
  }
}
