import { sha256 } from '#core/crypto';
import { everyNote, fileKey, type Note } from '#core/notes';
import { walk } from '../disk/reading.js';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import { placeOf, type Location } from '../notes/note-files.js';

/** Where the folder and the store disagree: a missing file has no `bytes`, and a new one no `note`. */
export interface Difference extends Location {
  note?: Note;
  bytes?: Buffer;
}

/** Whether a path may be a note's: a Markdown file that is not hidden, in a hidden folder or an editor's backup. */
export function isNoteFile(path: string): boolean {
  return /\.(md|markdown)$/i.test(path) && !/(^|\/)[.#~]/.test(path);
}

export function nameOf({ folder, path }: Location): string {
  return `${folder}/${path}`;
}

/**
 * The files that seem to differ from the store, those of known notes first. It takes no lock and writes go on
 * meanwhile, so confirm each with `confirmDifferences`.
 */
export async function* possibleDifferences(
  folder: MarkdownFolder,
  signal?: AbortSignal,
): AsyncGenerator<Location> {
  const known = new Set<string>();
  for await (const note of everyNote(folder.notes)) {
    signal?.throwIfAborted();
    const place = placeOf(note);
    if (!place) continue;
    known.add(nameOf(place));
    const bytes = await folder.files.read(place).catch(() => undefined);
    if (!bytes || sha256(bytes) !== place.hash) yield place;
  }
  for await (const location of noteFilesIn(folder)) {
    signal?.throwIfAborted();
    if (!known.has(nameOf(location))) yield location;
  }
}

export async function* noteFilesIn({ files }: Pick<MarkdownFolder, 'files'>): AsyncGenerator<Location> {
  for (const folder of ['notes', 'trash'] as const) {
    for await (const path of walk(files.folders[folder])) {
      // Data format 1 kept replaced texts in folders in the trash. They are no notes.
      if (isNoteFile(path) && (folder === 'notes' || !path.includes('/'))) yield { folder, path };
    }
  }
}

/** Compares these files with their notes, under the lock, so that no write is half done. */
export function confirmDifferences(
  { writer, notes, files }: MarkdownFolder,
  locations: Location[],
): Promise<Difference[]> {
  return writer.exclusively(async () => {
    const differences: Difference[] = [];
    for (const { folder, path } of locations) {
      const [note, bytes] = await Promise.all([
        notes.findByKey(fileKey(folder, path)),
        files.read({ folder, path }),
      ]);
      if ((bytes && sha256(bytes)) !== note?.file?.hash) differences.push({ folder, path, note, bytes });
    }
    return differences;
  });
}
