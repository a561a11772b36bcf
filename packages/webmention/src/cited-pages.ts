import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { WorkerPool } from '#workers';
import { LRUCache } from 'lru-cache';
import { citationOf, fetchCitedPage, type Citation } from './citation.js';

/** Reads a page while the owner writes a response to it. Nothing is stored, since the post may never be published. */
export class CitedPages {
  readonly #recent = new LRUCache<string, Promise<Citation | undefined>>({ max: 50, ttl: 10 * MINUTE });

  constructor(
    private readonly http: HttpClient,
    private readonly workers: WorkerPool,
  ) {}

  /** Gives `undefined` if the page cannot be read, or not in time. A slow one is read on, for the next call. */
  read(url: string, waitMs: number): Promise<Citation | undefined> {
    const reading = this.#recent.get(url) ?? this.#readAndKeep(url);
    return Promise.race([reading, sleep(waitMs, undefined, { ref: false })]);
  }

  async #readAndKeep(url: string): Promise<Citation | undefined> {
    const reading = this.#fetch(url).catch(() => undefined);
    this.#recent.set(url, reading);
    const citation = await reading;
    if (!citation) this.#recent.delete(url);
    return citation;
  }

  async #fetch(url: string): Promise<Citation | undefined> {
    return citationOf(await fetchCitedPage(this.http, url), url, { http: this.http, workers: this.workers });
  }
}
