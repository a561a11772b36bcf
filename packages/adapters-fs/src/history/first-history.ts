import { rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { sha256 } from '#core/crypto';
import { readFields, splitFrontMatter } from '#core/documents';
import { indexNote, newNote, type Note } from '#core/notes';
import { formatTime } from '#core/time';
import { makeFolder, syncFolder } from '../disk/durable.js';
import { isConflictCopy } from '../live/copies.js';
import { noteFilesIn } from '../live/differences.js';
import { ownIdOf } from '../live/own-header.js';
import { defaultPathOf, type Location, type NoteFiles } from '../notes/note-files.js';
import { HistoryFolder } from './history-folder.js';

/**
 * Starts the history of a storage that has only its note files, as in data format 1 or in a copy of the notes
 * folder alone. The history folder appears whole or not at all.
 */
export async function startHistory(history: HistoryFolder, notes: Note[]): Promise<void> {
  if (notes.length === 0) return;
  const unfinished = new HistoryFolder(join(dirname(history.path), '.history'));
  await rm(unfinished.path, { recursive: true, force: true });
  await makeFolder(unfinished.path);
  await unfinished.keep(notes);
  await rename(unfinished.path, history.path);
  await syncFolder(dirname(history.path));
}

/** The notes that the files' own front matter describes. Other files are left for the live folder to take in. */
export async function readNoteFiles(files: NoteFiles, timeZone: string): Promise<Note[]> {
  const candidates: Note[] = [];
  for await (const location of noteFilesIn({ files })) {
    // The live folder meets the same fault, and reports it.
    const note = await readNoteFile(files, location, timeZone).catch(() => undefined);
    if (note) candidates.push(note);
  }

  const taken = new Set<string>();
  return candidates
    .sort((a, b) => precedenceOf(b) - precedenceOf(a))
    .filter((note) => {
      const keys = [`id:${note.id}`, ...indexNote(note).keys];
      if (keys.some((key) => taken.has(key))) return false;
      for (const key of keys) taken.add(key);
      return true;
    });
}

async function readNoteFile(
  files: NoteFiles,
  location: Location,
  timeZone: string,
): Promise<Note | undefined> {
  const bytes = await files.read(location);
  if (!bytes || !ownIdOf(bytes)) return undefined;
  const { mtimeMs } = await stat(files.pathOf(location));
  const modified = formatTime(mtimeMs, timeZone);
  const { fields = {}, content } = splitFrontMatter(bytes);
  const { input, provenance, timesHidden } = readFields(fields, { timeZone });
  const status = (!isConflictCopy(location.path) && input.status) || 'draft';
  const visibility = input.visibility ?? (timesHidden ? 'private' : undefined);
  const note = newNote({ ...input, content, status, visibility }, provenance, modified, timeZone);

  const isDeleted = location.folder === 'trash';
  if (!note.slug || (isDeleted && location.path !== `${note.slug}.md`)) return undefined;
  const path = isDeleted ? `${defaultPathOf(note)}.md` : location.path;
  return {
    ...note,
    // Files hold no version, so the count starts from the file's time.
    version: Math.floor(mtimeMs),
    aliases: note.aliases?.length ? note.aliases : undefined,
    deleted: isDeleted ? (note.deleted ?? modified) : undefined,
    file: { path, hash: sha256(bytes), frontMatter: 'own', timesHidden },
  };
}

/** Ranks files that have the same id. The lower one is a copy, or an editor's save of a deleted note. */
function precedenceOf(note: Note): number {
  const path = note.file?.path ?? '';
  if (note.deleted) return 3;
  if (path === `${defaultPathOf(note)}.md`) return 2;
  return Number(basename(path) === `${note.slug}.md`);
}
