import { createReadStream } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { FolderLock } from '#adapters-fs/disk';
import type { PublishTarget } from '#config';
import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { invalid } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { publishedAt, type NoteStore } from '#core/notes';
import type { Progress } from '#core/progress';
import type { Records } from '#core/records';
import { isMedia, Ledger, type Entry } from './ledger.js';
import { publicViewOf, type PublicView } from './public-view.js';
import { StaticSite, type StaticSiteSource } from './static-site.js';
import { BucketHost } from './targets/bucket.js';
import { FolderHost } from './targets/folder.js';
import { NeocitiesHost } from './targets/neocities.js';
import { NO_ROOM, type OutgoingFile, type Refusals, type StaticHost } from './targets/target.js';

/** How many files go to the host at a time. Neocities' server takes 128 in one request. */
const BATCH = 50;

const HOME_PAGE = 'index.html';
/** Takes the place of an old home page that can be neither replaced nor removed. */
const BLANK_HOME_PAGE: OutgoingFile = {
  path: HOME_PAGE,
  size: 1,
  open: async () => Readable.from([Buffer.from('\n')]),
};

interface PublisherParts {
  target: PublishTarget;
  /** Lends the site as it looks at the copy's address. */
  withSite: (view: PublicView, use: (source: StaticSiteSource) => Promise<void>) => Promise<void>;
  notes: NoteStore;
  records: Records;
  dataPath: string;
  http: HttpClient;
  clock: Clock;
}

interface PublishOptions {
  /** Also sends the media that the host has refused before. */
  retriesRefused?: boolean;
  signal?: AbortSignal;
  progress?: Progress;
}

export interface PublishResult {
  uploaded: number;
  removed: number;
  unchanged: number;
  refusals: Refusals;
  /** Some were refused only because the host's disk is full. */
  lacksRoom: boolean;
}

type Changed = OutgoingFile & { hash: string; publicAt?: number };

/** Keeps a static host in step with the site. It sends what has changed, and removes only what it has put there. */
export class StaticPublisher {
  readonly #host: StaticHost;
  readonly #ledger: Ledger;

  constructor(private readonly parts: PublisherParts) {
    this.#host = hostFor(parts.target, parts.http);
    this.#ledger = new Ledger(parts.records, this.#host.name);
  }

  /** The earliest time at which the host would like the next update. */
  async nextTurn(): Promise<number> {
    const updatedAt = await this.#ledger.updatedAt();
    // A time in the future is from a wrong clock.
    return updatedAt > this.parts.clock() ? 0 : updatedAt + this.#host.pauseMs;
  }

  /** Two at once could bring back what one of them has just removed, so they take turns. */
  async publish(options: PublishOptions = {}): Promise<PublishResult> {
    const work = join(this.parts.dataPath, 'work');
    const staging = join(work, 'publish');
    const lock = new FolderLock(join(work, 'publish-lock'), 'The site is being published already.');
    try {
      return await lock.run(async () => {
        await mkdir(staging, { recursive: true, mode: 0o700 });
        return this.#publish(staging, options).finally(() => rm(staging, { recursive: true, force: true }));
      });
    } finally {
      await lock.close();
    }
  }

  /** Rejects unless the host can be asked for its files. */
  async check(): Promise<undefined> {
    await this.#host.list();
  }

  /** Call it after a restore. The host may have newer pages than the ledger knows of, so all are sent again. */
  distrustLedger(): Promise<void> {
    return this.#ledger.forgetPageHashes();
  }

