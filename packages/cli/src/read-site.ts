import { acceptsWrites, defaultLayout, isWriteRefused, withFrozenData } from '#backup';
import type { Settings } from '#config';
import { openBlobs, type Composition } from '#http-koa';
import { openForCommand } from './environment.js';

/** Opens the site, which takes locks and a journal. Undefined if its disk is full or read-only. */
export async function openIfWritable(settings: Settings): Promise<Composition | undefined> {
  if (settings.storage === 'postgres') return openForCommand(settings);
  if (!(await acceptsWrites(settings))) return undefined;
  try {
    return await openForCommand(settings);
  } catch (error) {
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
  command: (site: Composition) => Promise<void>,
): Promise<void> {
  const site = await openIfWritable(settings);
  if (site) return command(site).finally(site.close);
  await withFrozenData({ paths: settings, destination }, async ({ folder }) => {
    const copy = await openForCommand({ ...settings, ...defaultLayout(folder) }, await openBlobs(settings));
    await command(copy).finally(copy.close);
  });
}
