import { sha256 } from '#core/crypto';
import type { Note } from '#core/notes';
import type { RecordStore } from '#core/records';

const PREFIX = 'deleted/';
/** A file at a deleted note's path is taken for that note's if this much of its text is the same. */
const OPENING_LENGTH = 20;

/**
 * Remembers the notes that are in the trash or purged, by hashes of the texts that they have had. An older commit or a
 * sync tool can bring their files back, and must not publish them.
 */
export class DeletedNotes {
  constructor(private readonly records: RecordStore<string[]>) {}

  async has(noteId: number): Promise<boolean> {
    return (await this.records.get(PREFIX + noteId)) !== undefined;
  }

  async ids(): Promise<number[]> {
    return (await this.records.list(PREFIX)).map(([key]) => Number(key.slice(PREFIX.length)));
  }

  async add(noteId: number, versions: Note[]): Promise<void> {
    const hashes = versions.flatMap(({ content, file }) => hashesOf(content, file?.path));
    await this.records.put(PREFIX + noteId, [...new Set(hashes)]);
  }

  async remove(noteId: number): Promise<void> {
    if (await this.has(noteId)) await this.records.delete(PREFIX + noteId);
  }

  /** Whether a file has the text of a deleted note, or is at its path and begins as it did. */
  async resembles(content: string, path: string): Promise<boolean> {
    const wanted = hashesOf(content, path);
    return (await this.records.list(PREFIX)).some(([, hashes]) =>
      hashes.some((hash) => wanted.includes(hash)),
    );
  }
}

function hashesOf(content: string, path = ''): string[] {
  const text = content.replace(/\s+/g, ' ').trim();
  const atPath = sha256(`${path}\n${text.slice(0, OPENING_LENGTH)}`);
  return text === '' ? [atPath] : [atPath, sha256(text)];
}
