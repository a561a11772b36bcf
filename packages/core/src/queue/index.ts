// Durable background jobs.
export { JobQueue, type Enqueue, type ListedJob } from './job-queue.js';
export { checkAvailable, checkSuccess, TryAgain } from './try-again.js';
