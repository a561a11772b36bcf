// A post has an address on the web, and a place in its author's repository.
import type { Attempt } from '../account.js';

export const WEB_HOST = 'bsky.app';
export const POSTS = 'app.bsky.feed.post';

export type Place = Record<'repo' | 'collection' | 'rkey', string>;

export function profileUrl(did: string): string {
  return `https://${WEB_HOST}/profile/${did}`;
}

export function postUrl({ repo, rkey }: Place): string {
  return `${profileUrl(repo)}/post/${rkey}`;
}

/** The place of a post, from its web address or its `at://` URI. `repo` is a DID or a handle. */
export function placeOf(url: string): Place | undefined {
  const [, repo, rkey] =
    /^https:\/\/bsky\.app\/profile\/([^/]+)\/post\/([\w.:~-]+)/.exec(url) ??
    /^at:\/\/([^/]+)\/app\.bsky\.feed\.post\/([\w.:~-]+)$/.exec(url) ??
    [];
  return repo && rkey ? { repo: repo.replace(/%3A/gi, ':'), collection: POSTS, rkey } : undefined;
}

/** A TID: microseconds and ten more bits, in a base 32 that sorts. The note's key supplies what the clock lacks. */
export function recordKey({ firstTriedAt, key }: Attempt): string {
  const number = BigInt(firstTriedAt) * 1_024_000n + (BigInt(`0x${key}`) % 1_024_000n);
  return number
    .toString(32)
    .padStart(13, '0')
    .replace(/./g, (digit) => '234567abcdefghijklmnopqrstuvwxyz'.charAt(parseInt(digit, 32)));
}
