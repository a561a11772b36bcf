import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { pageSlugIn, responseTargets, targetOf, type Note } from '#core/notes';
import { httpUrl, valuesOf } from '#core/properties';
import type { PublishEvent, PublishListener, ReferenceFinder } from '#core/publishing';
import { checkAvailable, checkSuccess, type Enqueue, type JobQueue } from '#core/queue';
import type { SiteUrls } from '#core/site-urls';
import { toFetchedPage } from '#outbound';
import type { WorkerPool } from '#workers';
import { FIND_ENDPOINT } from './page-tasks.js';

interface Pair {
  source: string;
  target: string;
}

/** Sends Webmentions to the pages that a public note links to, from the queue. */
export class WebmentionSender implements PublishListener {
  readonly #enqueueAll: Enqueue<Pair[]>;

  constructor(
    private readonly urls: SiteUrls,
    queue: JobQueue,
    private readonly http: HttpClient,
    private readonly workers: WorkerPool,
    private readonly renderer: ReferenceFinder,
  ) {
    const send = queue.define('send', { key: keyOf, run: (pair) => this.#send(pair) });
    // A publish waits for one write, however many links it has.
    this.#enqueueAll = queue.define('sends', {
      key: (pairs) => sha256(pairs.map(keyOf).join(' ')),
      run: async (pairs) => {
        for (const pair of pairs) await send(`Send a Webmention from ${pair.source} to ${pair.target}`, pair);
      },
    });
  }

  /** Queues a Webmention for each link, the old ones too: a site that is no longer linked finds that out by looking. */
  async onPublishEvent({ before, after }: PublishEvent): Promise<void> {
    const versions = [before, after].filter((version) => version !== undefined);
    const found = await Promise.all(versions.map((version) => this.#pairsOf(version)));
    const pairs = new Map(found.flat().map((pair) => [keyOf(pair), pair]));
    const note = after ?? before;
    if (!note || pairs.size === 0) return;
    const title = `Send the Webmentions of post ${note.id}, version ${note.version}${after ? '' : ', now gone'}`;
    await this.#enqueueAll(title, [...pairs.values()]);
  }

  async #pairsOf(note: Note): Promise<Pair[]> {
    const { urls } = this;
    const { links } = await this.renderer.referencesOf(note);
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

  async #send(pair: Pair): Promise<void> {
    const url = await discoverEndpoint(this.http, this.workers, pair.target);
    if (!url) return;
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const body = new URLSearchParams({ ...pair }).toString();
    const post = (to: string): Promise<HttpResponse> =>
      this.http.request({ url: to, chosenBy: 'stranger', method: 'POST', headers, body });
    const answer = await post(url);
    const moved =
      [301, 307, 308].includes(answer.status) && httpUrl(answer.headers.get('location') ?? '', url);
    checkSuccess(moved ? await post(moved) : answer);
  }
}

/** The addresses among a note's tags, whether plain or in an h-card. */
function peopleTaggedIn({ properties }: Note): string[] {
  return valuesOf(properties, 'category').flatMap((value) => targetOf(value) ?? []);
}

function keyOf({ source, target }: Pair): string {
  return `${source} ${target}`;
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
