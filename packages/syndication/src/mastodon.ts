import { setTimeout as sleep } from 'node:timers/promises';
import type { HttpClient } from '#core/http-client';
import type { Crosspost, CrosspostPhoto, Syndicator } from '#core/publishing';
import { TryAgain } from '#core/queue';
import { composeText, graphemesOf, LINK } from './compose-text.js';
import { JsonApi } from './json-api.js';

interface Instance {
  configuration?: {
    statuses?: {
      max_characters?: number;
      max_media_attachments?: number;
      characters_reserved_per_url?: number;
    };
    media_attachments?: { image_size_limit?: number; description_limit?: number };
  };
}

interface Status {
  id: string;
  url: string;
  content: string;
}

const MAX_PAGES = 10;

/** Cross-posts to a Mastodon account. */
export class Mastodon implements Syndicator {
  readonly uid = 'mastodon';
  readonly name: string;
  readonly #api: JsonApi;

  constructor(http: HttpClient, server: string, token: string) {
    this.name = `Mastodon (${new URL(server).host})`;
    this.#api = new JsonApi(http, server, token);
  }

  async publish(post: Crosspost): Promise<string> {
    // The idempotency key below is only kept for an hour.
    const earlier = post.isRetry ? await this.#findCopy(post.url) : undefined;
    if (earlier) return earlier;

    const { statuses, media_attachments: limits } =
      (await this.#api.call<Instance>('/api/v2/instance')).configuration ?? {};
    const {
      max_characters = 500,
      max_media_attachments = 4,
      characters_reserved_per_url = 23,
    } = statuses ?? {};
    const counted = (text: string): string =>
      text.replace(LINK, 'x'.repeat(characters_reserved_per_url)).replace(/(?<!\w)(@\w+)@[\w.-]+\w/g, '$1');
    const ids = [];
    for (const photo of post.photos.slice(0, max_media_attachments)) {
      ids.push(await this.#upload(photo, limits));
    }
    const json = {
      status: composeText(post, (text) => graphemesOf(counted(text)).length <= max_characters),
      media_ids: ids.filter(Boolean),
      language: post.language.split('-')[0],
    };
    const headers = { 'idempotency-key': post.key };
    const status = await this.#api.call<Status>('/api/v1/statuses', { json, headers });
    return status.url;
  }

  /** The URL of a recent status of ours that links to the note, if there is one. */
  async #findCopy(link: string): Promise<string | undefined> {
    const { id } = await this.#api.call<{ id: string }>('/api/v1/accounts/verify_credentials');
    let from = '';
    for (let page = 0; page < MAX_PAGES; page++) {
      const statuses = await this.#api.call<Status[]>(
        `/api/v1/accounts/${id}/statuses?limit=40&exclude_reblogs=true${from}`,
      );
      const copy = statuses.find(({ content }) => content.includes(`href="${link}"`));
      if (copy || statuses.length < 40) return copy?.url;
      from = `&max_id=${statuses.at(-1)?.id}`;
    }
    return undefined;
  }

  async #upload(
    photo: CrosspostPhoto,
    limits: NonNullable<Instance['configuration']>['media_attachments'],
  ): Promise<string | undefined> {
    const image = await photo.load(limits?.image_size_limit ?? 8e6);
    if (!image) return undefined;
    const form = new FormData();
    form.set(
      'file',
      new Blob([Buffer.from(image.bytes)], { type: image.type }),
      image.type.replace('/', '.'),
    );
    form.set('description', [...photo.alt].slice(0, limits?.description_limit ?? 1500).join(''));
    const encoded = new Response(form);
    const call = {
      headers: Object.fromEntries(encoded.headers),
      body: new Uint8Array(await encoded.arrayBuffer()),
    };

    let media = await this.#api.call<{ id: string; url: string | null }>('/api/v2/media', call);
    // It has no URL while the server works on it, and cannot be attached until then.
    for (let wait = 250; !media.url; wait *= 2) {
      if (wait > 8000) throw new TryAgain('Mastodon is still processing a photo.');
      await sleep(wait);
      media = await this.#api.call(`/api/v1/media/${media.id}`);
    }
    return media.id;
  }
}
