// Ways to order work that arrives at the same time.
export { Batcher } from './batcher.js';
export { Mutex } from './mutex.js';
