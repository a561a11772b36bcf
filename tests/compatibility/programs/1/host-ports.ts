// Every port of release 0.1.0 as a host would write it: the members that the release asks for, and no others.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { indexNote, StarPunkError } from 'starpunk/core';
import type {
  BlobStore,
  Crosspost,
  HttpClient,
  Note,
  NoteFilter,
  NoteQuery,
  NoteStore,
  RecordStore,
  Storage,
  StoredBlob,
  Syndicator,
} from 'starpunk/core';

type Row = ReturnType<typeof indexNote> & { id: number; note: Note };
type Position = NonNullable<NoteFilter['olderThan']>;

export const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** What comes back from a database: plain JSON, and never the object that went in. */
const copy = <T>(value: T): T => (value === undefined ? value : JSON.parse(JSON.stringify(value)));
const compare = (a: Position, b: Position): number => a.time - b.time || a.id - b.id;

function matches(row: Row, { listed, deleted, status, label, olderThan, newerThan }: NoteFilter): boolean {
  const isOwn = listed?.orCreatedBy !== undefined && row.note.clientId === listed.orCreatedBy;
  return [
    !listed || isOwn || (row.listed && row.time <= listed.at),
    deleted === undefined || deleted === Boolean(row.note.deleted),
    !status || status === row.note.status,
    !label || row.labels.some((own) => own.label === label),
    !olderThan || compare(row, olderThan) < 0,
    !newerThan || compare(row, newerThan) > 0,
  ].every(Boolean);
}

function pageOf(rows: Row[], { limit, offset = 0 }: NoteQuery): Note[] {
  return rows.slice(offset, offset + limit).map(({ note }) => copy(note));
}

class HostNotes implements NoteStore {
  readonly #rows = new Map<number, Row>();
  #lastId = 0;
  #revision = 0;

