// Running costly functions in other processes, under limits.
export type { Lane, Task } from './task.js';
export { WorkerPool } from './worker-pool.js';
