import { sha256 } from '#core/access/secrets';
import type { Log } from '#core/log';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import type { Location } from '../notes/note-files.js';
import type { FolderSync } from './folder-sync.js';
import { FolderWatcher } from './folder-watcher.js';

const RETRY_MS = 10_000;

/** Keeps a running site in line with its notes folder: by a scan at the start, and by watching from then on. */
export class LiveFolder {
  readonly #stop = new AbortController();
  readonly #running = new Set<Promise<void>>();
  #watcher?: FolderWatcher;
  #timer?: NodeJS.Timeout;
  #isScanning = false;
  #needsScan = true;

  constructor(
    private readonly folder: MarkdownFolder,
    private readonly sync: FolderSync,
    private readonly log: Log,
  ) {
    // After whatever is starting has answered its first request.
    this.#timer = setTimeout(() => this.#start(), 50);
  }

  async close(): Promise<void> {
    this.#stop.abort();
    clearTimeout(this.#timer);
    this.#watcher?.close();
    await Promise.all(this.#running);
  }

  #start(): void {
    const watcher = new FolderWatcher(this.folder.files.folders.notes, {
      changed: (paths) => this.#run(() => this.#takeIn(paths)),
      lostTrack: () => this.#scan(),
    });
    this.#watcher = watcher;
    this.#timer = setInterval(
      () => (this.#needsScan || !watcher.isComplete) && this.#scan(),
      RETRY_MS,
    ).unref();
    this.#scan();
  }

  async #takeIn(paths: string[]): Promise<void> {
    const foreign: Location[] = [];
    for (const path of paths) {
      const location = { folder: 'notes', path } as const;
      // Our own writes come back as events too, and are not worth the lock.
      const written = this.folder.files.takeWrittenHash(path);
      if (!written || written !== sha256((await this.folder.files.read(location)) ?? ''))
        foreign.push(location);
    }
    await this.sync.sync(foreign);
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
        if (!this.#stop.signal.aborted)
          this.log.warn({ err }, 'The notes folder could not be read; trying again soon');
      })
      .finally(() => this.#running.delete(task));
    this.#running.add(task);
  }
}
