import { defaultLayout } from '#backup/data-paths';
import { acceptsWrites, isWriteRefused } from '#backup/disk-space';
import { withFrozenData } from '#backup/freeze';
import { composeServices } from '#http-koa/composition/compose';
import { openBlobs } from '#http-koa/composition/open-storage';
import type { Services } from '#http-koa/services';
import type { Settings } from '#http-koa/settings/settings';

/** Opens the site, which takes locks and a journal. Undefined if its disk is full or read-only. */
export async function openIfWritable(settings: Settings): Promise<Services | undefined> {
  if (settings.storage === 'postgres') return composeServices(settings);
  if (!(await acceptsWrites(settings))) return undefined;
  let services: Services | undefined;
  try {
    services = await composeServices(settings);
    // A storage of files takes its lock at the first read.
    await services.storage.notes.lastId();
    return services;
  } catch (error) {
    await services?.close().catch(() => {});
    if (isWriteRefused(error)) return undefined;
    throw error;
  }
}

/**
 * Opens the site for a command that only reads it, and that writes to the folder `destination`. If the site's disk is
 * full or read-only, the command gets a working copy, with the media where they are.
 */
export async function withReadableSite(
  settings: Settings,
  destination: string,
  command: (services: Services) => Promise<void>,
): Promise<void> {
  const services = await openIfWritable(settings);
  if (services) return command(services).finally(services.close);
  await withFrozenData({ paths: settings, destination }, async ({ folder }) => {
    const copy = await composeServices(
      { ...settings, ...defaultLayout(folder) },
      { blobs: await openBlobs(settings) },
    );
    await command(copy).finally(copy.close);
  });
}
