import { SECOND } from '#core/clock';
import type { HttpResponse } from '#core/http-client';
import type { Lane } from '#workers';

/** The time and memory that reading a page may take. */
export const PAGE_LIMITS: Lane = { timeLimitMs: 5 * SECOND, memoryLimitMiB: 320 };

/** As much of a response as its reader needs, in a form that can be sent to a worker. */
export interface FetchedPage {
  url: string;
  headers: [name: string, value: string][];
  body: Uint8Array;
}

export function toFetchedPage({ url, headers, body }: HttpResponse): FetchedPage {
  return { url, body, headers: ['content-type', 'link'].map((name) => [name, headers.get(name) ?? '']) };
}
