// The port that holds all of a site's data, apart from its media.
export { HISTORY_COLLECTION, withHistory } from './history-in-records.js';
export type { FolderProblem, FolderSync, FolderSyncOptions, LiveFolder } from './live-folder.js';
export { memoryStorage } from './memory-storage.js';
export type { Storage } from './storage.js';
export { REVOCABLE, revocationOf, REVOCATIONS, withRevocations } from './revocations.js';