  async #publish(staging: string, options: PublishOptions): Promise<PublishResult> {
    const known = await this.#ledger.entries();
    const sizes = await this.#host.list();
    const isThere = (path: string, hash: string, size: number): boolean => {
      const entry = known.get(path);
      // Its name is its hash. It may be the site's own original, so it must never count as ours to remove.
      if (!entry && isMedia(path)) return sizes.has(path);
      if (entry?.hash !== hash) return false;
      if (entry.isRefused) return isMedia(path) && !options.retriesRefused;
      // The size shows a file that somebody has removed or replaced on the host.
      return sizes.get(path) === size;
    };
    const view = await publicViewOf(this.parts, known, await this.#ledger.updatedAt());
    const { wanted, changed } = await this.#build(staging, view, isThere, options);
    if (!hasPosts(known.keys()) && !hasPosts(wanted) && hasPosts(sizes.keys())) {
      throw invalid(
        'Nothing was published: this site has no posts, but the host has some that it did not put there. See DATA_PATH.',
      );
    }

    // Removals come first, so that a host that is full still gives up a hidden post.
    // One that is not on the host stays in the ledger: a disk that was not mounted may bring it back.
    const gone = [...known.keys()].filter((path) => !wanted.has(path) && sizes.has(path));
    await this.#remove(gone, options);
    const refusals = await this.#upload(changed, options);

    // An old page that could not be replaced may show a hidden post. Removing it also makes room for one more try.
    const stale = changed.filter(({ path }) => refusals.has(path) && known.has(path) && sizes.has(path));
    const removable = stale.filter(({ path }) => path !== HOME_PAGE || !this.#host.keepsHomePage);
    await this.#remove(
      removable.map(({ path }) => path),
      options,
    );
    const stillRefused = await this.#upload(stale, options);
    for (const { path } of stale) if (!stillRefused.has(path)) refusals.delete(path);
    if (stillRefused.has(HOME_PAGE) && this.#host.keepsHomePage) await this.#host.upload([BLANK_HOME_PAGE]);

    if (gone.length + changed.length > 0) await this.#ledger.setUpdatedAt(view.clock());
    return {
      uploaded: changed.length - refusals.size,
      removed: gone.length,
      unchanged: wanted.size - changed.length,
      refusals,
      lacksRoom: [...refusals.values()].includes(NO_ROOM),
    };
  }

  /** Makes every page, and keeps those that differ in `staging`. The media come first, so that no page lacks its picture. */
  async #build(
    staging: string,
    view: PublicView,
    isThere: (path: string, hash: string, size: number) => boolean,
    { signal, progress }: PublishOptions,
  ): Promise<{ wanted: Set<string>; changed: Changed[] }> {
    const wanted = new Set<string>();
    const pages = new Map<string, Changed>();
    const media: Changed[] = [];
    await this.parts.withSite(view, (source) =>
      new StaticSite(source, {
        write: async (name, data, note) => {
          signal?.throwIfAborted();
          const path = name === '404.html' ? this.#host.notFoundPage : name;
          const hash = sha256(data);
          const size = Buffer.byteLength(data);
          wanted.add(path);
          progress?.(`${wanted.size} files made`);
          pages.delete(path);
          if (isThere(path, hash, size)) return yieldToOthers();
          const file = join(staging, hash);
          await writeFile(file, data);
          pages.set(path, {
            path,
            hash,
            size,
            publicAt: note && publishedAt(note),
            open: async () => createReadStream(file),
          });
        },
        writeMedia: async (path, { id: hash, size, path: name }) => {
          wanted.add(path);
          if (!isThere(path, hash, size)) {
            media.push({ path, hash, size, open: () => source.blobs.open(name) });
          }
        },
      }).build(),
    );
    return { wanted, changed: [...media, ...pages.values()] };
  }

  async #remove(paths: string[], { signal }: PublishOptions): Promise<void> {
    for (let start = 0; start < paths.length; start += BATCH) {
      signal?.throwIfAborted();
      const batch = paths.slice(start, start + BATCH);
      await this.#host.remove(batch);
      await this.#ledger.forget(batch);
    }
  }

  async #upload(files: Changed[], { signal, progress }: PublishOptions): Promise<Refusals> {
    const refusals: Refusals = new Map();
    for (let start = 0; start < files.length; start += BATCH) {
      signal?.throwIfAborted();
      progress?.(`${start} of ${files.length} files sent`);
      const batch = files.slice(start, start + BATCH);
      // Noted as ours beforehand, so that a crash cannot leave a file there that nobody would remove.
      await this.#ledger.note(batch.map(({ path, publicAt }) => ({ path, publicAt })));
      for (const [path, reason] of await this.#host.upload(batch)) refusals.set(path, reason);
      // One that there was no room for stays on its way.
      const answered = batch.filter(({ path }) => refusals.get(path) !== NO_ROOM);
      await this.#ledger.note(
        answered.map(({ path, hash, publicAt }): Entry => ({
          path,
          hash,
          publicAt,
          isRefused: refusals.has(path),
        })),
      );
    }
    return refusals;
  }
}

function hasPosts(paths: Iterable<string>): boolean {
  return [...paths].some((path) => /^note\/[^/]+\/index\.html$/.test(path));
}

function hostFor(target: PublishTarget, http: HttpClient): StaticHost {
  if ('folder' in target) return new FolderHost(target.folder);
  return 'bucket' in target
    ? new BucketHost(target.bucket)
    : new NeocitiesHost(http, target.neocities, target.apiKey);
}
