import { SECOND } from '#core/clock';
import { Mutex } from '#core/concurrency';
import { StarPunkError } from '#core/errors';
import type { Lane, ResultOf, Task, TaskFunction } from './task.js';
import { WorkerProcess } from './worker-process.js';

interface LaneState {
  mutex: Mutex;
  worker?: WorkerProcess;
  idleTimer?: NodeJS.Timeout;
}

/** Runs costly functions outside this process. A lane's worker starts with its first task, and ends when idle. */
export class WorkerPool {
  readonly #lanes = new Map<Lane, LaneState>();
  #isClosed = false;

  constructor(private readonly idleMs = 3 * SECOND) {}

  /**
   * Rejects with what the function throws, with the code `too_large` past a limit of the lane, and with
   * `temporarily_unavailable` if the worker ends for another reason.
   */
  run<Run extends TaskFunction>(task: Task<Run>, ...args: Parameters<Run>): Promise<ResultOf<Run>> {
    const state = this.#lanes.get(task.lane) ?? { mutex: new Mutex() };
    this.#lanes.set(task.lane, state);
    return state.mutex.run(() => this.#runNow(state, task, args)) as Promise<ResultOf<Run>>;
  }

  /** Ends every worker. Tasks that are running or waiting, and later ones, are rejected. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const { worker, idleTimer } of this.#lanes.values()) {
      clearTimeout(idleTimer);
      await worker?.end();
    }
  }

  async #runNow(state: LaneState, task: Task<TaskFunction>, args: unknown[]): Promise<unknown> {
    if (this.#isClosed) throw new StarPunkError('temporarily_unavailable', 'The workers have been closed.');
    clearTimeout(state.idleTimer);
    const worker = state.worker?.isUsable ? state.worker : new WorkerProcess(task.lane);
    state.worker = worker;
    try {
      return await worker.run(task, args);
    } finally {
      state.idleTimer = setTimeout(() => worker.kill(), task.lane.idleMs ?? this.idleMs).unref();
    }
  }
}
