import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { responseTargets, type Note, type NoteChange } from '#core/notes';
import { checkAvailable, type Enqueue, type JobQueue } from '#core/queue';
import type { RecordStore } from '#core/records';
import type { WorkerPool } from '#workers';
import { citationOf, fetchCitedPage, type Citation } from './citation.js';
import type { OwnPosts } from './own-posts.js';

const MAX_TARGETS = 10;

/** Fetches and keeps a short citation of each page that a note replies to, likes or otherwise responds to. */
export class ReplyContexts {
  readonly #enqueue: Enqueue<string[]>;

  constructor(
    private readonly store: RecordStore<Citation>,
    private readonly ownPosts: OwnPosts,
    queue: JobQueue,
    http: HttpClient,
    workers: WorkerPool,
  ) {
    const cite = async (url: string): Promise<void> => {
      if (await ownPosts.showsOwnWords(url)) return;
      // What is too large is a file rather than a page, and has nothing to cite.
      const page = await fetchCitedPage(http, url).then(checkAvailable, (error: unknown) =>
        hasCode(error, 'too_large') ? undefined : Promise.reject(error as Error),
      );
      // A short link may lead back here.
      const isOwn = page !== undefined && (await ownPosts.showsOwnWords(page.url));
      if (isOwn || page?.status === 410) return this.#forget(url);
      const citation = page && (await citationOf(page, url, { http, workers }));
      if (citation) await store.put(sha256(url), citation);
    };
    const read = queue.define('cite', { key: (url) => url, run: cite });
    this.#enqueue = queue.define('cites', {
      key: (urls) => sha256(urls.join(' ')),
      run: async (urls) => {
        for (const url of urls) await read(`Read ${url} for a reply context`, url);
      },
    });
  }

  /**
   * Queues the reading of a note's targets. Not for drafts and private notes: the request would show the other site
   * what the owner is looking at.
   */
  async onNoteChange({ after, quiet }: NoteChange): Promise<void> {
    if (!after || quiet || after.deleted || after.status === 'draft' || after.visibility === 'private') {
      return;
    }
    const urls = targetsOf(after).filter((url) => !this.ownPosts.isOwn(url));
    if (urls.length > 0) await this.#enqueue(`Read what post ${after.id} points at`, urls);
  }

  /** The citations for these notes by URL, as far as their targets have been read. */
  async of(notes: Note[]): Promise<Map<string, Citation>> {
    const urls = [...new Set(notes.flatMap(targetsOf))];
    const own = urls.filter((url) => this.ownPosts.isOwn(url));
    const stored = await this.store.getMany(urls.filter((url) => !own.includes(url)).map(sha256));
    const citations = new Map(stored.map((citation) => [citation.url, citation]));
    for (const url of own) {
      const citation = await this.ownPosts.citationOf(url);
      if (citation) citations.set(url, citation);
    }
    return citations;
  }

  /** Removes the copies of the site's own posts that data formats 1 and 2 stored. */
  async forgetOwn(): Promise<void> {
    const copyUrls = await this.ownPosts.copyUrls();
    for (const [, { url, author }] of await this.store.list()) {
      // The author gives away a post that was reached through a short link.
      const isOwn = [url, author.url ?? ''].some((address) => this.ownPosts.isOwn(address));
      if (isOwn || copyUrls.has(url)) await this.#forget(url);
    }
  }

  async #forget(url: string): Promise<void> {
    await this.store.delete(sha256(url));
  }
}

function targetsOf(note: Note): string[] {
  return responseTargets(note).slice(0, MAX_TARGETS);
}
