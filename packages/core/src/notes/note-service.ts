import { isDeepStrictEqual } from 'node:util';
import { systemClock, type Clock } from '#core/clock';
import { hasCode, invalid, StarPunkError } from '#core/errors';
import type { Log } from '#core/log';
import { valuesOf, withValues } from '#core/properties';
import { formatTime } from '#core/time';
import { aliasKey } from './aliases.js';
import { keepHidden } from './exposure.js';
import { FreeNames } from './free-names.js';
import { namingWordsOf } from './headline.js';
import { distinctVersions, isSameNote, type NoteVersion } from './note-history.js';
import { slugKey } from './note-index.js';
import { applyInput, newNote, type NoteInput } from './note-input.js';
import { NoteReader } from './note-reader.js';
import { stateOf } from './note-state.js';
import type { NoteStore } from './note-store.js';
import type { Note, NoteFile } from './note.js';
import { derivedSlug, isReserved } from './slug.js';
import { tagsOf, withTagReplaced, type Tag } from './tags.js';
import { isOpen, type Viewer } from './visibility.js';
import { withWish, type WishMaker } from './wish.js';

/** A created note has no `before`, and a purged one no `after`. */
export interface NoteChange {
  before?: Note;
  after?: Note;
  /** The note is not news, as in an import: tell no other site. */
  quiet?: boolean;
}

/** Where a new note comes from. An id or address that is taken is passed over. */
export interface Provenance extends Partial<
  Pick<Note, 'id' | 'clientId' | 'formerSlugs' | 'aliases' | 'origin' | 'deleted' | 'undated' | 'file'>
> {
  quiet?: boolean;
}

interface UpdateOptions {
  ifVersion?: number;
  file?: NoteFile;
  quiet?: boolean;
  /** The note's slug becomes its id in feeds. Only for a note that has never been public. */
  newFeedId?: boolean;
  /** A draft gives up its date, so that publishing dates it anew. */
  undated?: boolean;
}

export type NoteListener = (change: NoteChange) => void | Promise<void>;

export interface NoteServiceOptions {
  store: NoteStore;
  /** `Date.now` by default. */
  clock?: Clock;
  /** An IANA name; UTC by default. */
  timeZone?: string;
  /** Hears of listeners that fail. */
  log?: Log;
  /** @internal */
  makeWish?: WishMaker;
}

// A lost race means that another writer got through, so only a broken store uses these up.
const MAX_ATTEMPTS = 200;

/** The one way to write notes. */
export class NoteService {
  readonly #store: NoteStore;
  readonly #clock: Clock;
  /** Its time zone is read at each write, since the owner can change it. */
  readonly #options: NoteServiceOptions;
  readonly #log?: Log;
  readonly #listeners = new Set<NoteListener>();
  readonly #turns = new Map<number, Promise<unknown>>();
  readonly #names: FreeNames;

  constructor(options: NoteServiceOptions) {
    const { store, clock = systemClock, log } = options;
    this.#store = store;
    this.#clock = clock;
    this.#options = options;
    this.#log = log;
    this.#names = new FreeNames(store, clock);
  }

