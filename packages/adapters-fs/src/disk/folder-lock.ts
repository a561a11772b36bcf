import { randomUUID } from 'node:crypto';
import { renameSync, utimesSync } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from '#core/concurrency';
import { hasCode, StarPunkError } from '#core/errors';
import { ifMissing } from './durable.js';

const HEARTBEAT_MS = 3000;
const STALE_MS = 15_000;
const WAIT_LIMIT_MS = 20_000;

/**
 * A lock between processes that a killed holder gives up at once, where lock-file libraries wait for it to
 * age.
 *
 * Each party owns a folder with one entry, named after its process, and takes the lock by renaming that folder
 * to `held`, which fails while `held` has an entry. A dead holder's entry is removed by its name, so two
 * waiters can never remove each other's.
 */
export class FolderLock {
  readonly #name = [encodeURIComponent(hostname()), process.pid, performance.timeOrigin, randomUUID()].join(
    '+',
  );
  readonly #own: string;
  readonly #held: string;
  readonly #mutex = new Mutex();
  #isPrepared = false;

  constructor(
    private readonly path: string,
    private readonly busyMessage = 'Another process keeps the data folder locked.',
  ) {
    this.#own = join(path, this.#name);
    this.#held = join(path, 'held');
  }

  run<T>(work: () => Promise<T>): Promise<T> {
    return this.#mutex.run(() => this.#hold(work));
  }

  /** Whether another live process has used the lock, and has not closed it. */
  async hasOtherParties(): Promise<boolean> {
    const names = (await readdir(this.path).catch(ifMissing)) ?? [];
    return names.some(
      (name) => name !== this.#name && name.startsWith(`${encodeURIComponent(hostname())}+`) && !isDead(name),
    );
  }

  async close(): Promise<void> {
    await this.#mutex.run(() => rm(this.#own, { recursive: true, force: true }));
  }

  async #hold<T>(work: () => Promise<T>): Promise<T> {
    await this.#acquire();
    const heartbeat = setInterval(
      () => ignoringErrors(() => touch(join(this.#held, this.#name))),
      HEARTBEAT_MS,
    );
    try {
      return await work();
    } finally {
      clearInterval(heartbeat);
      ignoringErrors(() => renameSync(this.#held, this.#own));
    }
  }

  async #acquire(): Promise<void> {
    const deadline = Date.now() + WAIT_LIMIT_MS;
    while (Date.now() < deadline) {
      try {
        if (!this.#isPrepared) await this.#prepare();
        touch(join(this.#own, this.#name));
        return renameSync(this.#own, this.#held);
      } catch (error) {
        if (hasCode(error, 'ENOENT')) this.#isPrepared = false;
        else if (await this.#isHeldByOther(error)) await sleep(1 + Math.random() * 8);
      }
    }
    throw new StarPunkError('temporarily_unavailable', this.busyMessage);
  }

  async #prepare(): Promise<void> {
    await mkdir(join(this.#own, this.#name), { recursive: true, mode: 0o700 });
    for (const name of (await readdir(this.path)).filter(isDead)) {
      await rm(join(this.path, name), { recursive: true, force: true });
    }
    this.#isPrepared = true;
  }

  async #isHeldByOther(error: unknown): Promise<boolean> {
    if (!hasCode(error, 'ENOTEMPTY', 'EEXIST')) throw error;
    const [holder] = (await readdir(this.#held).catch(ifMissing)) ?? [];
    const entry = holder && (await stat(join(this.#held, holder)).catch(ifMissing));
    if (!entry) return false;
    if (holder !== this.#name && !isDead(holder) && Date.now() - entry.mtimeMs < STALE_MS) return true;
    await rm(join(this.#held, holder), { recursive: true, force: true });
    return false;
  }
}

function ignoringErrors(step: () => void): void {
  try {
    step();
  } catch {
    // The entry then ages, and others take the lock over.
  }
}

function touch(path: string): void {
  utimesSync(path, new Date(), new Date());
}

/**
 * Whether the process that an entry is named after has ended. Only a process on this machine can be known to be
 * dead.
 */
function isDead(name: string): boolean {
  const [host, pid, startedAt] = name.split('+');
  if (host !== encodeURIComponent(hostname()) || !pid) return false;
  // In a container, each start gets the same process id.
  if (Number(pid) === process.pid) return Number(startedAt) !== performance.timeOrigin;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return hasCode(error, 'ESRCH');
  }
}
