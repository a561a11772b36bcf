import { sha256 } from '#core/crypto';
import { slugKey, type Note, type NoteStore } from '#core/notes';
import type { Records, RecordStore } from '#core/records';
import type { SiteUrls } from '#core/site-urls';

export const COPY_LEDGER = 'copies';
/** Data formats 1 and 2 kept a copy here, under its `key` and without its `CopyId`. */
export const OLD_COPY_LEDGER = 'crossposts';

/** Names the copy of one note on one service. */
export interface CopyId {
  /** The id of the note. */
  id: number;
  /** The uid of the service that holds the copy. */
  uid: string;
}

/** What is kept of the copying of one note to one service. */
export interface Copy extends CopyId {
  /** Tells the service that two attempts are the same post. */
  key: string;
  /** These three are absent once the copy has been removed. */
  firstTriedAt?: number;
  permalink?: string;
  publicAt?: number;
  /** Known once the service has answered. */
  url?: string;
  /** The earlier copies that were removed, oldest first. */
  removed?: string[];
}

export function copyKeyOf({ id, uid }: CopyId): string {
  return `${id} ${uid}`;
}

/** The ledger of the copies on all services, by the note's id. */
export class Copies {
  readonly #store: RecordStore<Copy>;
  readonly #old: RecordStore<Partial<Copy>>;

  constructor(
    records: Records,
    private readonly notes: NoteStore,
    private readonly urls: SiteUrls,
  ) {
    this.#store = records(COPY_LEDGER);
    this.#old = records(OLD_COPY_LEDGER);
  }

  get({ id, uid }: CopyId): Promise<Copy | undefined> {
    return this.#store.get(`${id}/${sha256(uid)}`);
  }

  put(copy: Copy): Promise<void> {
    return this.#store.put(`${copy.id}/${sha256(copy.uid)}`, copy);
  }

  async list(): Promise<Copy[]> {
    return (await this.#store.list()).map(([, copy]) => copy);
  }

  /** The address of each copy that there is, or has been. */
  async addresses(): Promise<Set<string>> {
    const copies = [...(await this.#store.list()), ...(await this.#old.list())];
    return new Set(copies.flatMap(([, { url = [], removed = [] }]) => removed.concat(url)));
  }

  /** The record of a note's copy, or a new one. */
  async of(note: Note, uid: string): Promise<Copy> {
    const copy = { id: note.id, uid, key: keyFor(this.urls.feedId(note), note.id, uid) };
    return (await this.adopt(copy)) ?? copy;
  }

  /** The record of a copy. One from the old ledger is moved into this one. */
  async adopt({ id, uid, key }: CopyId & { key?: string }): Promise<Copy | undefined> {
    const known = await this.get({ id, uid });
    if (known || !key) return known;
    const old = await this.#old.get(key);
    if (!old) return undefined;
    const copy = { ...old, id, uid, key };
    await this.put(copy);
    await this.#old.delete(key);
    return copy;
  }

  /** Moves each copy on these services out of the old ledger. Its link back tells whose it is. */
  async adoptAll(uids: string[]): Promise<void> {
    for (const [key, { permalink = '' }] of await this.#old.list()) {
      const [, home, slug] = /^(.*\/)note\/([^/]+)$/.exec(permalink) ?? [];
      const note = slug && (await this.notes.findByKey(slugKey(decodeURIComponent(slug))));
      if (!note) continue;
      const feedId = `${home}note/${encodeURIComponent(note.formerSlugs[0] ?? note.slug)}`;
      const uid = uids.find((candidate) => keyFor(feedId, note.id, candidate) === key);
      if (uid) await this.adopt({ id: note.id, uid, key });
    }
  }
}

function keyFor(feedId: string, noteId: number, uid: string): string {
  return sha256(`${feedId} ${noteId} ${uid}`);
}
