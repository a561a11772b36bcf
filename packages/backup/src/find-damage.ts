import { messageOf } from '#core/errors';
import type { BackupTarget, Snapshot, SnapshotSummary } from './target.js';

/** A line for each fault in some snapshots of a target. */
export async function* findDamage(
  target: BackupTarget,
  snapshots: SnapshotSummary[],
): AsyncGenerator<string> {
  for (const { name, complete } of snapshots) {
    if (complete) continue;
    for (const fault of faultsOf(await target.get(name))) yield `${name}: ${fault}`;
  }
}

export function faultsOf({ files, manifestDamage }: Snapshot): string[] {
  const faults = files
    .filter(({ arrived }) => !arrived)
    .map(({ path, damaged }) => `${path} is ${damaged ? 'damaged' : 'missing'}`);
  if (manifestDamage === 'copy') faults.unshift('one of the two copies of its manifest is damaged');
  if (manifestDamage === 'whole') faults.unshift('its manifest is damaged, and may have named more files');
  return faults;
}

/** What to tell the owner after a backup, if older snapshots have damage that it could not heal. */
export async function damageNotice(target: BackupTarget): Promise<string | undefined> {
  try {
    const names = (await target.list()).filter(({ damaged }) => damaged).map(({ name }) => name);
    if (names.length === 0) return undefined;
    return `Older snapshots are damaged, and "starpunk backup --verify" says how: ${names.join(', ')}.`;
  } catch (error) {
    return `The older snapshots could not be checked. ${messageOf(error)}`;
  }
}
