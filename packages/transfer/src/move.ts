import { createHash, randomUUID } from 'node:crypto';
import { extname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BlobStore } from '#core/media';
import { distinctVersions, everyNote, isSameNote, type Note, type NoteVersion } from '#core/notes';
import { counted, type Progress } from '#core/progress';
import { HISTORY_COLLECTION, type Storage } from '#core/storage';

export interface Stores {
  storage: Storage;
  blobs: BlobStore;
}

export interface Counts {
  notes: number;
  records: number;
  files: number;
}

/** Copies a site to other stores. It adds only what `to` lacks, so a copy that was cut short can be run again. */
export async function copySite(from: Stores, to: Stores, progress?: Progress): Promise<void> {
  for await (const note of everyNote(to.storage.notes)) {
    if (!isSame(note, await from.storage.notes.get(note.id))) {
      throw new Error(`The target is not empty: it has another post, ${note.slug}.`);
    }
  }
  for await (const { id, path } of counted(from.blobs.list(), 'media file', progress)) {
    if (!(await to.blobs.get(id))) await to.blobs.put(await from.blobs.open(path), extname(path));
  }
  const batch: Note[] = [];
  const saveBatch = (): Promise<unknown> =>
    Promise.all(batch.splice(0).map(({ file, ...note }) => to.storage.notes.save({ ...note, version: 1 })));
  for await (const note of counted(everyNote(from.storage.notes), 'post', progress)) {
    if (await to.storage.notes.get(note.id)) continue;
    batch.push(note);
    if (batch.length === 100) await saveBatch();
  }
  await saveBatch();
  for await (const note of counted(everyNote(from.storage.notes), 'the history of post', progress)) {
    const versions = await historyOf(from.storage, note);
    if (versions.length > 0) await to.storage.notes.noteHistory?.replace(note.id, versions);
  }
  // An earlier run may have copied a token that has been revoked since.
  for await (const [collection, key] of everyRecord(to.storage)) {
    if ((await from.storage.records(collection).get(key)) === undefined) {
      await to.storage.records(collection).delete(key);
    }
  }
  for await (const [collection, key, value] of counted(everyRecord(from.storage), 'record', progress)) {
    await to.storage.records(collection).put(key, value);
  }
}

/**
 * Whether two storages are the same one. A database has many addresses, so this writes to the one and looks in the
 * other.
 */
export async function isSameStorage(one: Storage, other: Storage): Promise<boolean> {
  const mark = randomUUID();
  await other.records('site').put('moving', mark);
  try {
    return (await one.records('site').get('moving')) === mark;
  } finally {
    await other.records('site').delete('moving');
  }
}

/** Reads everything back, and rejects at the first difference. */
export async function verifyCopy(from: Stores, to: Stores, progress?: Progress): Promise<Counts> {
  const counts = { notes: 0, records: 0, files: 0 };
  const check = (kind: keyof Counts, name: string, isRight: boolean): void => {
    if (!isRight) throw new Error(`The copy of ${name} differs from the original, which is untouched.`);
    counts[kind]++;
    progress?.(`${counts.notes} posts, ${counts.records} records, ${counts.files} files`);
  };
  for await (const note of everyNote(from.storage.notes)) {
    check(
      'notes',
      `the post ${note.slug}`,
      isSame(note, await to.storage.notes.get(note.id)) &&
        (await hasSameHistory(from.storage, to.storage, note)),
    );
  }
  for await (const [collection, key, value] of everyRecord(from.storage)) {
    check(
      'records',
      `a record in ${collection}`,
      isDeepStrictEqual(value, await to.storage.records(collection).get(key)),
    );
  }
  for await (const { id, path } of from.blobs.list()) {
    check(
      'files',
      `media/${path}`,
      (await to.blobs.get(id))?.path === path && (await hashOf(to.blobs, id)) === id,
    );
  }
  return counts;
}

async function* everyRecord(
  storage: Storage,
): AsyncIterable<[collection: string, key: string, value: unknown]> {
  // What a Markdown folder notes about itself is not true of another, and each storage keeps history its own way.
  const collections = (await storage.collections()).filter(
    (name) => !['folder', HISTORY_COLLECTION].includes(name),
  );
  for (const collection of collections) {
    for (const entry of await storage.records(collection).list()) yield [collection, ...entry];
  }
}

function isSame(note: Note, other: Note | undefined): boolean {
  return other !== undefined && isSameNote(note, other);
}

async function historyOf({ notes }: Storage, current: Note): Promise<NoteVersion[]> {
  const versions = distinctVersions((await notes.noteHistory?.list(current.id)) ?? [], current);
  return versions.map(({ note: { file, ...note }, replacedAt }) => ({ note, replacedAt }));
}

async function hasSameHistory(one: Storage, other: Storage, note: Note): Promise<boolean> {
  const versions = await historyOf(one, note);
  const copies = await historyOf(other, note);
  return (
    versions.length === copies.length && versions.every((version, i) => isSame(version.note, copies[i]?.note))
  );
}

async function hashOf(blobs: BlobStore, id: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of await blobs.open(id)) hash.update(chunk);
  return hash.digest('hex');
}
