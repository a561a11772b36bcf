import { invalid } from '#core/errors';
import type { HttpResponse } from '#core/http-client';
import { TryAgain } from '#core/queue';

/** The API's path for the status at a URL of the owner's own server. That URL ends in the status's id. */
export function pathOfStatus(url: string): string {
  return `/api/v1/statuses/${new URL(url).pathname.split('/').at(-1)}`;
}

/** Whether an answer says that a status is gone. A 404 from a proxy, or from another server, says no such thing. */
export function isGone(copy: string, { status, headers, url }: HttpResponse): boolean {
  if (status !== 404) return false;
  const { host } = new URL(url);
  if (!headers.get('content-type')?.includes('json')) {
    throw new TryAgain(`${host} answered 404, but not as Mastodon.`);
  }
  if (new URL(copy).host !== host) throw invalid(`${host} does not have the copy ${copy}.`);
  return true;
}
