import { realpath, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { unescape } from 'node:querystring';
import { temporaryName } from '#adapters-fs/disk';
import { MINUTE } from '#core/clock';
import { Mutex } from '#core/concurrency';
import { messageOf } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { MiB } from '#core/limits';
import type { Upload } from '#core/media';
import type { Imported } from './candidate.js';

/** Where Hugo, Eleventy, Astro and others keep what is served from the root. */
const STATIC_FOLDERS = ['', 'static', 'assets', 'public', 'src', 'source', 'content'];
/** How WordPress and Ghost name a picture's smaller copies. */
const SMALLER_COPY = /-\d{2,4}x\d{2,4}(?=\.\w+$)|\/size\/w\d+(h\d+)?(\/format\/\w+)?(?=\/)/;
const MAX_FETCHED_BYTES = 100 * MiB;

export interface FileImporterOptions {
  /** Stores a file, and resolves with its URL. */
  store: (upload: Upload) => Promise<string>;
  /** A copy of the old site's uploads, as a real path. */
  uploads?: string;
  /** Given if files may be fetched from the old site. */
  http?: HttpClient;
  /** Where a fetched file waits. */
  workFolder: string;
  dryRun?: boolean;
}

/** A file that a post links to or shows. */
export interface WantedFile {
  /** As the post has it. */
  address: string;
  /** Its path on the old site. */
  path: string;
  /** Its whole address there, if the host is known. */
  url?: string;
  isShown: boolean;
}

/** Finds the old site's files beside the source, among its uploads or on its host, and stores each once. */
export class FileImporter {
  readonly #stored = new Map<string, Promise<string>>();
  readonly #fetches = new Mutex();

  constructor(private readonly options: FileImporterOptions) {}

  /** Resolves with the file's new URL. Rejects with the reason if it cannot be had. */
  async import(file: WantedFile, links: Imported['links']): Promise<string> {
    const { store, uploads, http, dryRun } = this.options;
    const path =
      (links && (await firstFile(placesBeside(file, links), links.root))) ??
      (uploads && (await firstFile(placesAmong(uploads, file), uploads)));
    if (
      path &&
      links?.isServed &&
      path.startsWith(`${links.root}/`) &&
      !links.isServed(relative(links.root, path))
    ) {
      throw new Error('The old site did not publish that file.');
    }
    if (path) return this.#once(path, () => store({ path, name: basename(path) }));
    const { url } = file;
    if (!url) throw new Error('There is no such file in the folder.');
    if (!http) throw new Error('It is still on the old site.');
    return dryRun ? url : this.#once(url, () => this.#fetches.run(() => this.#fetch(http, url)));
  }

  #once(key: string, work: () => Promise<string>): Promise<string> {
    const stored = this.#stored.get(key) ?? work();
    this.#stored.set(key, stored);
    return stored;
  }

  async #fetch(http: HttpClient, url: string): Promise<string> {
    const { status, headers, body } = await http
      .request({ url, chosenBy: 'stranger', timeoutMs: MINUTE, maxBytes: MAX_FETCHED_BYTES })
      .catch((cause: unknown) => {
        // Without its code: the old host's trouble must not stop the import, as the site's own does.
        throw new Error(messageOf(cause), { cause });
      });
    if (status !== 200) throw new Error(`The old site answered ${status}.`);
    if (headers.get('content-type')?.startsWith('text/html')) {
      throw new Error('The old site sent a page instead.');
    }
    const path = join(this.options.workFolder, temporaryName());
    await writeFile(path, body);
    const name = unescape(basename(new URL(url).pathname));
    return this.options.store({ path, name }).finally(() => rm(path));
  }
}

/** In the post's own folder and in each one above it, up to the root. */
function placesBeside(
  { address, path }: WantedFile,
  { folder, root }: NonNullable<Imported['links']>,
): string[] {
  const bases = [folder];
  for (let parent = folder; parent.length > root.length; parent = dirname(parent)) {
    bases.push(dirname(parent));
  }
  const written = URL.canParse(address) ? [] : [address, unescape(address.replace(/[?#].*/, ''))];
  // The old site may have stood under a path of its own.
  const names = [
    ...written,
    ...tailsOf(path)
      .slice(0, 2)
      .filter((tail, i) => i === 0 || tail.includes('/')),
  ];
  const places = names.flatMap((name) =>
    bases.flatMap((base) => STATIC_FOLDERS.map((inner) => join(base, inner, name))),
  );
  // A post that has a folder to itself keeps its files there, wherever they were served.
  const isInOwnFolder = basename(dirname(unescape(path))) === basename(folder);
  const fullSize = join(root, unescape(path).replace(SMALLER_COPY, ''));
  return [
    ...new Set([...places, fullSize, ...(isInOwnFolder ? [join(folder, unescape(basename(path)))] : [])]),
  ];
}

/** The folder may be a copy of any folder on the file's path, such as `wp-content` or `uploads`. */
function placesAmong(uploads: string, { path }: WantedFile): string[] {
  const tails = [path.replace(SMALLER_COPY, ''), path].flatMap(tailsOf);
  return tails.sort((a, b) => b.split('/').length - a.split('/').length).map((tail) => join(uploads, tail));
}

/** For `/a/b/c.jpg`: `a/b/c.jpg`, `b/c.jpg` and `c.jpg`. */
function tailsOf(path: string): string[] {
  const parts = unescape(path).split('/').filter(Boolean);
  return parts.map((_, i) => parts.slice(i).join('/'));
}

async function firstFile(places: string[], root: string): Promise<string | undefined> {
  for (const place of places) {
    const path = await realpath(place).catch(() => '');
    // A post must not be able to publish other files of this machine.
    if (path.startsWith(`${root}/`) && !path.includes('/.', root.length) && (await stat(path)).isFile()) {
      return path;
    }
  }
  return undefined;
}
