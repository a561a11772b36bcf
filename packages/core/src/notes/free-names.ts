import type { Clock } from '#core/clock';
import { aliasKey } from './aliases.js';
import { fileKey, originKey, slugKey } from './note-index.js';
import type { NoteStore } from './note-store.js';
import type { Note } from './note.js';
import { isReserved, withSuffix } from './slug.js';

const BURST_MS = 100;
const MAX_ID = 1e9;

/** Finds ids, slugs and aliases that no other note has. The store has the last word, since others write too. */
export class FreeNames {
  #lastId = 0;
  #lastIdReadAt = -Infinity;

  constructor(
    private readonly store: NoteStore,
    private readonly clock: Clock,
  ) {}

  /** The changed note at an address that it may have, and with the one that it leaves as a redirect. */
  async withFreeAddress(before: Note, next: Note): Promise<Note> {
    const result = { ...next };
    if (before.page && !next.page && before.status === 'published') {
      const paths = [...before.formerSlugs, before.slug].map((slug) => `/${slug}`);
      const free = await this.untaken(paths, aliasKey);
      if (free) result.aliases = [...(next.aliases ?? []), ...free];
    }
    const becomesPage = next.page && !before.page;
    if (next.slug !== before.slug || becomesPage) result.slug = await this.slug(next.slug, next);
    if (result.slug !== before.slug) result.formerSlugs = [...new Set([...next.formerSlugs, before.slug])];
    return result;
  }

  async slug(slug: string, note: Note): Promise<string> {
    const holder = await this.store.findByKey(slugKey(slug));
    return isReserved(slug, note) || (holder && holder.id !== note.id) ? withSuffix(slug) : slug;
  }

  async id(wanted: number | undefined, hasLostRace: boolean): Promise<number> {
    const isFree =
      wanted !== undefined &&
      Number.isInteger(wanted) &&
      wanted > 0 &&
      wanted < MAX_ID &&
      !(await this.store.get(wanted));
    if (isFree) return wanted;
    // In a burst, counting on is enough: the store refuses an id that another process has taken.
    if (hasLostRace || Math.abs(this.clock() - this.#lastIdReadAt) > BURST_MS) {
      const stored = await this.store.lastId();
      this.#lastId = Math.max(this.#lastId, stored);
      this.#lastIdReadAt = this.clock();
    }
    this.#lastId++;
    return this.#lastId;
  }

  /** Those of these names that no note has. `undefined` if none is left. */
  async untaken(names: string[] = [], keyOf: (name: string) => string): Promise<string[] | undefined> {
    const holders = await Promise.all(names.map((name) => this.store.findByKey(keyOf(name))));
    const free = names.filter((_, i) => !holders[i]);
    return free.length > 0 ? free : undefined;
  }

  /** Whether another note has the same origin or the same file. */
  async isDuplicate({ origin, file, deleted }: Note): Promise<boolean> {
    const keys = [origin && originKey(origin), file && fileKey(deleted ? 'trash' : 'notes', file.path)];
    return (await Promise.all(keys.map(async (key) => key && this.store.findByKey(key)))).some(Boolean);
  }
}
