import { createReadStream } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { FolderLock } from '#adapters-fs/disk';
import type { PublishTarget } from '#config';
import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import type { HttpClient } from '#core/http-client';
import type { Progress } from '#core/progress';
import type { Records } from '#core/records';
import { Ledger, type Entry } from './ledger.js';
import { StaticSite, type StaticSiteSource } from './static-site.js';
import { BucketHost } from './targets/bucket.js';
import { FolderHost } from './targets/folder.js';
import { NeocitiesHost } from './targets/neocities.js';
import type { OutgoingFile, Refusals, StaticHost } from './targets/target.js';

/** How many files go to the host at a time. Neocities' server takes 128 in one request. */
const BATCH = 50;

interface PublisherParts {
  target: PublishTarget;
  /** Lends the site as it looks at the copy's address. */
  withSite: (use: (source: StaticSiteSource) => Promise<void>) => Promise<void>;
  records: Records;
  dataPath: string;
  http: HttpClient;
  clock: Clock;
}

interface PublishOptions {
  /** Also sends the files that the host has refused before. */
  retriesRefused?: boolean;
  signal?: AbortSignal;
  progress?: Progress;
}

export interface PublishResult {
  uploaded: number;
  removed: number;
  unchanged: number;
  refusals: Refusals;
}

type Changed = OutgoingFile & { hash: string };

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
    return (await this.#ledger.updatedAt()) + this.#host.pauseMs;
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

  async #publish(staging: string, options: PublishOptions): Promise<PublishResult> {
    const known = await this.#ledger.entries();
    const sizes = await this.#host.list();
    const isThere = (path: string, hash: string, size: number): boolean => {
      const entry = known.get(path);
      if (entry?.hash !== hash) return false;
      // The size shows a file that somebody has removed or replaced on the host.
      return entry.isRefused ? !options.retriesRefused : sizes.get(path) === size;
    };
    const { wanted, changed } = await this.#build(staging, isThere, options);

    // Removals come first, so that a host that is full still gives up a hidden post.
    const gone = [...known.keys()].filter((path) => !wanted.has(path));
    await this.#remove(gone, sizes, options);
    const refusals = await this.#upload(changed, options);
    if (gone.length + changed.length > 0) await this.#ledger.setUpdatedAt(this.parts.clock());
    return {
      uploaded: changed.length - refusals.size,
      removed: gone.length,
      unchanged: wanted.size - changed.length,
      refusals,
    };
  }

  /** Makes every page, and keeps those that differ in `staging`. The media come first, so that no page lacks its picture. */
  async #build(
    staging: string,
    isThere: (path: string, hash: string, size: number) => boolean,
    { signal, progress }: PublishOptions,
  ): Promise<{ wanted: Set<string>; changed: Changed[] }> {
    const wanted = new Set<string>();
    const pages = new Map<string, Changed>();
    const media: Changed[] = [];
    await this.parts.withSite((source) =>
      new StaticSite(source, {
        write: async (name, data) => {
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
          pages.set(path, { path, hash, size, open: async () => createReadStream(file) });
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

  async #remove(paths: string[], onHost: Map<string, number>, { signal }: PublishOptions): Promise<void> {
    for (let start = 0; start < paths.length; start += BATCH) {
      signal?.throwIfAborted();
      const batch = paths.slice(start, start + BATCH);
      const present = batch.filter((path) => onHost.has(path));
      if (present.length > 0) await this.#host.remove(present);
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
      await this.#ledger.note(batch.map(({ path }) => ({ path })));
      for (const [path, reason] of await this.#host.upload(batch)) refusals.set(path, reason);
      await this.#ledger.note(
        batch.map(({ path, hash }): Entry => ({ path, hash, isRefused: refusals.has(path) })),
      );
    }
    return refusals;
  }
}

function hostFor(target: PublishTarget, http: HttpClient): StaticHost {
  if ('folder' in target) return new FolderHost(target.folder);
  return 'bucket' in target
    ? new BucketHost(target.bucket)
    : new NeocitiesHost(http, target.neocities, target.apiKey);
}
