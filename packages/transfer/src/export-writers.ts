import { createWriteStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable, type Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { ifMissing } from '#adapters-fs/disk';

type Chunks = string[] | AsyncIterable<string | Uint8Array>;

/** Takes the files of an export, one after the other. */
export interface ExportWriter {
  /** The path has forward slashes. It resolves once the chunks have been read to their end. */
  write(path: string, chunks: Chunks): Promise<void>;
}

type Fill<T> = (writer: ExportWriter) => Promise<T>;

/** Only text is worth compressing. Photos and videos are compressed already. */
const TEXT_FILE = /\.(md|json|svg)$/;
/** A regular file that only its owner can read. */
const PRIVATE_FILE = 0o100600;

/** Lets `fill` write into a new or empty folder. */
export async function writeFolder<T>(folder: string, fill: Fill<T>): Promise<T> {
  const entries = (await readdir(folder).catch(ifMissing)) ?? [];
  // The site may be read from a working copy in this very folder, if no other disk had room.
  if (entries.some((name) => !name.startsWith('.starpunk-copy-'))) {
    throw new Error(`${folder} is not empty. Export into a new folder.`);
  }
  return fill({
    async write(path, chunks) {
      await mkdir(dirname(join(folder, path)), { recursive: true, mode: 0o700 });
      await writeFile(join(folder, path), chunks, { mode: 0o600 });
    },
  });
}

/** Lets `fill` write into a new zip file, which gets its name only once it is whole. */
export async function writeZipFile<T>(path: string, fill: Fill<T>): Promise<T> {
  if (await stat(path).catch(ifMissing)) throw new Error(`${path} exists already. Export into a new file.`);
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const unfinished = `${path}.part`;
  try {
    const result = await writeZip(createWriteStream(unfinished, { mode: 0o600, flush: true }), fill);
    await rename(unfinished, path);
    return result;
  } finally {
    await rm(unfinished, { force: true });
  }
}

/**
 * Streams what `fill` writes as a zip, no faster than the destination takes it. If either side fails, both stop, and
 * the destination is destroyed before it has the index that makes a zip readable.
 */
export async function writeZip<T>(destination: Writable, fill: Fill<T>): Promise<T> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  let source: Readable | undefined;
  const sending = pipeline(output, destination);
  const stopped = new AbortController();
  sending.catch((error: unknown) => stopped.abort(error));

  async function write(path: string, chunks: Chunks): Promise<void> {
    stopped.signal.throwIfAborted();
    source = Readable.from(chunks, { objectMode: false });
    zip.addReadStream(source, path, { compress: TEXT_FILE.test(path), mode: PRIVATE_FILE });
    await finished(source, { signal: stopped.signal });
  }

  try {
    const result = await fill({ write });
    zip.end();
    await sending;
    return result;
  } catch (error) {
    const cause: unknown = stopped.signal.aborted ? stopped.signal.reason : error;
    source?.destroy();
    output.destroy();
    await sending.catch(() => {});
    throw cause;
  }
}
