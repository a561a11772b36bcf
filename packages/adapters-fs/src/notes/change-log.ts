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

/** Tells the processes that share a folder what the others have touched. Only `hasNews` needs no lock. */
export class ChangeLog<Entry> {
  #file?: number;
  #position = 0;

  constructor(private readonly path: string) {}

  get hasNews(): boolean {
    return this.#stats()?.size !== this.#position;
  }

  /** The entries since the last call. `isNew` says that there may have been others, which are gone. */
  read(): { entries: Entry[]; isNew: boolean } {
    const isNew = !this.#stats();
    if (isNew) this.#open();
    const bytes = Buffer.alloc(fstatSync(this.#file!).size - this.#position);
    this.#position += readSync(this.#file!, bytes, 0, bytes.length, this.#position);
    return {
      entries: bytes
        .toString()
        .split('\n')
        .flatMap(parseWhole<Entry>),
      isNew,
    };
  }

  /** When the log has grown large it starts again, from `summary`. */
  append(entries: Entry[], summary: Entry): void {
    if (this.#position > MAX_BYTES) {
      writeFileSync(`${this.path}.new`, JSON.stringify(summary), { mode: 0o600, flush: true });
      renameSync(`${this.path}.new`, this.path);
      this.read();
    }
    // The line end comes first, so that a line that a crash cut short spoils no other.
    this.#position += writeSync(this.#file!, entries.map((entry) => `\n${JSON.stringify(entry)}`).join(''));
  }

  flush(): void {
    fdatasyncSync(this.#file!);
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }

  #open(): void {
    this.close();
    this.#file = openSync(this.path, 'a+', 0o600);
    this.#position = 0;
  }

  /** Nothing, if the log has not been opened or has been replaced. */
  #stats(): Stats | undefined {
    const stats = this.#file === undefined ? undefined : fstatSync(this.#file);
    return stats?.nlink ? stats : undefined;
  }
}

function parseWhole<Entry>(line: string): Entry[] {
  try {
    return [JSON.parse(line) as Entry];
  } catch {
    return [];
  }
}
