import { hasCode } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { pageSlugIn, responseTargets, targetOf, type Note } from '#core/notes';
import { httpUrl, valuesOf } from '#core/properties';
import { Notifier, type ReferenceFinder } from '#core/publishing';
import { checkAvailable, checkSuccess, type JobQueue } from '#core/queue';
import type { Records } from '#core/records';
import type { SiteUrls } from '#core/site-urls';
import { toFetchedPage } from '#outbound';
import type { WorkerPool } from '#workers';
import { FIND_ENDPOINT } from './page-tasks.js';

export const WEBMENTION_LEDGER = 'sent-mentions';

interface Pair {
  source: string;
  target: string;
}

interface SenderParts {
  records: Records;
  urls: SiteUrls;
  queue: JobQueue;
  http: HttpClient;
  workers: WorkerPool;
  renderer: ReferenceFinder;
}

/** Sends Webmentions to the pages that a public note links to, from the queue. */
export class WebmentionSender {
  readonly channel: Notifier<Pair>;

  constructor(private readonly parts: SenderParts) {
    const { queue, records } = parts;
    const enqueue = queue.define<Pair & { noteId?: number }>('send', {
      key: ({ source, target }) => `${source} ${target}`,
      run: ({ noteId, ...pair }) => this.#send(pair, noteId),
      isOutgoing: true,
    });
    const notify = (pair: Pair, noteId?: number): Promise<void> =>
      enqueue(`Send a Webmention from ${pair.source} to ${pair.target}`, { ...pair, noteId });
    queue.defineBatch<Pair>('sends', notify);
    this.channel = new Notifier({
      name: 'webmention',
      audience: 'the pages that it links to',
      ledger: records(WEBMENTION_LEDGER),
      noticesOf: (note) => this.#pairsOf(note),
      notify,
    });
  }

  async #pairsOf(note: Note): Promise<Pair[]> {
    const { urls, renderer } = this.parts;
    const { links } = await renderer.referencesOf(note);
    const source = urls.note(note);
    const isWanted = (url: string): boolean => {
      const path = urls.pathOf(url);
      // Of this site's own addresses, only those of other notes take them.
      return path === undefined || ![undefined, note.slug].includes(urls.slugOf(url) ?? pageSlugIn(path));
    };
    return [...responseTargets(note), ...peopleTaggedIn(note), ...links]
      .filter(isWanted)
      .map((target) => ({ source, target }));
  }

  async #send(pair: Pair, noteId?: number): Promise<void> {
    const { http, workers, urls } = this.parts;
    const url = await discoverEndpoint(http, workers, pair.target);
    if (!url) return;
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const body = new URLSearchParams({ ...pair }).toString();
    const post = (to: string): Promise<HttpResponse> =>
      http.request({ url: to, chosenBy: 'stranger', method: 'POST', headers, body });
    const answer = await post(url);
    const moved =
      [301, 307, 308].includes(answer.status) && httpUrl(answer.headers.get('location') ?? '', url);
    checkSuccess(moved ? await post(moved) : answer);
    if (noteId && urls.pathOf(pair.target) === undefined) await this.channel.markDelivered(noteId);
  }
}

/** The addresses among a note's tags, whether plain or in an h-card. */
function peopleTaggedIn({ properties }: Note): string[] {
  return valuesOf(properties, 'category').flatMap((value) => targetOf(value) ?? []);
}

async function discoverEndpoint(
  http: HttpClient,
  workers: WorkerPool,
  url: string,
): Promise<string | undefined> {
  const request = { url, chosenBy: 'stranger', headers: { accept: 'text/html, */*;q=0.5' } } as const;
  // A large file can only name its endpoint in a header.
  const page = await http.request(request).catch((error: unknown) => {
    if (!hasCode(error, 'too_large')) throw error;
    return http.request({ ...request, method: 'HEAD' });
  });
  if (checkAvailable(page).status >= 300) return undefined;
  return workers.run(FIND_ENDPOINT, toFetchedPage(page));
}
