import { readdirSync, statSync, watch, type FSWatcher } from 'node:fs';
import { join } from 'node:path';
import { isNoteFile } from './differences.js';

interface WatchHandlers {
  /** Called with paths relative to the root, once they have been quiet for a moment. */
  changed(paths: string[]): void;
  /** Something happened whose extent is not known, such as a folder that was moved away. */
  lostTrack(): void;
}

const QUIET_MS = 120;
const MAX_WAIT_MS = 600;
const POLL_MS = 1000;

/**
 * Watches each folder below a root. Node's recursive watching and chokidar watch each file on Linux, which
 * takes too long and too much for a large site.
 */
export class FolderWatcher {
  readonly #watchers = new Map<string, { watcher?: FSWatcher; identity: string }>();
  readonly #pending = new Set<string>();
  readonly #poll: NodeJS.Timeout;
  #timer?: NodeJS.Timeout;
  #waitingSince = 0;

  constructor(
    private readonly root: string,
    private readonly handlers: WatchHandlers,
  ) {
    this.#watch('', false);
    // Nothing reports on the root itself being replaced.
    this.#poll = setInterval(() => this.#watch('', true), POLL_MS).unref();
  }

  /** False if the system has refused to watch a folder. */
  get isComplete(): boolean {
    return [...this.#watchers.values()].every(({ watcher }) => watcher);
  }

  close(): void {
    clearInterval(this.#poll);
    clearTimeout(this.#timer);
    this.#unwatch('');
  }

  /** Makes the watchers match what is at a path now, and optionally reports the files that it finds as changed. */
  #watch(folder: string, reportsFiles: boolean): void {
    const identity = this.#identityOf(folder);
    const known = this.#watchers.get(folder)?.identity;
    if (identity === known) return;
    if (known) {
      this.#unwatch(folder);
      this.handlers.lostTrack();
    }
    if (!identity) return;
    this.#watchers.set(folder, { identity });
    try {
      const watcher = watch(join(this.root, folder), { persistent: false }, (_, name) =>
        this.#onChange(join(folder, name ?? '')),
      );
      this.#watchers.set(folder, { identity, watcher: watcher.on('error', () => this.handlers.lostTrack()) });
      for (const entry of readdirSync(join(this.root, folder), { withFileTypes: true })) {
        if (entry.name.startsWith('.')) continue;
        if (entry.isDirectory()) this.#watch(join(folder, entry.name), reportsFiles);
        else if (reportsFiles) this.#onChange(join(folder, entry.name));
      }
    } catch {
      // The folder has gone again, or there are no watches left; `isComplete` tells of the second.
    }
  }

  #onChange(path: string): void {
    if (/(^|\/)\./.test(path)) return;
    if (!isNoteFile(path)) return this.#watch(path, true);
    if (this.#pending.size === 0) this.#waitingSince = Date.now();
    this.#pending.add(path);
    if (Date.now() - this.#waitingSince > MAX_WAIT_MS) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const paths = [...this.#pending];
      this.#pending.clear();
      this.handlers.changed(paths);
    }, QUIET_MS);
  }

  #unwatch(folder: string): void {
    for (const [path, { watcher }] of this.#watchers) {
      if (folder !== '' && !`${path}/`.startsWith(`${folder}/`)) continue;
      watcher?.close();
      this.#watchers.delete(path);
    }
  }

  /** A text that changes when a folder is replaced by another. Undefined if there is no folder. */
  #identityOf(folder: string): string | undefined {
    try {
      const entry = statSync(join(this.root, folder));
      // A folder that is removed and made again often gets its old number.
      return entry.isDirectory() ? `${entry.ino} ${entry.birthtimeMs}` : undefined;
    } catch {
      return undefined;
    }
  }
}
