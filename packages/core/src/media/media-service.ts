import type { Clock } from '#core/clock';
import { Mutex } from '#core/concurrency';
import type { RecordStore } from '#core/records';
import type { BlobStore } from './blob-store.js';
import type { Media, PrepareMedia, Upload } from './media.js';

interface Addition {
  media: Media;
  before?: Media;
  /** The blob store had the bytes already, perhaps without a record here. */
  isDuplicate: boolean;
}

/** Stores, describes and deletes uploaded files: their bytes in the blob store, and a record for each. */
export class MediaService {
  // One image at a time also bounds the memory that decoding takes.
  readonly #mutex = new Mutex();

  constructor(
    private readonly blobs: BlobStore,
    private readonly store: RecordStore<Media>,
    private readonly prepare: PrepareMedia,
    private readonly clock: Clock,
  ) {}

  /** Stores the files and hands them to `use`. If one of them or `use` fails, none is kept. */
  async add<T>(
    uploads: Upload[],
    clientId: string | undefined,
    use: (media: Media[]) => T | Promise<T>,
  ): Promise<T> {
    const added: Addition[] = [];
    try {
      for (const upload of uploads) added.push(await this.#mutex.run(() => this.#add(upload, clientId)));
      return await use(added.map(({ media }) => media));
    } catch (error) {
      for (const addition of added.reverse()) await this.#mutex.run(() => this.#undo(addition));
      throw error;
    }
  }

  /** Stores one file that nothing else depends on. */
  async addOne(upload: Upload, clientId?: string): Promise<Media> {
    const { media } = await this.#mutex.run(() => this.#add(upload, clientId));
    return media;
  }

  get(id: string): Promise<Media | undefined> {
    return this.store.get(id);
  }

  /** The records of these files, by id. Ids that it does not know are left out. */
  async describe(ids: string[]): Promise<Map<string, Media>> {
    return new Map((await this.store.getMany(ids)).map((media) => [media.id, media]));
  }

  /** All files, newest first. */
  async list(): Promise<Media[]> {
    return (await this.store.list()).map(([, media]) => media).sort((a, b) => b.uploadedAt - a.uploadedAt);
  }

  delete(id: string): Promise<void> {
    return this.#mutex.run(() => this.#remove([id]));
  }

  deleteMany(ids: string[]): Promise<void> {
    return this.#mutex.run(() => this.#remove(ids));
  }

  async #add(upload: Upload, clientId?: string): Promise<Addition> {
    const { bytes, extension, copies: smaller, ...facts } = await this.prepare(upload);
    const { id, path, size, isDuplicate } = await this.blobs.put(bytes, extension);
    const copies: Media['copies'] = [];
    for (const copy of smaller) {
      copies.push({ path: (await this.blobs.put(copy.bytes, 'webp')).path, width: copy.width });
    }

    let before: Media | undefined;
    const media = await this.store.update(id, (known) => {
      before = known;
      const clientIds = [...new Set([...(known?.clientIds ?? []), ...(clientId ? [clientId] : [])])];
      const uploadedAt = Math.max(this.clock(), (known?.uploadedAt ?? 0) + 1);
      return { ...facts, id, path, size, copies, name: upload.name?.slice(0, 200), uploadedAt, clientIds };
    });
    if (!media) throw new Error('The record store did not give back what it stored.');
    return { media, before, isDuplicate };
  }

  async #undo({ media, before, isDuplicate }: Addition): Promise<void> {
    // If somebody else has uploaded it since, it is theirs.
    if ((await this.get(media.id))?.uploadedAt !== media.uploadedAt) return;
    if (before) await this.store.put(media.id, before);
    else if (isDuplicate) await this.store.delete(media.id);
    else await this.#remove([media.id]);
  }

  async #remove(ids: string[]): Promise<void> {
    const files = await this.store.getMany(ids);
    if (files.length === 0) return;
    // The record goes first: a file without one is harmless, but a record without its file is a fault.
    for (const { id } of files) await this.store.delete(id);
    const stillUsed = new Set((await this.list()).flatMap(pathsOf));
    for (const path of files.flatMap(pathsOf)) if (!stillUsed.has(path)) await this.blobs.delete(path);
  }
}

/** The paths of a file and of its smaller copies. */
export function pathsOf({ path, copies }: Media): string[] {
  return [path, ...copies.map((copy) => copy.path)];
}
