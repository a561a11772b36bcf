import { join } from 'node:path';
import { FolderLock } from '#adapters-fs/disk';
import { BackupRunner } from '#backup';
import type { Settings } from '#config';
import { DAY, HOUR, SECOND } from '#core/clock';
import type { Log } from '#core/log';
import { NoteService, type Note, type NoteChange } from '#core/notes';
import { Identity } from '#core/publishing';
import { JobQueue } from '#core/queue';
import { ResponseService } from '#core/responses';
import { ReplyContexts } from '#webmention';
import { BackgroundTasks } from './background-tasks.js';
import { recipe, type Container } from './container.js';
import { holdIfMoved, keepChannelsInStep } from './dispatching.js';
import { FediverseSwitch } from './fediverse.js';
import { keepCopyInStep } from './static-copy.js';
import { FOLDER_SYNC, LOG, SETTINGS, STORAGE } from './tokens.js';

/** A burst of new jobs becomes one look at the queue. */
const QUEUE_DELAY_MS = 25;

const reactToNoteChanges = recipe(
  {
    notes: NoteService,
    replyContexts: ReplyContexts,
    responses: ResponseService,
    storage: STORAGE,
    log: LOG,
  },
  ({ notes, replyContexts, responses, storage, log }) => {
    notes.onChange((change) => logNoteChange(log, change));
    notes.onChange((change) => replyContexts.onNoteChange(change));
    notes.onChange(async ({ before, after, quiet }) => {
      if (!before || after) return;
      await responses.removeUnder(before.id);
      // An undo of an import removes that import's entries itself.
      if (before.origin && !quiet) await (await import('#transfer')).forgetImported(storage, before.origin);
    });
  },
);

const runQueue = recipe({ queue: JobQueue, tasks: BackgroundTasks }, ({ queue, tasks }) => {
  let timer: NodeJS.Timeout | undefined;
  const runDueJobs = (): void => {
    timer = undefined;
    tasks.start('Running queued work', (signal) => queue.runDue(signal));
  };
  const runSoon = (): void => {
    timer ??= setTimeout(runDueJobs, QUEUE_DELAY_MS).unref();
  };
  queue.onWork = runSoon;
  tasks.every(SECOND, 'Holding on to queued work', async () => {
    runSoon();
    await queue.renew();
  });
});

const watchNotesFolder = recipe(
  { folderSync: FOLDER_SYNC, tasks: BackgroundTasks },
  ({ folderSync, tasks }) => {
    const watcher = folderSync?.watch();
    tasks.onClose(() => watcher?.close());
  },
);

const backUpDaily = recipe(
  { settings: SETTINGS, backups: BackupRunner, identity: Identity, tasks: BackgroundTasks },
  ({ settings, backups, identity, tasks }) => {
    if (!settings.backupTarget) return;
    tasks.every(HOUR, 'The daily backup', async (signal) => {
      // A trial's snapshots would push the real site's out.
      if (!(await identity.heldFrom())) await backups.runIfDue(signal);
    });
  },
);

const maintainFediverse = recipe(
  { fediverse: FediverseSwitch, tasks: BackgroundTasks },
  ({ fediverse, tasks }) => {
    tasks.every(SECOND, 'Updating the fediverse account', () => fediverse.syncAccount());
    tasks.every(DAY, 'Tidying the fediverse account', async (signal) =>
      (await fediverse.get())?.tidyUp(signal),
    );
  },
);

/** Starts what a running site does of its own accord. A command that only opens the data starts none of it. */
export async function startBackgroundJobs(container: Container): Promise<void> {
  await holdIfMoved(container);
  const jobs = [backUpDaily, reactToNoteChanges, runQueue, watchNotesFolder, maintainFediverse];
  for (const job of jobs) container.make(job);
  keepCopyInStep(container);
  keepChannelsInStep(container);
}

/** Each server is a party to this lock for as long as it runs. */
function serverRegister({ dataPath }: Settings): FolderLock {
  return new FolderLock(join(dataPath, 'work', 'servers'));
}

/** Makes this process known as a server of its data folder, so that a restore or a move keeps out of its way. */
export async function registerServer(container: Container): Promise<void> {
  const register = serverRegister(container.get(SETTINGS));
  container.get(BackgroundTasks).onClose(() => register.close());
  await register.run(async () => {});
}

export function isServerRunning(settings: Settings): Promise<boolean> {
  return serverRegister(settings).hasOtherParties();
}

/** Logs the note's id and slug, but never its text. */
function logNoteChange(log: Log, { before, after }: NoteChange): void {
  const { id, slug } = after ?? before ?? {};
  log.info({ id, slug }, `Note ${verbOf(before, after)}`);
}

function verbOf(before?: Note, after?: Note): string {
  if (!before) return 'created';
  if (!after) return 'purged';
  if (Boolean(before.deleted) === Boolean(after.deleted)) return 'updated';
  return after.deleted ? 'deleted' : 'restored';
}
