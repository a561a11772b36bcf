import { join } from 'node:path';
import { FolderLock } from '#adapters-fs/disk/folder-lock';
import { LiveFolder } from '#adapters-fs/live/live-folder';
import { MarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { HOUR, SECOND } from '#core/clock';
import type { Services } from './services.js';
import type { Settings } from './settings/settings.js';
import { checkCanBackUp } from './settings/storage-settings.js';

/** Starts what a running site does of its own accord. */
export function startUpkeep(services: Services): void {
  const { storage, folderSync, background, settings, log } = services;
  if (settings.backupTarget) checkCanBackUp(settings);
  if (storage instanceof MarkdownFolder && folderSync) {
    const live = new LiveFolder(storage, folderSync, log);
    background.onClose(() => live.close());
  }
  startConversations(services);
  const { backupTarget } = settings;
  if (backupTarget) {
    background.every(HOUR, 'The daily backup', async (signal) => {
      const { backUpIfDue } = await import('./daily-backup.js');
      await backUpIfDue(services, backupTarget, signal);
    });
  }
}

function startConversations({
  notes,
  announcer,
  replyContexts,
  mentions,
  queue,
  background,
}: Services): void {
  notes.onChange((change) => announcer.hear(change));
  notes.onChange((change) => replyContexts.hear(change));
  notes.onChange(({ before, after }) => (before && !after ? mentions.removeUnder(before.id) : undefined));

  let wakeUp: NodeJS.Timeout | undefined;
  const work = (): void => {
    wakeUp = undefined;
    void background.run('Running queued work', (signal) => queue.runDue(signal));
  };
  // A moment later, so that a burst of new jobs is one look at the queue.
  queue.onWork = () => (wakeUp ??= setTimeout(work, 25).unref());
  background.every(SECOND, 'Holding on to queued work', () => (queue.onWork?.(), queue.renew()));
}

/** Each server is a party to this lock for as long as it runs, which lets a restore keep out of its way. */
export function serverRegister({ dataPath }: Settings): FolderLock {
  return new FolderLock(join(dataPath, 'work', 'servers'));
}

export function joinServers({ settings, background }: Services): Promise<void> {
  const register = serverRegister(settings);
  background.onClose(() => register.close());
  return register.run(async () => {});
}
