import { sha256 } from '#core/crypto';
import { hasCode, invalid, messageOf } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { MediaService } from '#core/media';
import { MemoryNoteStore, NoteService, originKey, slugKey, titleOf, type NoteStore } from '#core/notes';
import type { ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Candidate, Imported } from './candidate.js';
import { withLocalFiles } from './local-files.js';

export interface ImportTarget {
  notes: NoteService;
  store: NoteStore;
  media: MediaService;
  profile: ProfileService;
  urls: SiteUrls;
  timeZone: string;
}

export interface Tally {
  added: number;
  known: number;
  failed: number;
}

export interface ImportOptions {
  dryRun?: boolean;
  /** Hears of each failure and warning. */
  warn: (message: string) => void;
  progress: (tally: Tally) => void;
}

// Notes that are written together share their flushes to disk.
const AT_ONCE = 100;

export class Importer {
  readonly #tally: Tally = { added: 0, known: 0, failed: 0 };

  constructor(
    private readonly target: ImportTarget,
    private readonly options: ImportOptions,
  ) {}

  /** Only trouble with the site's own storage stops it. */
  async run(source: string, candidates: AsyncIterable<Candidate>): Promise<Tally> {
    const batch: Candidate[] = [];
    try {
      for await (const candidate of candidates)
        if (batch.push(candidate) === AT_ONCE) await this.#take(batch.splice(0));
    } catch (error) {
      this.#fail(source, error);
    }
    await this.#take(batch);
    return this.#tally;
  }

  async #take(batch: Candidate[]): Promise<void> {
    const outcomes = await Promise.allSettled(batch.map((candidate) => this.#import(candidate)));
    outcomes.forEach(
      (outcome, i) => outcome.status === 'rejected' && this.#fail(batch[i]!.name, outcome.reason),
    );
    this.options.progress(this.#tally);
  }

  async #import(candidate: Candidate): Promise<void> {
    const { media, profile, urls, timeZone } = this.target;
    const { dryRun, warn } = this.options;
    const store = (path: string, name?: string): Promise<string> =>
      media.add([{ path, name }], undefined, ([file]) => urls.media(file!));
    if ('profile' in candidate) return void (dryRun || (await profile.fillIn(candidate.profile)));
    if ('mediaPath' in candidate) return void (dryRun || (await store(candidate.mediaPath, candidate.name)));

    const imported = await candidate.read();
    if (Buffer.byteLength(imported.input.content ?? '') > LIMITS.bodyBytes)
      throw invalid(`The text is larger than ${LIMITS.bodyBytes / MiB} MiB.`);
    if (await this.#isKnown(imported)) return void this.#tally.known++;
    const input = await withLocalFiles(imported, dryRun ? async (path) => path : store, (message) =>
      warn(`${candidate.name}: ${message}`),
    );
    // A dry run goes through the same checks, into a store that is thrown away.
    const notes = dryRun
      ? new NoteService({ store: new MemoryNoteStore(), clock: Date.now, timeZone })
      : this.target.notes;
    try {
      await notes.create(input, { ...imported.provenance, quiet: true });
      this.#tally.added++;
    } catch (error) {
      if (!hasCode(error, 'conflict')) throw error;
      this.#tally.known++;
    }
  }

  /** Imported before, or the very note that the source was made from. */
  async #isKnown({ input, provenance }: Imported): Promise<boolean> {
    const { store } = this.target;
    if (provenance.origin && (await store.findByKey(originKey(provenance.origin)))) return true;
    const namesake = /^[a-z0-9-]+$/.test(input.slug ?? '')
      ? await store.findByKey(slugKey(input.slug!))
      : undefined;
    const isSameText =
      namesake?.contentHash === sha256(input.content ?? '') &&
      titleOf(namesake) === titleOf({ properties: input.properties ?? {} });
    return isSameText && namesake.published === input.published;
  }

  #fail(name: string, error: unknown): void {
    if (hasCode(error, 'temporarily_unavailable')) throw error;
    this.#tally.failed++;
    this.options.warn(`${name}: ${messageOf(error)}`);
  }
}
