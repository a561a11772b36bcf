import { expect, test, vi } from 'vitest';
import { memoryStorage } from '../storage.js';
import { JobQueue } from './job-queue.js';
import { TryAgain } from './try-again.js';

const newQueue = () => new JobQueue(memoryStorage().records('jobs'), () => 0, { warn() {} });

test('runs one kind of job while another hangs', async () => {
  const [queue, quick] = [newQueue(), vi.fn(async () => {})];
  const addSlow = queue.define('slow', () => new Promise(() => {}));
  for (let i = 0; i < 10; i++) await addSlow(`Job ${i}`);
  void queue.runDue();
  await queue.define('quick', quick)('Job');
  void queue.runDue();
  await expect.poll(() => quick).toHaveBeenCalledOnce();
});

test('keeps to Retry-After when a job is added again', async () => {
  const queue = newQueue();
  const add = queue.define('send', () => Promise.reject(new TryAgain('Busy', '3600')));
  await add('Job');
  await queue.runDue();
  await add('Job');
  expect(await queue.list()).toMatchObject([{ runAt: 3_600_000 }]);
});
