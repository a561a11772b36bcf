import {
  closeSync,
  fdatasyncSync,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  writeFileSync,
  writeSync,
  type Stats,
} from 'node:fs';

const MAX_BYTES = 4e6;

/**
 * An append-only file that tells the processes that share a folder what the others have changed. Only `hasUnread`
 * needs no lock.
 */
export class ChangeLog<Entry> {
  #file?: number;
  #position = 0;

  constructor(private readonly path: string) {}

  get hasUnread(): boolean {
    return this.#stats()?.size !== this.#position;
  }

  /** The entries since the last call. `isNew` says that there may have been others, which are gone. */
  read(): { entries: Entry[]; isNew: boolean } {
    const isNew = !this.#stats();
    if (isNew) this.#open();
    const file = this.#descriptor();
    const bytes = Buffer.alloc(fstatSync(file).size - this.#position);
    this.#position += readSync(file, bytes, 0, bytes.length, this.#position);
    return {
      entries: bytes
        .toString()
        .split('\n')
        .flatMap(parseLine<Entry>),
      isNew,
    };
  }

  /**
   * Adds entries. Call `read` first, which opens the file. When the log has grown large it starts again, from
   * `summary`.
   */
  append(entries: Entry[], summary: Entry): void {
    if (this.#position > MAX_BYTES) {
      writeFileSync(`${this.path}.new`, JSON.stringify(summary), { mode: 0o600, flush: true });
      renameSync(`${this.path}.new`, this.path);
      this.read();
    }
    // The line end comes first, so that a line that a crash cut short spoils no other.
    const lines = entries.map((entry) => `\n${JSON.stringify(entry)}`);
    this.#position += writeSync(this.#descriptor(), lines.join(''));
  }

  flush(): void {
    fdatasyncSync(this.#descriptor());
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }

  #descriptor(): number {
    if (this.#file === undefined) throw new Error('The change log is not open.');
    return this.#file;
  }

  #open(): void {
    this.close();
    this.#file = openSync(this.path, 'a+', 0o600);
    this.#position = 0;
  }

  /** The open file's stats. Undefined if the log has not been opened, or another process has replaced it. */
  #stats(): Stats | undefined {
    const stats = this.#file === undefined ? undefined : fstatSync(this.#file);
    return stats?.nlink ? stats : undefined;
  }
}

/** A line's entry as a list of one, or an empty list if a crash cut the line short. */
function parseLine<Entry>(line: string): Entry[] {
  try {
    return [JSON.parse(line) as Entry];
  } catch {
    return [];
  }
}
