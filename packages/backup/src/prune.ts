import type { BackupTarget, SnapshotSummary } from './target.js';

/** Removes the snapshots that the newest `keep` complete ones have replaced. Resolves with their names. */
export async function prune(target: BackupTarget, keep: number): Promise<string[]> {
  const snapshots = await target.list();
  const isReplaced = ({ complete, damaged, manifestDamage }: SnapshotSummary, index: number): boolean => {
    // Nobody can tell what it holds, so it is the owner's to remove.
    if (manifestDamage === 'whole') return false;
    const newerComplete = snapshots.slice(index + 1).filter((newer) => newer.complete).length;
    // A damaged snapshot is still mostly good. One that was cut short is kept only while it may be on its way.
    return newerComplete >= (complete || damaged ? keep : 1);
  };
  const names = snapshots.filter(isReplaced).map(({ name }) => name);
  for (const name of names) await target.remove(name);
  return names;
}
