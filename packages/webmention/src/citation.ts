import type { HttpClient, HttpResponse } from '#core/http-client';
import { excerpt } from '#core/rendering';
import { toFetchedPage } from '#outbound';
import type { WorkerPool } from '#workers';
import { withAuthor } from './find-author.js';
import { READ_CITED_AUTHOR, READ_CITED_POST } from './page-tasks.js';

export const MAX_EXCERPT_LENGTH = 240;

/** What a note's target is, in a few words. */
export interface Citation {
  url: string;
  title?: string;
  excerpt?: string;
  author: { name: string; url?: string };
}

/** Its address counts as a stranger's: any site can link to the editor with one of its choosing. */
export function fetchCitedPage(http: HttpClient, url: string): Promise<HttpResponse> {
  return http.request({ url, chosenBy: 'stranger', headers: { accept: 'text/html' } });
}

/** Undefined if the page has nothing to cite. */
export async function citationOf(
  page: HttpResponse,
  url: string,
  { http, workers }: { http: HttpClient; workers: WorkerPool },
): Promise<Citation | undefined> {
  if (page.status !== 200) return undefined;
  const found = await workers.run(READ_CITED_POST, toFetchedPage(page), url);
  if (!found.post.title && !found.post.text) return undefined;
  const post = await withAuthor(found, { http, workers }, READ_CITED_AUTHOR);
  const { photo, ...author } = post.author;
  return { url, title: post.title, excerpt: post.text && excerpt(post.text, MAX_EXCERPT_LENGTH), author };
}
