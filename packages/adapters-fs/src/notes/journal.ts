import { fstatSync, ftruncateSync, writeFileSync } from 'node:fs';
import { open, readFile, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { makeFolder, syncFolder } from '../disk/durable.js';

const FORMAT = 1;

/** A write-ahead log: it holds the writes that are under way until they are done. Use it under a lock. */
export class Journal<Entry> {
  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
  ) {}

  static async open<Entry>(path: string): Promise<Journal<Entry>> {
    await makeFolder(dirname(path));
    const file = await open(path, 'a', 0o600);
    await syncFolder(dirname(path));
    return new Journal(path, file);
  }

  get isEmpty(): boolean {
    return fstatSync(this.file.fd).size === 0;
  }

  async read(): Promise<Entry[]> {
    const { format, entries } = parseRecord<Entry>(await readFile(this.path, 'utf8'));
    if (format > FORMAT) throw new Error(`${this.path} was written by a newer StarPunk.`);
    return entries;
  }

  write(entries: Entry[]): void {
    writeFileSync(this.file.fd, `${JSON.stringify({ format: FORMAT, entries })}\n`);
  }

  flush(): Promise<void> {
    return this.file.datasync();
  }

  /** Empties the journal. It needs no flush, since doing finished work again changes nothing. */
  clear(): void {
    ftruncateSync(this.file.fd);
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

/** A record that is torn, or mixed with the one before it, was never flushed. So nothing came of it. */
function parseRecord<Entry>(text: string): { format: number; entries: Entry[] } {
  const empty = { format: FORMAT, entries: [] };
  if (!text.endsWith('\n')) return empty;
  try {
    return JSON.parse(text) as { format: number; entries: Entry[] };
  } catch {
    return empty;
  }
}
