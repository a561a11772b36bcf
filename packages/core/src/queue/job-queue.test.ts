import { DAY, MINUTE, SECOND } from '#core/clock';
import { sha256 } from '#core/crypto';
import { invalid } from '#core/errors';
import { LIMITS } from '#core/limits';
import { memoryStorage } from '#core/storage/memory-storage';
import { expect, test, vi } from 'vitest';
import { JobQueue } from './job-queue.js';
import { TryAgain } from './try-again.js';

const hang = () => new Promise(() => {});
const succeed = () => vi.fn(async () => {});

/** Several processes' queues on one storage. A payload is "site/page". */
function setUp() {
  const { records } = memoryStorage();
  const time = { now: DAY };
  function startNode(run, { fromStrangers = false } = {}) {
    const queue = new JobQueue(records, () => time.now, { warn() {} });
    const strangers = fromStrangers ? { what: 'claims', siteOf: (page) => page.split('/')[0] } : undefined;
    const enqueue = queue.define('work', { key: String, run, strangers });
    return { queue, add: (payload, title = 'A job') => enqueue(title, payload) };
  }
  const jobs = records('jobs');
  /** Stores a job as version 0.1 did: without a key, under the hash of its kind and title. */
  function storeOld(payload, state = { runAt: 0, attempts: 0 }) {
    const title = `Work on ${payload}`;
    return jobs.put(sha256(`work ${title}`), { kind: 'work', title, payload, round: 1, ...state });
  }
  return { time, jobs, startNode, storeOld };
}

test('runs one kind of job while another hangs', async () => {
  const { queue, add } = setUp().startNode(hang);
  const run = succeed();
  for (let i = 0; i < 10; i++) await add(i);
  void queue.runDue();
  await queue.define('quick', { key: String, run })('Job', 1);
  void queue.runDue();
  await expect.poll(() => run).toHaveBeenCalledOnce();
});

test('keeps to Retry-After when a job is added again', async () => {
  const { queue, add } = setUp().startNode(() => Promise.reject(new TryAgain('Busy', '3600')));
  await add('a');
  await queue.runDue();
  await add('a');
  expect(await queue.list()).toMatchObject([{ runAt: DAY + 3_600_000 }]);
});

test('tells jobs apart by their key, whatever their titles', async () => {
  const run = succeed();
  const { queue, add } = setUp().startNode(run);
  await add('a', 'One title');
  await add('b', 'One title');
  await add('a', 'Another title');
  await queue.runDue();
  expect(run.mock.calls.flat().sort()).toEqual(['a', 'b']);
});

test('runs a job from version 0.1 once, also if it is added again', async () => {
  const { startNode, storeOld } = setUp();
  const run = succeed();
  await storeOld('a');
  await storeOld('b');
  const { queue, add } = startNode(run);
  await add('a');
  await queue.runDue();
  expect(run.mock.calls.flat().sort()).toEqual(['a', 'b']);
  expect(await queue.list()).toEqual([]);
});

test('reads no job while nothing is due', async () => {
  const { time, jobs, startNode } = setUp();
  const { queue, add } = startNode(() => Promise.reject(new TryAgain('Busy', '3600')));
  await add('a');
  await queue.runDue();
  const reads = ['list', 'get', 'getMany', 'update'].map((method) => vi.spyOn(jobs, method));
  for (let second = 0; second < 50; second++) {
    time.now += SECOND;
    await queue.runDue();
  }
  expect(reads.flatMap((read) => read.mock.calls)).toEqual([]);
});

test.each([3, 120])('runs at once the %i jobs that another process has added', async (count) => {
  const { startNode } = setUp();
  const run = succeed();
  const server = startNode(run);
  await server.queue.runDue();
  const command = startNode(hang);
  for (let i = 0; i < count; i++) await command.add(i);
  await server.queue.runDue();
  expect(run).toHaveBeenCalledTimes(count);
});

test('finds within a minute a job that nobody announced', async () => {
  const { time, startNode, storeOld } = setUp();
  const run = succeed();
  const { queue } = startNode(run);
  await queue.runDue();
  await storeOld('a');
  time.now += MINUTE;
  await queue.runDue();
  expect(run).toHaveBeenCalledOnce();
});

