import { invalid, quote, StarPunkError } from '#core/errors';

export type Bytes = Uint8Array | AsyncIterable<Uint8Array>;

export interface StoredBlob {
  /** The hash of its bytes, in hex. */
  id: string;
  /** Relative, such as `ab/cd/<the rest of the id>.jpg`. */
  path: string;
  size: number;
  modifiedAt: number;
}

/** A range of bytes. Both ends are included, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

/**
 * The port for media files. It keeps bytes once, under their hash. A `name` is an id or a path, with or without its
 * extension.
 */
export interface BlobStore {
  /** Resolves once the blob is durable. If the source fails, nothing is kept. A duplicate keeps its first path. */
  put(source: Bytes, extension?: string): Promise<StoredBlob & { isDuplicate: boolean }>;
  get(name: string): Promise<StoredBlob | undefined>;
  /** Rejects with the code `not_found`. */
  open(name: string, range?: ByteRange): Promise<AsyncIterable<Uint8Array>>;
  /** `get` and `open` in one, by the exact path, for a store where each is a trip. Rejects with the code `not_found`. */
  openAt?(path: string): Promise<StoredBlob & { bytes: AsyncIterable<Uint8Array> }>;
  /** Says whether there was such a blob. */
  delete(name: string): Promise<boolean>;
  /** In any order. */
  list(): AsyncIterable<StoredBlob>;
}

export function blobIdOf(name: string): string | undefined {
  return /^([0-9a-f/]+)(\.[a-z0-9]+)?$/i.exec(name)?.[1]?.replaceAll('/', '').toLowerCase();
}

/** The path for a hash: `depth` folders of `width` digits each, and then the rest of it. */
export function blobPath(id: string, extension = '', depth = 2, width = 2): string {
  if (!/^\.?[a-z0-9]{0,12}$/i.test(extension)) throw invalid(`${quote(extension)} is not a file extension.`);
  const folders = Array.from({ length: depth }, (_, i) => id.slice(i * width, (i + 1) * width));
  const suffix = extension.toLowerCase().replace(/^\.?/, '.').replace(/\.$/, '');
  return [...folders, id.slice(depth * width) + suffix].join('/');
}

export function noSuchBlob(): StarPunkError {
  return new StarPunkError('not_found', 'There is no such file.');
}
