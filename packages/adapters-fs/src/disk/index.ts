// Durable writes, locks and reading, for any package that uses the disk.
export { explainDiskError } from './disk-trouble.js';
export { ifMissing, makeFolder, replaceFile, syncFolder, temporaryName, writeNewFile } from './durable.js';
export { FolderLock } from './folder-lock.js';
export { chunksOf, hashFile, removeAbandoned, walk } from './reading.js';
