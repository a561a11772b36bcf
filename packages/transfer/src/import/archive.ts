import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, open, statfs, utimes } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { invalid, messageOf, StarPunkError } from '#core/errors';
import { MiB } from '#core/limits';
import { extract } from 'tar';
import { openPromise } from 'yauzl';

const MAX_FILES = 500_000;
const MAX_BYTES = 50 * 1024 * MiB;
/** How many times its own size an archive may unpack to, once that is more than `SMALL`. Text packs to a tenth. */
const MAX_RATIO = 100;
const SMALL = 256 * MiB;
/** What has to stay free on the disk. */
const SPARE_BYTES = 100 * MiB;

// The type of a file, as a zip from Unix gives it.
const TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/** `gzip` is a single compressed file. */
type ArchiveType = 'zip' | 'tar' | 'gzip';

/** Counts so many bytes in so many files, and gives an error if that is past a limit. */
type Admit = (size: number, files?: number) => Error | undefined;

/** Tells an archive by its first bytes. A tar may be gzipped. */
export async function archiveTypeOf(path: string): Promise<ArchiveType | undefined> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(262), 0, 262, 0).finally(() => file.close());
  const start = buffer.toString('latin1');
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')) return 'zip';
  if (start.startsWith('\x1f\x8b')) return (await holdsTar(path)) ? 'tar' : 'gzip';
  return start.endsWith('ustar') ? 'tar' : undefined;
}

/** Whether a gzip file holds a tar. A damaged one is taken for a tar, and unpacking it says what is wrong. */
async function holdsTar(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read().finally(() => file.close());
  try {
    const start = gunzipSync(buffer.subarray(0, bytesRead), { finishFlush: constants.Z_SYNC_FLUSH });
    return start.toString('latin1', 257, 262) === 'ustar';
  } catch {
    return true;
  }
}

/**
 * Unpacks an archive of `size` bytes into a folder, a file at a time, and leaves links out. Both libraries refuse a
 * name that leads out of the folder, and never give more bytes than a file claims to have.
 */
export async function unpack(path: string, type: ArchiveType, size: number, folder: string): Promise<void> {
  const admit = await limitsFor(size, folder);
  try {
    await { zip: unzip, tar: untar, gzip: gunzip }[type](path, folder, admit);
  } catch (error) {
    if (error instanceof StarPunkError) throw error;
    throw invalid(`The ${type} archive cannot be unpacked: ${messageOf(error)}`);
  }
}

async function limitsFor(archiveSize: number, folder: string): Promise<Admit> {
  const limit = Math.min(MAX_BYTES, Math.max(SMALL, MAX_RATIO * archiveSize));
  const { bavail, bsize } = await statfs(folder);
  let count = 0;
  let total = 0;
  return (size, files = 1) => {
    count += files;
    total += size;
    if (count > MAX_FILES) return tooLarge(`has more than the limit of ${MAX_FILES} files`);
    if (total > limit) return tooLarge(`unpacks to more than the limit of ${Math.round(limit / MiB)} MiB`);
    return total > bavail * bsize - SPARE_BYTES
      ? tooLarge("needs more room than the site's disk has")
      : undefined;
  };
}

function tooLarge(problem: string): StarPunkError {
  return new StarPunkError('too_large', `The archive ${problem}. Unpack it yourself, and import the folder.`);
}

async function unzip(path: string, folder: string, admit: Admit): Promise<void> {
  const zip = await openPromise(path);
  for await (const entry of zip.eachEntry()) {
    const refusal = admit(entry.uncompressedSize);
    if (refusal) throw refusal;
    const isLink = ((entry.externalFileAttributes >>> 16) & TYPE_BITS) === SYMBOLIC_LINK;
    if (isLink || entry.fileName.endsWith('/')) continue;
    if (entry.isEncrypted()) {
      throw invalid('The zip has a password. Unpack it yourself, and import the folder.');
    }
    const target = join(folder, nameOf(entry));
    await mkdir(dirname(target), { recursive: true });
    await pipeline(await zip.openReadStreamPromise(entry), createWriteStream(target));
    // It is the date of a post that has no other.
    await utimes(target, entry.getLastModDate(), entry.getLastModDate());
  }
}

/** macOS and Info-ZIP write names in UTF-8 without saying so, and they would be read in the code page of DOS. */
function nameOf({ fileName, fileNameRaw }: { fileName: string; fileNameRaw: Buffer }): string {
  const utf8 = fileNameRaw.toString().replaceAll('\\', '/');
  const asciiOf = (name: string): string => name.replace(/[^ -~]/g, '');
  // The library has checked only its own reading of the name.
  return !utf8.includes('\ufffd') && asciiOf(utf8) === asciiOf(fileName) ? utf8 : fileName;
}

async function untar(path: string, folder: string, admit: Admit): Promise<void> {
  let refusal: Error | undefined;
  await extract({
    file: path,
    cwd: folder,
    strict: true,
    preserveOwner: false,
    filter(_, entry) {
      refusal ??= admit(entry.size);
      return !refusal && 'type' in entry && /File$/.test(entry.type);
    },
  });
  if (refusal) throw refusal;
}

async function gunzip(path: string, folder: string, admit: Admit): Promise<void> {
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      const refusal = admit(chunk.length, 0);
      if (refusal) throw refusal;
      yield chunk;
    }
  }
  const target = join(folder, basename(path, '.gz'));
  await pipeline(createReadStream(path), createGunzip(), counted, createWriteStream(target));
}
