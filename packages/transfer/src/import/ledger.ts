import type { SiteChoices } from '#config';
import type { Profile } from '#core/profile';
import type { RecordStore } from '#core/records';
import type { FieldHashes, Fields } from './note-fields.js';

export const LEDGER_COLLECTION = 'imports';

/** What an import did to one note. */
export interface LedgerEntry {
  origin: string;
  /** Its file within the source. */
  file?: string;
  /** The fields as the source had them. A field that differs from this has been edited here. */
  hashes: FieldHashes;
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
  #pageCount = 0;
  #page: LedgerPage;

  private constructor(
    private readonly store: RecordStore<LedgerPage>,
    private readonly source: string,
    private readonly run: number,
  ) {
    this.#page = { source, notes: [], mediaIds: [] };
  }

  /** For a new run. */
  static async open(store: RecordStore<LedgerPage>, source: string, now: number): Promise<Ledger> {
    const pages = await store.list();
    const ledger = new Ledger(store, source, Math.max(now, runOf(pages.at(-1)?.[0] ?? '0') + 1));
    for (const [, page] of pages) {
      for (const { origin, file, hashes, fingerprint } of page.notes) {
        const entry = { origin, file, hashes, source: page.source };
        ledger.#byOrigin.set(origin, entry);
        if (!file || page.source !== source) continue;
        ledger.#byFile.set(file, entry);
        if (fingerprint) ledger.#byFingerprint.set(fingerprint, entry);
      }
    }
    return ledger;
  }

  /** The page that is being written. */
  get page(): LedgerPage {
    return this.#page;
  }

  hashesAt(origin: string): FieldHashes | undefined {
    return this.#byOrigin.get(origin)?.hashes;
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
    if (page.notes.length + page.mediaIds.length === 0 && !page.profile && !page.settings) return;
    this.#page = { source: this.source, notes: [], mediaIds: [] };
    this.#pageCount++;
    await this.store.put(
      `${String(this.run).padStart(15, '0')}/${String(this.#pageCount).padStart(6, '0')}`,
      page,
    );
  }
}

export function runOf(key: string): number {
  return parseInt(key);
}