test('takes over the job of a process that has died, and not before', async () => {
  const { time, startNode } = setUp();
  const stuck = vi.fn(hang);
  const run = succeed();
  const first = startNode(stuck);
  const second = startNode(run);
  await second.queue.runDue();
  await first.add('a');
  void first.queue.runDue();
  await expect.poll(() => stuck).toHaveBeenCalled();
  for (let i = 0; i < 20; i++) {
    time.now += SECOND;
    await first.queue.renew();
    await second.queue.runDue();
  }
  expect(run).not.toHaveBeenCalled();
  time.now += 9 * SECOND;
  await second.queue.runDue();
  expect(run).toHaveBeenCalledOnce();
});

test("limits one site's jobs across processes, and runs another site's ahead of them", async () => {
  const { startNode } = setUp();
  const run = vi.fn(hang);
  const first = startNode(run, { fromStrangers: true });
  const second = startNode(hang, { fromStrangers: true });
  const burst = await Promise.allSettled(Array.from({ length: 150 }, (_, i) => first.add(`flood/${i}`)));
  expect(burst.filter(({ status }) => status === 'fulfilled')).toHaveLength(LIMITS.waitingJobsPerSite);
  await expect(second.add('flood/more')).rejects.toThrow('limit of 100 claims from flood');
  await second.add('flood/0');

  void first.queue.runDue();
  await expect.poll(() => run).toHaveBeenCalled();
  await second.add('friend/1');
  void first.queue.runDue();
  await expect.poll(() => run).toHaveBeenCalledWith('friend/1');
});

test("limits all strangers' jobs, and lets those that keep failing give way", async () => {
  const { startNode, storeOld } = setUp();
  for (let i = 0; i < LIMITS.waitingJobs; i++) await storeOld(`site-${i}/1`);
  const { queue, add } = startNode(() => Promise.reject(new TryAgain('Down')), { fromStrangers: true });
  await expect(add('friend/1')).rejects.toMatchObject({
    status: 429,
    message: expect.stringContaining('limit of 1000 claims'),
  });
  await queue.runDue();
  await add('friend/1');
  expect(await queue.counts()).toEqual({ waiting: LIMITS.waitingJobs, failed: 1 });
});

test('takes jobs from others although one site filled the queue of version 0.1', async () => {
  const { startNode, storeOld } = setUp();
  for (let i = 0; i < 2 * LIMITS.waitingJobs; i++) await storeOld(`flood/${i}`);
  const run = succeed();
  const { queue, add } = startNode(run, { fromStrangers: true });
  await add('friend/1');
  await queue.runDue();
  expect(run.mock.calls[0]).toEqual(['friend/1']);
  expect(run).toHaveBeenCalledTimes(2 * LIMITS.waitingJobs + 1);
});

test("clears a backlog of strangers' failures down to the newest, and loses no waiting job in it", async () => {
  const { time, jobs, startNode, storeOld } = setUp();
  const failed = (failedAt) => ({ attempts: 1, lastError: 'No', failedAt });
  for (let i = 0; i < 8000; i++) await storeOld(`site-${i}/1`, failed(i));
  for (let i = 0; i < 500; i++) await storeOld(`flood/${i}`, failed(10_000 + i));
  await storeOld('friend/1');
  const run = succeed();
  const { queue } = startNode(run, { fromStrangers: true });
  expect(await queue.list(1)).toMatchObject([{ payload: 'flood/499' }]);
  for (let second = 0; second < 360; second++) {
    await queue.runDue();
    time.now += SECOND;
  }
  const left = (await jobs.list()).map(([, { payload }]) => payload);
  expect(left).toHaveLength(LIMITS.failedJobs);
  expect(left.filter((page) => page.startsWith('flood'))).toHaveLength(LIMITS.failedJobsPerSite);
  expect(left).toContain('site-7999/1');
  expect(run.mock.calls).toEqual([['friend/1']]);
});

test("keeps all of the owner's failures, for two weeks", async () => {
  const { time, startNode } = setUp();
  const { queue, add } = startNode(() => Promise.reject(invalid('No')));
  for (let i = 0; i < 250; i++) await add(i);
  await queue.runDue();
  time.now += 13 * DAY;
  await queue.runDue();
  expect(await queue.list()).toHaveLength(250);
  time.now += 2 * DAY;
  for (let second = 0; second < 10; second++) await queue.runDue();
  expect(await queue.list()).toEqual([]);
});
