import type { Clock } from '#core/clock';
import { invalid, quote, StarPunkError } from '#core/errors';
import { aliasKey } from './aliases.js';
import { cursorOf, parseCursor, positionAt } from './cursor.js';
import { findMatches } from './find-matches.js';
import { comparePositions, PAGE_TIME, positionOf, slugKey } from './note-index.js';
import type { NoteFilter, NoteStore, Position } from './note-store.js';
import type { Note, Status } from './note.js';
import type { PostType } from './post-type.js';
import { looksLikeSlug } from './slug.js';
import { tagKey, tagsOf, type Tag } from './tags.js';
import { asSeenBy, listFilter, maySee, seesDeleted, seesHidden, type Viewer } from './visibility.js';

/** Of `tag`, `month`, `postType`, `media` and `pinned`, give one at most. */
export interface Selection {
  /** By default a list has only posts, while a search and `media` find pages too. Pages come after all posts. */
  kind?: 'posts' | 'pages' | 'all';
  /** Only pinned posts. */
  pinned?: true;
  tag?: string;
  /** `YYYY-MM`, in each note's own local time. */
  month?: string;
  postType?: PostType;
  /** The id of a file that the notes use. */
  media?: string;
  status?: Status;
  /** Only notes dated in the future, or only the others. */
  future?: boolean;
  /** The trash instead of the living notes. Visitors find it empty. */
  deleted?: boolean;
}

export interface PageRequest extends Selection {
  /** Any text. The page then holds the notes that match it, best first. */
  search?: string;
  /** 20 by default. */
  limit?: number;
  offset?: number;
  /** A page's `older` cursor. */
  before?: string;
  /** A page's `newer` cursor. */
  after?: string;
}

export interface Page {
  /** Newest first. */
  notes: Note[];
  older?: string;
  newer?: string;
}

export interface MonthCount {
  month: string;
  count: number;
}

/** Reads notes for one viewer, who never gets to know of what is hidden from them. */
export class NoteReader {
  constructor(
    private readonly store: NoteStore,
    private readonly clock: Clock,
    private readonly viewer: Viewer,
  ) {}

  /** By id, for those who see hidden notes: ids can be guessed, which would give unlisted ones away. */
  async get(id: number): Promise<Note> {
    const mayAsk = seesHidden(this.viewer) && Number.isSafeInteger(id);
    return this.#visible(mayAsk ? await this.store.get(id) : undefined);
  }

  /**
   * By its slug or a former one. Rejects with the code `not_found`, or with `gone` for a deleted note, unless the
   * viewer could restore it.
   */
  async find(slug: string): Promise<Note> {
    if (!looksLikeSlug(slug)) return this.#visible(undefined);
    return this.#visible(await this.store.findByKey(slugKey(slug.normalize('NFC'))));
  }

  /** A note to show, by its slug or its id. A deleted one rejects with the code `gone`, whoever asks. */
  async open(slugOrId: string | number): Promise<Note> {
    return notDeleted(await (typeof slugOrId === 'number' ? this.get(slugOrId) : this.find(slugOrId)));
  }

  /** A page by its slug or a former one. It rejects as `find` does, and takes a post for nothing at all. */
  async findPage(slug: string): Promise<Note> {
    const note = looksLikeSlug(slug) ? await this.store.findByKey(slugKey(slug.normalize('NFC'))) : undefined;
    return this.#visible(note?.page ? note : undefined);
  }

  /** By an address that it had on an earlier site. */
  async findByAlias(alias: string): Promise<Note> {
    return this.#visible(await this.store.findByKey(aliasKey(alias)));
  }

