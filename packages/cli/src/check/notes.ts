import { sha256 } from '#core/crypto';
import type { Log } from '#core/log';
import { everyNote, type NoteStore } from '#core/notes';
import { counted, type Progress } from '#core/progress';
import { printError } from '../output.js';

/** Names each note whose text is not the one that was saved. */
export async function* noteFaults(store: NoteStore, progress: Progress): AsyncIterable<string> {
  for await (const { slug, content, contentHash } of counted(everyNote(store), 'post', progress)) {
    if (sha256(content) !== contentHash) yield `note ${slug}: its text does not match its hash`;
  }
}

/** A log that prints each step of a repair. */
export const REPAIR_LOG: Log = { info: printStep, warn: printStep, error: printStep };

function printStep({ file }: { file?: string }, message: string): void {
  printError(file ? `${file}: ${message}` : message);
}