  async save(note: Note): Promise<Note> {
    const row = { ...indexNote(note), id: note.id, note: copy(note) };
    const isNext = note.version === (this.#rows.get(note.id)?.note.version ?? 0) + 1;
    const isTaken = row.keys.some((key) => (this.#holderOf(key) ?? row).id !== note.id);
    if (!isNext || isTaken) throw new StarPunkError('conflict', 'The note has changed, or a key is taken.');
    this.#rows.set(note.id, row);
    this.#lastId = Math.max(this.#lastId, note.id);
    this.#revision++;
    return copy(note);
  }

  async purge(id: number): Promise<void> {
    this.#rows.delete(id);
    this.#revision++;
  }

  async get(id: number): Promise<Note | undefined> {
    return copy(this.#rows.get(id)?.note);
  }

  async findByKey(key: string): Promise<Note | undefined> {
    return copy(this.#holderOf(key)?.note);
  }

  async list(query: NoteQuery): Promise<Note[]> {
    const rows = this.#newestFirst(query);
    return pageOf(query.oldestFirst ? rows.reverse() : rows, query);
  }

  async search(phrases: string[][], query: NoteQuery): Promise<Note[]> {
    const holds = (terms: string): boolean =>
      phrases.every((words) => ` ${terms} `.includes(` ${words.join(' ')} `));
    const rows = this.#newestFirst(query).filter(({ terms }) => holds(`${terms.title} . ${terms.text}`));
    rows.sort((a, b) => Number(holds(b.terms.title)) - Number(holds(a.terms.title)));
    return pageOf(rows, query);
  }

  async labels(
    prefix: string,
    filter: NoteFilter,
  ): Promise<{ label: string; name: string; count: number }[]> {
    const counts = new Map<string, { label: string; name: string; count: number }>();
    for (const { label, name } of this.#newestFirst(filter).flatMap((row) => row.labels)) {
      if (label.startsWith(prefix))
        counts.set(label, { label, name, count: (counts.get(label)?.count ?? 0) + 1 });
    }
    return [...counts.values()];
  }

  async lastId(): Promise<number> {
    return this.#lastId;
  }

  async revision(): Promise<number> {
    return this.#revision;
  }

  #holderOf(key: string): Row | undefined {
    return [...this.#rows.values()].find(({ keys }) => keys.includes(key));
  }

  #newestFirst(filter: NoteFilter): Row[] {
    return [...this.#rows.values()].filter((row) => matches(row, filter)).sort((a, b) => compare(b, a));
  }
}

class HostRecords<T> implements RecordStore<T> {
  readonly #values = new Map<string, T>();

  async get(key: string): Promise<T | undefined> {
    return copy(this.#values.get(key));
  }

  async getMany(keys: string[]): Promise<T[]> {
    return [...this.#values].filter(([key]) => keys.includes(key)).map(([, value]) => copy(value));
  }

  async put(key: string, value: T): Promise<void> {
    await this.update(key, () => value);
  }

  async update(key: string, change: (current: T | undefined) => T | undefined): Promise<T | undefined> {
    assert.match(
      key,
      /^[ -~]{1,200}$/,
      'The release promises keys of at most 200 printable ASCII characters.',
    );
    const value = change(copy(this.#values.get(key)));
    if (value === undefined) this.#values.delete(key);
    else this.#values.set(key, copy(value));
    return value;
  }

  async delete(key: string): Promise<T | undefined> {
    const value = this.#values.get(key);
    this.#values.delete(key);
    return value;
  }

  async list(prefix = ''): Promise<[string, T][]> {
    const entries = [...this.#values].filter(([key]) => key.startsWith(prefix));
    return copy(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}

export function hostStorage(): Storage {
  const collections = new Map<string, HostRecords<unknown>>();
  return {
    notes: new HostNotes(),
    records<T>(name: string): RecordStore<T> {
      assert.match(name, /^[a-z-]+$/, 'The release promises names of lower-case letters and hyphens.');
      if (!collections.has(name)) collections.set(name, new HostRecords());
      return collections.get(name) as RecordStore<T>;
    },
    collections: async () => [...collections.keys()],
    ping: async () => {},
    close: async () => {},
  };
}

export class HostBlobs implements BlobStore {
  readonly #blobs = new Map<string, { blob: StoredBlob; bytes: Uint8Array }>();

  async put(
    source: Uint8Array | AsyncIterable<Uint8Array>,
    extension = '',
  ): Promise<StoredBlob & { isDuplicate: boolean }> {
    if (!/^\w*$/.test(extension)) throw new StarPunkError('invalid_request', 'That is no file extension.');
    const bytes = source instanceof Uint8Array ? source : await buffer(source);
    const id = sha256(bytes);
    const known = this.#blobs.get(id);
    if (known) return { ...known.blob, isDuplicate: true };
    const path = `${id.slice(0, 2)}/${id.slice(2, 4)}/${id.slice(4)}${extension && `.${extension}`}`;
    const blob = { id, path, size: bytes.length, modifiedAt: Date.now() };
    this.#blobs.set(id, { blob, bytes });
    return { ...blob, isDuplicate: false };
  }

  async get(name: string): Promise<StoredBlob | undefined> {
    return this.#blobs.get(idOf(name))?.blob;
  }

  async open(name: string, range?: { start: number; end: number }): Promise<AsyncIterable<Uint8Array>> {
    const found = this.#blobs.get(idOf(name));
    if (!found) throw new StarPunkError('not_found', 'There is no such blob.');
    return chunksOf(range ? found.bytes.subarray(range.start, range.end + 1) : found.bytes);
  }

  async delete(name: string): Promise<boolean> {
    return this.#blobs.delete(idOf(name));
  }

  async *list(): AsyncIterable<StoredBlob> {
    for (const { blob } of this.#blobs.values()) yield blob;
  }
}

function idOf(name: string): string {
  return name.replace(/\.\w+$/, '').replaceAll('/', '');
}

async function* chunksOf(bytes: Uint8Array): AsyncIterable<Uint8Array> {
  yield bytes;
}

/** Reads each field of a request into the type that the release gave it, so that a wider one fails to compile. */
export function hostHttp(posted: string[]): HttpClient {
  return {
    async request(request) {
      const { url, method = 'GET' } = request;
      const body: string | Uint8Array = request.body ?? '';
      request.chosenBy satisfies 'stranger' | 'owner';
      request.headers satisfies Record<string, string> | undefined;
      request.timeoutMs satisfies number | undefined;
      if (method === 'POST') posted.push(`${url} ${Buffer.from(body).toString()}`);
      const headers = new Headers({ 'content-type': 'text/html' });
      const html = '<link rel="webmention" href="/webmention">';
      return { url, status: 200, headers, body: new TextEncoder().encode(html) };
    },
  };
}

export class HostSyndicator implements Syndicator {
  readonly uid = 'https://social.example/';
  readonly name = 'Elsewhere';
  readonly copies: { text: string; tags: string[]; photoTypes: (string | undefined)[] }[] = [];

  async publish({ text, tags, photos, key }: Crosspost): Promise<string> {
    const loaded = await Promise.all(photos.map((photo) => photo.load(1_000_000)));
    this.copies.push({ text, tags, photoTypes: loaded.map((photo) => photo?.type) });
    return this.uid + key;
  }
}
