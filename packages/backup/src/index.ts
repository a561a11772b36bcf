// Snapshots of a site's data, and restoring them.
export { backUp } from './back-up.js';
export { BackupRunner } from './backup-runner.js';
export { BackupStatusFile, isOverdue, type BackupStatus } from './backup-status.js';
export { checkNotesFolder } from './count-notes.js';
export { defaultLayout } from './data-paths.js';
export { acceptsWrites, isWriteRefused } from './disk-space.js';
export { damageNotice, findDamage } from './find-damage.js';
export { withFrozenData } from './freeze.js';
export { openTarget } from './open-target.js';
export { prune } from './prune.js';
export { restore, type RestoreOptions } from './restore.js';
export { snapshotStateOf, type BackupTarget } from './target.js';
export { verified } from './verified.js';
export { checkNoRestoreIsUnfinished } from './unfinished-restore.js';