  async list({ search, limit = 20, offset, before, after, ...selection }: PageRequest = {}): Promise<Page> {
    if (search !== undefined) return this.#search(search, selection, limit, before ?? after);
    const filter = this.#filter(selection, parseCursor(before), parseCursor(after));
    const found = await this.store.list({ ...filter, limit: limit + 1, offset, oldestFirst: Boolean(after) });
    const notes = after ? found.slice(0, limit).reverse() : found.slice(0, limit);
    const first = notes[0];
    const last = notes.at(-1);
    const more = found.length > limit;
    return {
      notes: notes.filter((note) => this.#isDue(note)).map((note) => asSeenBy(this.viewer, note)),
      older: last && (after || more) ? cursorOf(last) : undefined,
      newer: first && (after ? more : before) ? cursorOf(first) : undefined,
    };
  }

  /** Every note of a selection, newest first, a page at a time. */
  async *all(selection: Selection = {}): AsyncGenerator<Note> {
    let before: string | undefined;
    do {
      const page = await this.list({ ...selection, limit: 200, before });
      yield* page.notes;
      before = page.older;
    } while (before);
  }

  /** The pages, in the order in which they were made. */
  async pages(): Promise<Note[]> {
    const pages = await this.#collect({ kind: 'pages' });
    return pages.reverse();
  }

  /** The pinned posts, newest first. */
  pinned(): Promise<Note[]> {
    return this.#collect({ pinned: true });
  }

  /** The posts before and after a post. A page has none. */
  async neighbours(note: Note): Promise<{ older?: Note; newer?: Note }> {
    if (note.page) return {};
    const position = positionOf(note);
    const [[older], [newer]] = await Promise.all([
      this.store.list({ ...this.#filter({}, position), limit: 1 }),
      this.store.list({ ...this.#filter({}, undefined, position), limit: 1, oldestFirst: true }),
    ]);
    return { older: older && asSeenBy(this.viewer, older), newer: newer && asSeenBy(this.viewer, newer) };
  }

  /** A tag by any spelling, named as it was first spelt. Rejects with the code `not_found`. */
  async tag(spelling: string): Promise<Tag> {
    const [first] = await this.store.list({
      ...this.#filter({ tag: spelling }),
      limit: 1,
      oldestFirst: true,
    });
    const tag = first && tagsOf(first).find(({ key }) => key === tagKey(spelling));
    if (!tag) throw new StarPunkError('not_found', 'No post has this tag.');
    return tag;
  }

  /** Newest first. */
  async months(): Promise<MonthCount[]> {
    const labels = await this.store.labels('month:', this.#filter({ kind: 'all' }));
    return labels
      .map(({ label, count }) => ({ month: label.slice('month:'.length), count }))
      .sort((a, b) => (a.month < b.month ? 1 : -1));
  }

  /** The tags of posts. Those of a page are in no list. */
  async tags({ deleted }: Pick<Selection, 'deleted'> = {}): Promise<(Tag & { count: number })[]> {
    const labels = await this.store.labels('tag:', this.#filter({ kind: 'all', deleted }));
    return labels
      .map(({ label, name, count }) => ({ key: label.slice('tag:'.length), name, count }))
      .sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** The ids of the files that the notes use, deleted notes included. */
  async mediaInUse(): Promise<Set<string>> {
    const labels = await this.store.labels('media:', listFilter(this.viewer, this.clock()));
    return new Set(labels.map(({ label }) => label.slice('media:'.length)));
  }

  /** A ranking has no positions, so its cursors count results. */
  async #search(text: string, selection: Selection, limit: number, cursor = '0'): Promise<Page> {
    if (!/^\d{1,6}$/.test(cursor)) throw invalid(`${quote(cursor)} is not a paging cursor of a search.`);
    const offset = Number(cursor);
    const end = offset + limit;
    const filter = this.#filter({ ...selection, kind: selection.kind ?? 'all' });
    const accepts = (note: Note): boolean => this.#isDue(note);
    const found = await findMatches(this.store, text, { filter, accepts }, end + 1);
    return {
      notes: found.slice(offset, end).map((note) => asSeenBy(this.viewer, note)),
      older: found.length > end ? String(end) : undefined,
      newer: offset > 0 ? String(Math.max(0, offset - limit)) : undefined,
    };
  }

  async #collect(selection: Selection): Promise<Note[]> {
    const notes: Note[] = [];
    for await (const note of this.all(selection)) notes.push(note);
    return notes;
  }

  /** A page is not indexed under its date, so the store cannot hold back one that is scheduled. */
  #isDue(note: Note): boolean {
    return !note.page || maySee(this.viewer, note, this.clock());
  }

  #filter(selection: Selection, olderThan?: Position, newerThan?: Position): NoteFilter {
    const { status, future, deleted = false } = selection;
    const now = positionAt(this.clock());
    if (future === false && (!olderThan || comparePositions(now, olderThan) < 0)) olderThan = now;
    if (future === true && (!newerThan || comparePositions(now, newerThan) > 0)) newerThan = now;
    const ownLabel = labelOf(selection);
    // Of the labels that posts have, a page can only have those of media.
    const kind = selection.kind ?? (ownLabel ? 'all' : 'posts');
    const label = ownLabel ?? (kind === 'pages' ? 'page' : undefined);
    const afterPages = positionAt(PAGE_TIME);
    if (kind === 'posts' && (!newerThan || newerThan.time <= PAGE_TIME)) newerThan = afterPages;
    if (kind === 'pages' && (!olderThan || olderThan.time > PAGE_TIME)) olderThan = afterPages;
    return { ...listFilter(this.viewer, now.time), status, deleted, label, olderThan, newerThan };
  }

  #visible(note: Note | undefined): Note {
    if (!note || !maySee(this.viewer, note, this.clock())) {
      throw new StarPunkError('not_found', 'There is no such post.');
    }
    if (note.deleted && !seesDeleted(this.viewer, note)) throw gone();
    return asSeenBy(this.viewer, note);
  }
}

/** The note, for showing it. Throws with the code `gone` if it is deleted. */
export function notDeleted(note: Note): Note {
  if (note.deleted) throw gone();
  return note;
}

function gone(): StarPunkError {
  return new StarPunkError('gone', 'This post has been deleted.');
}

function labelOf({ tag, month, postType, media, pinned }: Selection): string | undefined {
  if (pinned) return 'pinned';
  if (tag !== undefined) return `tag:${tagKey(tag)}`;
  if (media) return `media:${media}`;
  return month ? `month:${month}` : postType && `type:${postType}`;
}
