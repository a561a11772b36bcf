// What is read from other sites' pages. This module is loaded only in workers, through `page-tasks.ts`.
import { httpUrl } from '#core/properties';
import type { Post } from '#core/responses';
import type { FetchedPage } from '#outbound';
import { findLinks, parsePage } from '#outbound/parsing';
import { authorOnPage } from './authorship.js';
import { linksTo } from './links-to.js';
import { readPost, type FoundPost } from './read-post.js';

// Servers refuse longer ones.
const MAX_ENDPOINT_LENGTH = 8000;

/** The post that mentions `target`, or undefined if the page does not link to it. */
export function readSource(fetched: FetchedPage, source: string, target: string): FoundPost | undefined {
  const page = parsePage(fetched);
  return linksTo(page, target) ? readPost(page, target, source) : undefined;
}

/** The post at `url`, which a note responds to. */
export function readCitedPost(fetched: FetchedPage, url: string): FoundPost {
  return readPost(parsePage(fetched), '', url);
}

export function readAuthor(fetched: FetchedPage, url: string): Post['author'] | undefined {
  return authorOnPage(parsePage(fetched), url);
}

export function findEndpoint(fetched: FetchedPage): string | undefined {
  return findLinks(parsePage(fetched)).find(
    ({ rel, url }) => rel === 'webmention' && url.length <= MAX_ENDPOINT_LENGTH && httpUrl(url),
  )?.url;
}
