import { SECOND } from '#core/clock';
import { sha256 } from '#core/crypto';
import type { Log } from '#core/log';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import type { Location } from '../notes/note-files.js';
import { FolderWatcher } from './folder-watcher.js';
import type { NoteFileSync } from './note-file-sync.js';

const RETRY_MS = 10 * SECOND;
const CATCH_UP_MS = SECOND;
/** Catching up waits this many times as long as it took, so that it never takes much of the process's time. */
const REST_FACTOR = 10;

/** Keeps a running site in line with its notes folder: by a scan at the start, and by watching from then on. */
export class FolderFollower {
  readonly #stop = new AbortController();
  readonly #running = new Set<Promise<void>>();
  #watcher?: FolderWatcher;
  #scanTimer?: NodeJS.Timeout;
  #catchUpTimer?: NodeJS.Timeout;
  #isScanning = false;
  #needsScan = true;

  constructor(
    private readonly folder: MarkdownFolder,
    private readonly sync: NoteFileSync,
    private readonly log: Log,
  ) {
    // After whatever is starting has answered its first request.
    this.#scanTimer = setTimeout(() => this.#start(), 50);
  }

  async close(): Promise<void> {
    this.#stop.abort();
    clearTimeout(this.#scanTimer);
    clearTimeout(this.#catchUpTimer);
    this.#watcher?.close();
    await Promise.all(this.#running);
  }

  #start(): void {
    const watcher = new FolderWatcher(this.folder.files.folders.notes, {
      changed: (paths) => this.#run(() => this.#syncChanged(paths)),
      lostTrack: () => this.#scan(),
    });
    this.#watcher = watcher;
    this.#scanTimer = setInterval(() => {
      if (this.#needsScan || !watcher.isComplete) this.#scan();
    }, RETRY_MS).unref();
    this.#scan();
    this.#catchUpIn(CATCH_UP_MS);
  }

  async #syncChanged(paths: string[]): Promise<void> {
    const foreign: Location[] = [];
    for (const path of paths) {
      const location = { folder: 'notes', path } as const;
      // Our own writes come back as events too, and are not worth the lock.
      const written = this.folder.files.takeWrittenHash(path);
      const bytes = written && (await this.folder.files.read(location));
      if (bytes === undefined || written !== sha256(bytes)) foreign.push(location);
    }
    await this.sync.sync(foreign);
  }

  #catchUpIn(delayMs: number): void {
    if (this.#stop.signal.aborted) return;
    const catchUp = async (): Promise<void> => {
      const startedAt = performance.now();
      try {
        await this.sync.catchUp(this.#stop.signal);
      } finally {
        const rest = REST_FACTOR * (performance.now() - startedAt);
        this.#catchUpIn(Math.min(Math.max(CATCH_UP_MS, rest), RETRY_MS));
      }
    };
    this.#catchUpTimer = setTimeout(() => this.#run(catchUp), delayMs).unref();
  }

  #scan(): void {
    this.#needsScan = true;
    if (this.#isScanning) return;
    this.#isScanning = true;
    this.#run(async () => {
      try {
        while (this.#needsScan) {
          this.#needsScan = false;
          await this.sync.scan(this.#stop.signal);
        }
      } finally {
        this.#isScanning = false;
      }
    });
  }

  #run(work: () => Promise<void>): void {
    const task = work()
      .catch((err: unknown) => {
        this.#needsScan = true;
        if (!this.#stop.signal.aborted) {
          this.log.warn({ err }, 'The notes folder could not be read; trying again soon');
        }
      })
      .finally(() => this.#running.delete(task));
    this.#running.add(task);
  }
}
