import type { HttpClient } from '#core/http-client';
import type { Crosspost, Syndicator } from '#core/publishing';
import { checkAvailable } from '#core/queue';
import { composeText, graphemesOf, LINK } from './compose-text.js';
import { JsonApi } from './json-api.js';

export interface BlueskyAccount {
  /** The server that holds the account. */
  server: string;
  handle: string;
  password: string;
}

const COLLECTION = 'app.bsky.feed.post';
const LINKS_AND_TAGS = new RegExp(
  String.raw`(${LINK.source})|(?<=^|\s)#((?=[\p{N}_]*\p{L})(?:-?[\p{L}\p{N}\p{M}_]){1,64})`,
  'gu',
);
// Newer servers take twice as much.
const MAX_IMAGE_BYTES = 1_000_000;

/** Cross-posts to a Bluesky account. */
export class Bluesky implements Syndicator {
  readonly uid = 'bluesky';
  readonly name: string;

  constructor(
    private readonly http: HttpClient,
    private readonly account: BlueskyAccount,
  ) {
    this.name = `Bluesky (${account.handle})`;
  }

  async publish(post: Crosspost): Promise<string> {
    const { server, handle: identifier, password } = this.account;
    const login = { json: { identifier, password } };
    const { accessJwt, did } = await new JsonApi(this.http, server).call<{ accessJwt: string; did: string }>(
      '/xrpc/com.atproto.server.createSession',
      login,
    );
    const api = new JsonApi(this.http, server, accessJwt);
    // We choose the record's key, so a second attempt meets the first.
    const place = { repo: did, collection: COLLECTION, rkey: recordKey(post) };
    const exists =
      post.isRetry &&
      checkAvailable(
        await api.send(`/xrpc/com.atproto.repo.getRecord?${new URLSearchParams(place).toString()}`),
      ).status === 200;
    if (!exists) {
      await api.call('/xrpc/com.atproto.repo.createRecord', {
        json: { ...place, record: await recordOf(post, api) },
      });
    }
    return `https://bsky.app/profile/${did}/post/${place.rkey}`;
  }
}

async function recordOf(post: Crosspost, api: JsonApi): Promise<object> {
  const images = [];
  for (const photo of post.photos.slice(0, 4)) {
    const { alt, width, height } = photo;
    const image = await photo.load(MAX_IMAGE_BYTES);
    if (!image) continue;
    const upload = { body: image.bytes, headers: { 'content-type': image.type } };
    const { blob } = await api.call<{ blob: object }>('/xrpc/com.atproto.repo.uploadBlob', upload);
    images.push({ image: blob, alt, aspectRatio: width && height && { width, height } });
  }
  const fits = (candidate: string): boolean => {
    const { text } = withFacets(candidate);
    return Buffer.byteLength(text) <= 3000 && graphemesOf(text).length <= 300;
  };
  return {
    $type: COLLECTION,
    ...withFacets(composeText(post, fits)),
    langs: [post.language],
    createdAt: new Date(post.firstTriedAt).toISOString(),
    embed: images.length > 0 ? { $type: 'app.bsky.embed.images', images } : undefined,
  };
}

/**
 * A text with facets for its links and hashtags. Bluesky links nothing by itself. A facet marks a range of UTF-8
 * bytes, so a link's text can be short.
 */
function withFacets(source: string): { text: string; facets: object[] } {
  const facets = [];
  let text = '';
  let at = 0;
  for (const { 0: whole, 1: uri, 2: tag, index } of source.matchAll(LINKS_AND_TAGS)) {
    text += source.slice(at, index);
    const byteStart = Buffer.byteLength(text);
    text += uri ? uri.replace(/^https?:\/\//, '').replace(/^(.{35}).{2,}/u, '$1…') : whole;
    const feature = uri
      ? { $type: 'app.bsky.richtext.facet#link', uri }
      : { $type: 'app.bsky.richtext.facet#tag', tag };
    facets.push({ index: { byteStart, byteEnd: Buffer.byteLength(text) }, features: [feature] });
    at = index + whole.length;
  }
  return { text: text + source.slice(at), facets };
}

/** A TID: microseconds and ten more bits, in a base 32 that sorts. The note's key supplies what the clock lacks. */
function recordKey({ firstTriedAt, key }: Crosspost): string {
  const number = BigInt(firstTriedAt) * 1_024_000n + (BigInt(`0x${key}`) % 1_024_000n);
  return number
    .toString(32)
    .padStart(13, '0')
    .replace(/./g, (digit) => '234567abcdefghijklmnopqrstuvwxyz'.charAt(parseInt(digit, 32)));
}
