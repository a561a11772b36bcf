import type { FolderSync, FolderSyncOptions, Storage } from '#core/storage';
import { folderFaults, repairFolder } from './live/check-folder.js';
import { FolderFollower } from './live/folder-follower.js';
import { NoteFileSync } from './live/note-file-sync.js';
import { DATABASE_NOTICE } from './notes/folder-notices.js';
import { foldersOf, historyOf, MarkdownFolder, type MarkdownFolderOptions } from './notes/markdown-folder.js';
import { NoteFiles } from './notes/note-files.js';

const LOST_DATABASE =
  'The database was missing, so a new one was filled from the history and the files. Tokens, sign-ins, mentions and the profile are only in a backup. Restore one, or go on without by running "starpunk check --repair".';

/** Wraps a storage so that each note is also a Markdown file. Closing the result closes both. */
export async function withMarkdownFolder(inner: Storage, options: MarkdownFolderOptions): Promise<Storage> {
  return toStorage(await openFolder(inner, options));
}

/**
 * `withMarkdownFolder` for a site's own database, which is meant to last: if it was lost, the site is unhealthy and
 * says why.
 */
export async function withDatabaseLossCheck(
  database: Storage,
  options: MarkdownFolderOptions,
): Promise<Storage> {
  const folder = await openFolder(database, options);
  if (folder.hasLostDatabase) await folder.notices.add({ reason: LOST_DATABASE });
  return toStorage(folder);
}

export function toStorage(folder: MarkdownFolder): Storage {
  return {
    notes: folder.notes,
    records: folder.records,
    collections: () => folder.collections(),
    ping: () => folder.ping(),
    close: () => folder.close(),
    liveFolder: {
      pauseWrites: (work) => folder.writer.exclusively(work),
      hasLostDatabase: async () => (await folder.notices.get(DATABASE_NOTICE)) !== undefined,
      wasDeleted: (noteId) => folder.deleted.has(noteId),
      syncWith: (options) => syncOf(folder, options),
    },
  };
}

async function openFolder(inner: Storage, options: MarkdownFolderOptions): Promise<MarkdownFolder> {
  // The YAML library is loaded only where it is needed.
  const documents = options.frontMatter ? await import('#core/documents') : undefined;
  const files = new NoteFiles(foldersOf(options), documents?.writeDocument);
  const folder = await MarkdownFolder.open(inner, { files, history: historyOf(options) });
  await folder.start();
  return folder;
}

function syncOf(folder: MarkdownFolder, options: FolderSyncOptions): FolderSync {
  const { notes, log } = options;
  const context = {
    folder,
    notes,
    // The owner can change it while the site runs.
    get timeZone() {
      return options.timeZone;
    },
  };
  const sync = new NoteFileSync(context, log);
  return {
    scan: () => sync.scan(),
    watch: () => new FolderFollower(folder, sync, log),
    problems: () => sync.problems(),
    dismiss: (notice) => folder.notices.dismiss(notice),
    restore: (noteId) => sync.restore(noteId),
    faults: () => folderFaults(folder),
    repair: () => repairFolder(context, log),
  };
}
