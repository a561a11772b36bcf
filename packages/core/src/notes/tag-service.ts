import { sha256 } from '#core/crypto';
import { hasCode, invalid, quote, StarPunkError } from '#core/errors';
import { isObject } from '#core/properties';
import type { RecordStore } from '#core/records';
import type { NoteService } from './note-service.js';
import type { Note } from './note.js';
import { isTag, tagKey, tagsOf, type Tag } from './tags.js';

/** A tag that was renamed or merged, and the tag that has its posts now. Both are keys. */
export interface TagRedirect {
  from: string;
  to: string;
}

export interface TagInUse extends Tag {
  count: number;
}

/** What a rename would do. */
export interface TagRename {
  from: TagInUse;
  to: Tag;
  /** Whether `to` is another tag that is already in use. */
  isMerge: boolean;
}

export const MAX_TAG_LENGTH = 100;
// Notes that are written together share their flushes to disk.
const AT_ONCE = 50;

/** Renames and merges tags, and knows where the old ones lead. */
export class TagService {
  constructor(
    private readonly notes: NoteService,
    private readonly redirects: RecordStore<TagRedirect>,
  ) {}

  /** Every tag for the owner, also those that only pages or hidden or deleted posts have. */
  async list(): Promise<TagInUse[]> {
    const reader = this.notes.as('owner');
    const uses = [...(await reader.tags()), ...(await reader.tags({ deleted: true }))];
    for (const page of await this.#everyPage()) {
      uses.push(...tagsOf(page).map((tag) => ({ ...tag, count: 1 })));
    }
    const tags = new Map<string, TagInUse>();
    for (const use of uses) {
      const known = tags.get(use.key);
      tags.set(use.key, known ? { ...known, count: known.count + use.count } : use);
    }
    return [...tags.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** Checks a rename of a tag, given in any spelling, and changes nothing. A merge keeps the name of its target. */
  async plan(spelling: string, newName: string): Promise<TagRename> {
    const tags = await this.list();
    const from = findTag(tags, spelling);
    const name = checkedName(newName);
    const key = tagKey(name);
    const target = key === from.key ? undefined : tags.find((tag) => tag.key === key);
    return { from, to: { key, name: target?.name ?? name }, isMerge: target !== undefined };
  }

  /** The redirects are written first. So if it is cut short, the old tag is still there to be renamed again. */
  async rename({ from, to }: TagRename): Promise<void> {
    if (from.key !== to.key) await this.#redirect(from.key, to.key);
    const ids = await this.#idsWith(from.key);
    while (ids.length > 0) {
      await Promise.all(ids.splice(0, AT_ONCE).map((id) => this.notes.replaceTag(id, from.key, to)));
    }
  }

  /** The key to send a visitor on to. There is none if the tag is in use again, or if its successor is hidden. */
  async successorOf(spelling: string): Promise<string | undefined> {
    const redirect = await this.redirects.get(sha256(tagKey(spelling)));
    if (!redirect || (await this.#isPublic(redirect.from))) return undefined;
    return (await this.#isPublic(redirect.to)) ? redirect.to : undefined;
  }

  /** All that are stored, whether or not they apply just now. */
  async storedRedirects(): Promise<TagRedirect[]> {
    return (await this.redirects.list()).map(([, redirect]) => redirect);
  }

  /** Takes in a redirect from an export, unless the tag has one already. */
  async importRedirect(value: unknown): Promise<void> {
    if (!isObject(value) || !isTag(value.from) || !isTag(value.to)) {
      throw invalid(`${quote(value)} does not name two tags.`);
    }
    const redirect = { from: tagKey(value.from), to: tagKey(value.to) };
    await this.redirects.update(sha256(redirect.from), (known) => known ?? redirect);
  }

  async #redirect(from: string, to: string): Promise<void> {
    // Older names follow the posts in one step, so a later use of a name in between cannot lead them astray.
    for (const [key, older] of await this.redirects.list()) {
      if (older.to !== from) continue;
      if (older.from === to) await this.redirects.delete(key);
      else await this.redirects.put(key, { from: older.from, to });
    }
    // A tag that visitors cannot see has no page, and a redirect would tell them of it.
    if (await this.#isPublic(from)) await this.redirects.put(sha256(from), { from, to });
  }

  async #isPublic(key: string): Promise<boolean> {
    try {
      await this.notes.as('visitor').tag(key);
      return true;
    } catch (error) {
      if (hasCode(error, 'not_found')) return false;
      throw error;
    }
  }

  async #idsWith(key: string): Promise<number[]> {
    const pages = await this.#everyPage();
    const ids = pages.filter((page) => tagsOf(page).some((tag) => tag.key === key)).map(({ id }) => id);
    for (const deleted of [false, true]) {
      for await (const { id } of this.notes.as('owner').all({ tag: key, deleted })) ids.push(id);
    }
    return ids;
  }

  /** A store does not index the tags of pages, so these have to be looked through. */
  async #everyPage(): Promise<Note[]> {
    const pages: Note[] = [];
    for (const deleted of [false, true]) {
      for await (const page of this.notes.as('owner').all({ kind: 'pages', deleted })) pages.push(page);
    }
    return pages;
  }
}

/** A tag by any spelling. Throws with the code `not_found`. */
export function findTag(tags: TagInUse[], spelling: string): TagInUse {
  const wanted = tagKey(spelling);
  const tag = tags.find(({ key }) => key === wanted);
  if (!tag) throw new StarPunkError('not_found', `No post has the tag ${quote(spelling)}.`);
  return tag;
}

function checkedName(typed: string): string {
  const name = typed
    .toWellFormed()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (name === '') throw invalid('Give the tag a name.');
  if (name.length > MAX_TAG_LENGTH) throw invalid(`A tag can have ${MAX_TAG_LENGTH} characters at most.`);
  if (!isTag(name)) throw invalid(`${quote(name)} cannot be a tag. Give a name that is not a web address.`);
  return name;
}
