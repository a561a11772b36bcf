import { sha256 } from '#core/crypto';
import type { Log } from '#core/log';
import { everyNote, type NoteStore } from '#core/notes';
import { printError } from '../output.js';

/** Names each note whose text is not the one that was saved. */
export async function* noteFaults(store: NoteStore): AsyncIterable<string> {
  for await (const { slug, content, contentHash } of everyNote(store)) {
    if (sha256(content) !== contentHash) yield `note ${slug}: its text does not match its hash`;
  }
}

/** A log that prints each step of a repair. */
export const REPAIR_LOG: Log = { info: printStep, warn: printStep, error: printStep };

function printStep({ file }: { file?: string }, message: string): void {
  printError(file ? `${file}: ${message}` : message);
}
