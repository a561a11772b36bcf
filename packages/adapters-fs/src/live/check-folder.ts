import type { Log } from '#core/log';
import { DATABASE_NOTICE } from '../notes/folder-notices.js';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import type { SyncContext } from './changed-file.js';
import { confirmDifferences, nameOf, possibleDifferences, type Difference } from './differences.js';
import { NoteFileSync } from './note-file-sync.js';

/** Names each place where the files and the notes disagree. */
export async function* folderFaults(folder: MarkdownFolder): AsyncIterable<string> {
  const lostDatabase = await folder.notices.get(DATABASE_NOTICE);
  if (lostDatabase) yield lostDatabase.reason;
  for await (const location of possibleDifferences(folder)) {
    for (const difference of await confirmDifferences(folder, [location])) {
      yield `${nameOf(location)}: ${explain(difference)}`;
    }
  }
}

/** Reads changed and new files into their notes, and writes missing ones again. Logs each step. */
export async function repairFolder(context: SyncContext, log: Log): Promise<void> {
  const { folder } = context;
  const recovered = await folder.reconcileHistory();
  if (recovered > 0) log.info({}, `${recovered} posts came back from the history.`);

  const sync = new NoteFileSync({ ...context, isRebuilding: true }, log);
  await sync.scan();
  for (const { file, vanished, notice } of await sync.problems()) {
    if (vanished) {
      await sync.restore(vanished.id);
      log.info({ file }, 'Restored');
    } else if (notice === DATABASE_NOTICE) {
      await folder.notices.dismiss(notice);
      log.info({}, 'The database was lost, and has been filled from the history and the files.');
    }
  }
}

function explain({ note, bytes }: Difference): string {
  if (!bytes) return 'the file is missing';
  return note ? 'the file differs from its post' : 'the file is not one of the posts';
}
