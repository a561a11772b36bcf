import type { SiteChoices } from '#config';
import { Batcher } from '#core/concurrency';
import type { Profile } from '#core/profile';
import type { RecordStore } from '#core/records';
import type { Storage } from '#core/storage';
import type { FieldHashes, Fields } from './note-fields.js';

export const LEDGER_COLLECTION = 'imports';

/** What an import did to one note. */
export interface LedgerEntry {
  origin: string;
  /** Its file within the source. */
  file?: string;
  /** The fields as the source had them. A field that differs from this has been edited here. */
  hashes: FieldHashes;
  /** The import was cut short before it had finished with this note. The note may not exist, and has no hashes yet. */
  isPlanned?: true;
  /** For an update that was cut short: the fields that it was about to give the note. */
  plannedHashes?: FieldHashes;
  /** Its slug when it was added. */
  slug?: string;
  /** A hash of its text and properties in the source, by which it is known after its file has been renamed. */
  fingerprint?: string;
  /** How many responses came with it. */
  responses?: number;
  /** For an update: the fields that it replaced. */
  replaced?: Fields;
}

/** What one batch of an import did. */
export interface LedgerPage {
  source: string;
  /** On a run's page 0, which is there until the run has ended. */
  isUnfinished?: true;
  notes: LedgerEntry[];
  /** The files that the site did not have before. */
  mediaIds: string[];
  /** What was filled in. */
  profile?: Partial<Profile>;
  settings?: SiteChoices;
}

/** Remembers what each import did, so that it can be updated and undone. A key is a run's time and a page's number. */
export class Ledger {
  readonly #byOrigin = new Map<string, LedgerEntry & { source: string }>();
  readonly #byFile = new Map<string, LedgerEntry>();
  readonly #byFingerprint = new Map<string, LedgerEntry>();
  #pageNumber = 1;
  #page: LedgerPage;
  /** Stores the page as it is now. Notes that are added together share one write. */
  readonly #saves = new Batcher<void, void>(async (callers) => {
    await this.store.put(keyOf(this.run, this.#pageNumber), structuredClone(this.#page));
    return callers.map(() => ({ status: 'fulfilled', value: undefined }));
  });

  private constructor(
    private readonly store: RecordStore<LedgerPage>,
    private readonly source: string,
    private readonly run: number,
  ) {
    this.#page = { source, notes: [], mediaIds: [] };
  }

  /** For a new run, or for the rest of the latest one if that was of this source and was cut short. */
  static async open(store: RecordStore<LedgerPage>, source: string, now: number): Promise<Ledger> {
    const pages = await store.list();
    const lastKey = pages.at(-1)?.[0] ?? '0/0';
    const goesOn = pages.some(
      ([key, page]) => page.isUnfinished && page.source === source && runOf(key) === runOf(lastKey),
    );
    const ledger = new Ledger(store, source, goesOn ? runOf(lastKey) : Math.max(now, runOf(lastKey) + 1));
    if (goesOn) ledger.#pageNumber = Number(lastKey.split('/')[1]) + 1;
    for (const [, page] of pages) {
      for (const { origin, file, hashes, fingerprint, isPlanned } of page.notes) {
        const entry = { origin, file, hashes, isPlanned, source: page.source };
        ledger.#byOrigin.set(origin, entry);
        if (!file || page.source !== source) continue;
        ledger.#byFile.set(file, entry);
        if (fingerprint) ledger.#byFingerprint.set(fingerprint, entry);
      }
    }
    return ledger;
  }

  /** Makes this run the latest one before it changes anything, so that an undo cannot take another for it. */
  begin(): Promise<void> {
    return this.store.put(keyOf(this.run, 0), {
      source: this.source,
      isUnfinished: true,
      notes: [],
      mediaIds: [],
    });
  }

  async end(): Promise<void> {
    await this.store.delete(keyOf(this.run, 0));
  }

  /** Stores an entry before its note is written, so that a kill in between leaves nothing unknown. */
  plan(entry: LedgerEntry): Promise<void> {
    this.#page.notes.push(entry);
    return this.#saves.add();
  }

  /** Takes a planned entry back, or puts what was really done in its place. The next write stores that. */
  settle(planned: LedgerEntry, done?: LedgerEntry): void {
    this.#page.notes = this.#page.notes.flatMap((entry) => (entry === planned ? (done ?? []) : entry));
  }

  wasCutShortAt(origin: string): boolean {
    return this.#byOrigin.get(origin)?.isPlanned === true;
  }

  /** The page that is being written. */
  get page(): LedgerPage {
    return this.#page;
  }

  hashesAt(origin: string): FieldHashes | undefined {
    return this.wasCutShortAt(origin) ? undefined : this.#byOrigin.get(origin)?.hashes;
  }

  /** The origin under which this file of the same source was imported. */
  originOfFile(file: string): string | undefined {
    return this.#byFile.get(file)?.origin;
  }

  /** The file of the same source that had this very text. */
  entryWith(fingerprint: string): LedgerEntry | undefined {
    return this.#byFingerprint.get(fingerprint);
  }

  isFromAnotherSource(origin: string): boolean {
    const entry = this.#byOrigin.get(origin);
    return entry !== undefined && entry.source !== this.source;
  }

  /** Stores the page, unless nothing was done, and starts the next. */
  async turnPage(): Promise<void> {
    const page = this.#page;
    if (page.notes.length + page.mediaIds.length === 0 && !page.profile && !page.settings) {
      await this.store.delete(keyOf(this.run, this.#pageNumber));
      return;
    }
    await this.#saves.add();
    this.#page = { source: this.source, notes: [], mediaIds: [] };
    this.#pageNumber++;
  }
}

/** Removes what the ledger has of a purged note: its file's name, its slug, and any text that an update replaced. */
export async function forgetImported({ records }: Storage, origin: string): Promise<void> {
  const store = records<LedgerPage>(LEDGER_COLLECTION);
  const without = (page: LedgerPage): LedgerPage => ({
    ...page,
    notes: page.notes.filter((entry) => entry.origin !== origin),
  });
  for (const [key, { notes }] of await store.list()) {
    if (notes.some((entry) => entry.origin === origin)) {
      await store.update(key, (page) => page && without(page));
    }
  }
}

function keyOf(run: number, pageNumber: number): string {
  return `${String(run).padStart(15, '0')}/${String(pageNumber).padStart(6, '0')}`;
}

export function runOf(key: string): number {
  return parseInt(key);
}
