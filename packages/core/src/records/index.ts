// The port for small JSON values by key.
export { notYetIn, withoutSame } from './filling-in.js';
export { MemoryRecordStore } from './memory-record-store.js';
export type { Records, RecordStore } from './record-store.js';
