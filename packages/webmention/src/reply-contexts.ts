import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { responseTargets, type Note, type NoteChange } from '#core/notes';
import { checkAvailable, type Enqueue, type JobQueue } from '#core/queue';
import type { RecordStore } from '#core/records';
import type { WorkerPool } from '#workers';
import { citationOf, fetchCitedPage, type Citation } from './citation.js';

const MAX_TARGETS = 10;

/** Fetches and keeps a short citation of each page that a note replies to, likes or otherwise responds to. */
export class ReplyContexts {
  readonly #enqueue: Enqueue<string[]>;

  constructor(
    private readonly store: RecordStore<Citation>,
    queue: JobQueue,
    http: HttpClient,
    workers: WorkerPool,
  ) {
    const cite = async (url: string): Promise<void> => {
      // What is too large is a file rather than a page, and has nothing to cite.
      const page = await fetchCitedPage(http, url).then(checkAvailable, (error: unknown) =>
        hasCode(error, 'too_large') ? undefined : Promise.reject(error as Error),
      );
      if (page?.status === 410) await store.delete(sha256(url));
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
    const urls = responseTargets(after).slice(0, MAX_TARGETS);
    if (urls.length > 0) await this.#enqueue(`Read what post ${after.id} points at`, urls);
  }

  /** The citations for these notes by URL, as far as their targets have been read. */
  async of(notes: Note[]): Promise<Map<string, Citation>> {
    const found = await this.store.getMany(
      notes.flatMap((note) => responseTargets(note).slice(0, MAX_TARGETS)).map(sha256),
    );
    return new Map(found.map((citation) => [citation.url, citation]));
  }
}
