import { inspect, nameOf, suspects } from '#adapters-fs/live/differences';
import { FolderSync } from '#adapters-fs/live/folder-sync';
import { DATABASE_NOTICE } from '#adapters-fs/notes/folder-notices';
import { MarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { sha256 } from '#core/access/secrets';
import { everyNote } from '#core/notes/every-note';
import type { Services } from '#http-koa/services';

export async function* noteFaults({ storage }: Services): AsyncIterable<string> {
  for await (const { slug, content, contentHash } of everyNote(storage.notes)) {
    if (sha256(content) !== contentHash) yield `note ${slug}: its text does not match its hash`;
  }
  if (!(storage instanceof MarkdownFolder)) return;
  const lostDatabase = await storage.notices.get(DATABASE_NOTICE);
  if (lostDatabase) yield lostDatabase.reason;
  for await (const location of suspects(storage)) {
    for (const { note, bytes } of await inspect(storage, [location])) {
      yield `${nameOf(location)}: ${!bytes ? 'the file is missing' : note ? 'the file differs from its note' : 'the file is not one of the notes'}`;
    }
  }
}

/** The files win where they differ, and the database where they are missing. */
export async function repairNotes(
  { storage, notes, settings }: Services,
  say: (message: string) => void,
): Promise<void> {
  if (!(storage instanceof MarkdownFolder)) return;
  const tell = (details: { file?: string }, message: string): void => say(`${details.file}: ${message}`);
  const sync = new FolderSync(
    { folder: storage, notes, timeZone: settings.timeZone, isRebuilding: true },
    { info: tell, warn: tell, error: tell },
  );
  const recovered = await storage.reconcileHistory();
  if (recovered > 0) say(`${recovered} notes came back from the history.`);
  await sync.scan();
  const lostDatabase = await storage.notices.get(DATABASE_NOTICE);
  if (lostDatabase) say('The database was lost, and has been filled from the history and the files.');
  await sync.dismiss(DATABASE_NOTICE);
  for (const { file, vanished } of await sync.problems()) {
    if (vanished) await sync.restore(vanished.id).then(() => tell({ file }, 'Restored'));
  }
}
