import type { ErrorCode } from '#core/errors';

/** What the pool sends to a worker process. */
export interface TaskRequest {
  module: string;
  name: string;
  args: unknown[];
  timeLimitMs: number;
}

/** What the process sends back: `started` once the module is loaded, and then one of the others. */
export type TaskReply =
  | { type: 'started' }
  | { type: 'result'; value: unknown }
  | { type: 'error'; message: string; code?: ErrorCode };

/** What a process says on standard error when it ends for lack of memory. V8 uses the same words. */
export const OUT_OF_MEMORY = 'out of memory';
/** The same for a task that has used up its processor time. */
export const OUT_OF_TIME = 'out of time';
