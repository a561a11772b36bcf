import { sha256 } from '#core/crypto';
import { hasCode, invalid, messageOf } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { MediaService } from '#core/media';
import {
  MemoryNoteStore,
  NoteService,
  originKey,
  slugKey,
  titleOf,
  type NoteStore,
  type TagService,
} from '#core/notes';
import type { ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Candidate, Imported } from './candidate.js';
import { withLocalFiles } from './local-files.js';

interface ImportTarget {
  notes: NoteService;
  store: NoteStore;
  media: MediaService;
  profile: ProfileService;
  savedSettings: { get(): Promise<object | undefined>; save(choices: object): Promise<void> };
  tags: TagService;
  urls: SiteUrls;
  timeZone: string;
}

export interface Tally {
  added: number;
  known: number;
  failed: number;
}

interface ImportOptions {
  dryRun?: boolean;
  /** Hears of each failure and warning. */
  warn: (message: string) => void;
  progress: (tally: Tally) => void;
}

// Notes that are written together share their flushes to disk.
const AT_ONCE = 100;

/** Adds the notes, media and profile of a source to the site, and skips the notes that are there already. */
export class Importer {
  readonly #tally: Tally = { added: 0, known: 0, failed: 0 };

  constructor(
    private readonly target: ImportTarget,
    private readonly options: ImportOptions,
  ) {}

  /** Imports everything, and counts the outcomes. Only trouble with the site's own storage stops it. */
  async run(source: string, candidates: AsyncIterable<Candidate>): Promise<Tally> {
    const batch: Candidate[] = [];
    try {
      for await (const candidate of candidates) {
        batch.push(candidate);
        if (batch.length === AT_ONCE) await this.#importBatch(batch.splice(0));
      }
    } catch (error) {
      this.#fail(source, error);
    }
    await this.#importBatch(batch);
    return this.#tally;
  }

  async #importBatch(batch: Candidate[]): Promise<void> {
    const outcomes = await Promise.allSettled(batch.map((candidate) => this.#import(candidate)));
    for (const [i, { name }] of batch.entries()) {
      const outcome = outcomes[i];
      if (outcome?.status === 'rejected') this.#fail(name, outcome.reason);
    }
    this.options.progress(this.#tally);
  }

  async #import(candidate: Candidate): Promise<void> {
    const { media, profile, urls, timeZone } = this.target;
    const { dryRun, warn } = this.options;
    const store = async (path: string, name?: string): Promise<string> =>
      urls.media(await media.addOne({ path, name }));
    if ('profile' in candidate) {
      if (!dryRun) await profile.fillIn(candidate.profile);
      return;
    }
    if ('settings' in candidate) {
      if (!dryRun) await this.#fillInSettings(candidate.settings);
      return;
    }
    if ('tagRedirect' in candidate) {
      if (!dryRun) await this.target.tags.importRedirect(candidate.tagRedirect);
      return;
    }
    if ('mediaPath' in candidate) {
      if (!dryRun) await store(candidate.mediaPath, candidate.name);
      return;
    }

    const imported = await candidate.read();
    if (Buffer.byteLength(imported.input.content ?? '') > LIMITS.bodyBytes) {
      throw invalid(`The text is larger than ${LIMITS.bodyBytes / MiB} MiB.`);
    }
    if (await this.#isKnown(imported)) {
      this.#tally.known++;
      return;
    }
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

  /** Takes the settings that the owner has not chosen here. Not rel=me links, since those can let somebody sign in. */
  async #fillInSettings(exported: object): Promise<void> {
    const { savedSettings } = this.target;
    const chosen = Object.keys((await savedSettings.get()) ?? {});
    const open = Object.entries(exported).filter(([name]) => name !== 'profiles' && !chosen.includes(name));
    if (open.length > 0) await savedSettings.save(Object.fromEntries(open));
  }

  /** Whether a note was imported before, or is the very note that the source was made from. */
  async #isKnown({ input, provenance }: Imported): Promise<boolean> {
    const { store } = this.target;
    if (provenance.origin && (await store.findByKey(originKey(provenance.origin)))) return true;
    const slug = input.slug ?? '';
    const sameSlug = /^[a-z0-9-]+$/.test(slug) ? await store.findByKey(slugKey(slug)) : undefined;
    const isSameText =
      sameSlug?.contentHash === sha256(input.content ?? '') &&
      titleOf(sameSlug) === titleOf({ properties: input.properties ?? {} });
    return isSameText && sameSlug.published === input.published;
  }

  #fail(name: string, error: unknown): void {
    if (hasCode(error, 'temporarily_unavailable')) throw error;
    this.#tally.failed++;
    this.options.warn(`${name}: ${messageOf(error)}`);
  }
}