  /** The notes as this viewer may see them. */
  as(viewer: Viewer): NoteReader {
    return new NoteReader(this.#store, this.#clock, viewer);
  }

  /**
   * Calls the listener after each durable write, and returns a function that stops it. The write waits for
   * its listeners, but does not fail with them.
   */
  onChange(listener: NoteListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Rejects with the code `conflict` if another note has the same origin or file. */
  async create(input: NoteInput, { quiet, id: wantedId, ...provenance }: Provenance = {}): Promise<Note> {
    const note = newNote(input, provenance, this.#now(), this.#timeZone);
    const derived = derivedSlug(namingWordsOf(note) ?? '', note.published);
    const wanted = note.slug || derived;
    // The editor renames a draft whose slug looks derived, unless it has former slugs. So a chosen one lists itself.
    const isFirstHand = !quiet && !provenance.file && !provenance.formerSlugs;
    const listsItself = isFirstHand && note.status === 'draft' && note.slug.startsWith(derived);
    for (let attempt = 1; ; attempt++) {
      const [slug, id, formerSlugs, aliases] = await Promise.all([
        // Most slugs are free, and the store refuses one that is not.
        attempt === 1 && !isReserved(wanted, note) ? wanted : this.#names.slug(wanted, note),
        this.#names.id(wantedId, attempt > 1),
        this.#names.untaken(provenance.formerSlugs, slugKey),
        this.#names.untaken(provenance.aliases, aliasKey),
      ]);
      try {
        const made = { ...note, id, slug, formerSlugs: formerSlugs ?? [], aliases };
        const after = await this.#save(undefined, listsItself ? withSlugAsFeedId(made) : made, quiet);
        await this.#announce({ after, quiet });
        return after;
      } catch (error) {
        if (!mayRetry(error, attempt) || (await this.#names.isDuplicate(note))) throw error;
      }
    }
  }

  /**
   * Given a function, applies its result to the very note that it was shown, so that concurrent updates
   * never lose each other; it may run more than once. With `ifVersion`, rejects with the code `conflict`
   * when the note has moved on. `file` is the file that the input was read from, and a `quiet` change is
   * not news.
   */
  update(
    id: number,
    input: NoteInput | ((note: Note) => NoteInput),
    { ifVersion, file, quiet, newFeedId, undated }: UpdateOptions = {},
  ): Promise<Note> {
    return this.#change(
      id,
      async (note) => {
        if (note.deleted && !file) throw invalid('This post is deleted. Restore it first.');
        checkVersion(note, ifVersion);
        const now = this.#now();
        const wishes = typeof input === 'function' ? input(note) : input;
        const next = applyInput(note, wishes, now, this.#timeZone);
        if (undated && next.status === 'draft') next.undated = true;
        const finish = (changed: Note): Note => (newFeedId ? withSlugAsFeedId(changed) : changed);
        if (isDeepStrictEqual(asJson(finish(next)), asJson(note))) return file ? { ...note, file } : note;
        if (file) next.file = file;
        if (differsOnlyInPin(note, next)) return next;
        // What nobody could read yet has not been updated in a reader's eyes.
        if (!quiet && next.updated === note.updated) {
          if (stateOf(next, this.#clock()) === 'scheduled') next.updated = undefined;
          else if (isOpen(note, this.#clock())) next.updated = now;
        }
        return finish(await this.#names.withFreeAddress(note, next));
      },
      quiet,
    );
  }

  /** Puts another tag in the place of one, also in a deleted note. That is no update of the note, and no news. */
  replaceTag(id: number, oldKey: string, tag: Tag): Promise<Note> {
    const replace = async (note: Note): Promise<Note> => {
      if (!tagsOf(note).some(({ key }) => key === oldKey)) return note;
      const properties = withTagReplaced(note.properties, oldKey, tag);
      return isDeepStrictEqual(properties, note.properties) ? note : { ...note, properties };
    };
    return this.#change(id, replace, true);
  }

  /** Makes further addresses of an earlier site lead to a note. Those that another note has are passed over. */
  addAliases(id: number, aliases: string[]): Promise<Note> {
    const add = async (note: Note): Promise<Note> => {
      const free = await this.#names.untaken(aliases, aliasKey);
      return free ? { ...note, aliases: [...(note.aliases ?? []), ...free] } : note;
    };
    return this.#change(id, add, true);
  }

  /** Moves a note to the trash, from where `restore` brings it back. */
  delete(id: number, { ifVersion, quiet }: { ifVersion?: number; quiet?: boolean } = {}): Promise<Note> {
    const moveToTrash = async (note: Note): Promise<Note> => {
      checkVersion(note, ifVersion);
      return note.deleted ? note : { ...note, deleted: this.#now() };
    };
    return this.#change(id, moveToTrash, quiet);
  }

  restore(id: number): Promise<Note> {
    return this.#change(id, async (note) => (note.deleted ? { ...note, deleted: undefined } : note));
  }

  /** The earlier versions of a note, oldest first. A store without a history has none. */
  async history(id: number): Promise<NoteVersion[]> {
    const current = await this.as('owner').get(id);
    return distinctVersions((await this.#store.noteHistory?.list(id)) ?? [], current);
  }

  /**
   * Brings back the text, properties and date of an earlier version, as a new version. The note keeps its slug,
   * its status and its visibility, and its links to copies on other sites.
   */
  revert(id: number, { note: old }: NoteVersion): Promise<Note> {
    return this.update(id, (note) => {
      const syndication = valuesOf(note.properties, 'syndication');
      const restored = {
        content: old.content,
        format: old.format,
        lineBreaks: old.lineBreaks !== false,
        type: old.type,
        published: old.undated ? undefined : old.published,
        properties: withValues(old.properties, { syndication }),
      };
      return keepHidden(restored, note, this.#clock());
    });
  }

  /** Removes a deleted note for good, with its history. */
  async purge(id: number, { quiet }: { quiet?: boolean } = {}): Promise<void> {
    const before = await this.#inTurn(id, async () => {
      const note = await this.as('owner').get(id);
      if (!note.deleted) throw invalid('Only a post in the trash can be deleted for good.');
      await this.#store.purge(id);
      return note;
    });
    await this.#announce(quiet ? { before, quiet } : { before });
  }

  async #change(id: number, change: (note: Note) => Promise<Note>, quiet?: boolean): Promise<Note> {
    const { before, after } = await this.#inTurn(id, async () => {
      for (let attempt = 1; ; attempt++) {
        const before = await this.as('owner').get(id);
        const next = await change(before);
        if (next === before) return { before, after: before };
        try {
          const isQuiet = differsOnlyInPin(before, next) || quiet;
          return {
            before,
            after: await this.#save(before, { ...next, version: before.version + 1 }, isQuiet),
          };
        } catch (error) {
          if (!mayRetry(error, attempt)) throw error;
        }
      }
    });
    if (after === before) return after;
    await this.#announce({ before, after, quiet: differsOnlyInPin(before, after) || quiet });
    return after;
  }

  async #save(before: Note | undefined, after: Note, quiet?: boolean): Promise<Note> {
    return this.#store.save(await withWish(before, after, quiet ? undefined : this.#options.makeWish));
  }

  /** Writes to one note wait for each other here, so that only other processes can race with them. */
  async #inTurn<T>(id: number, write: () => Promise<T>): Promise<T> {
    const turn = (this.#turns.get(id) ?? Promise.resolve()).then(write, write);
    this.#turns.set(id, turn);
    try {
      return await turn;
    } finally {
      if (this.#turns.get(id) === turn) this.#turns.delete(id);
    }
  }

  async #announce(change: NoteChange): Promise<void> {
    await Promise.all(
      [...this.#listeners].map(async (listener) => {
        try {
          await listener(change);
        } catch (err) {
          this.#log?.error({ err }, 'A listener to note changes failed');
        }
      }),
    );
  }

  get #timeZone(): string {
    return this.#options.timeZone ?? 'UTC';
  }

  #now(): string {
    return formatTime(this.#clock(), this.#timeZone);
  }
}

export function checkVersion(note: Note, expected = note.version): void {
  if (expected !== note.version) {
    throw new StarPunkError('conflict', 'This post was changed elsewhere in the meantime.');
  }
}

/** Pinning changes the home page and not the post, so it is no update and no news. */
function differsOnlyInPin(before: Note, after: Note): boolean {
  return before.pinned !== after.pinned && isSameNote(before, { ...after, pinned: before.pinned });
}

function withSlugAsFeedId(note: Note): Note {
  return { ...note, formerSlugs: [...new Set([note.slug, ...note.formerSlugs])] };
}

function mayRetry(error: unknown, attempt: number): boolean {
  return hasCode(error, 'conflict') && attempt < MAX_ATTEMPTS;
}

function asJson(note: Note): unknown {
  return JSON.parse(JSON.stringify(note));
}
