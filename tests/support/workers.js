import { MINUTE } from '#core/clock';
import { WorkerPool } from '#workers';
import { vi } from 'vitest';

const { run } = WorkerPool.prototype;
const sharedWorkers = new WorkerPool(MINUTE);

/** Starting a worker takes longer than most tests. Until this test ends, all its sites use some that keep running. */
export function shareWorkers() {
  vi.spyOn(WorkerPool.prototype, 'run').mockImplementation((...task) => run.apply(sharedWorkers, task));
}
