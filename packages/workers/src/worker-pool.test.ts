import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../tests/support/folders.js';
import { WorkerPool } from './worker-pool.js';

const module = new URL('../../../tests/support/worker-tasks.js', import.meta.url).href;
const LANE = { timeLimitMs: 50_000, memoryLimitMiB: 160 };
const task = (name, lane = LANE) => ({ module, name, description: 'The work', lane });

function newPool(idleMs = 50_000) {
  const pool = new WorkerPool(idleMs);
  onTestFinished(() => pool.close());
  return pool;
}

async function isRunning(processId) {
  // An ended process whose parent is gone can stay listed, as a zombie.
  const status = await readFile(`/proc/${processId}/status`, 'utf8').catch(() => '');
  try {
    return process.kill(processId, 0) && !status.includes('zombie');
  } catch {
    return false;
  }
}

/** A program that uses the built pool and never closes it. */
function startProgram(name, ...args) {
  const built = new URL('../../../dist/workers/src/worker-pool.js', import.meta.url).href;
  const code = `const { WorkerPool } = await import(${JSON.stringify(built)});
    await new WorkerPool(1e6).run(...${JSON.stringify([task(name), ...args])});`;
  const program = spawn(process.execPath, ['--input-type=module', '-e', code], { stdio: 'ignore' });
  onTestFinished(() => program.kill('SIGKILL'));
  return program;
}

test('carries values and errors, and keeps one worker for them all', async () => {
  const pool = newPool();
  const worker = await pool.run(task('processId'));
  expect(worker).not.toBe(process.pid);
  expect(await pool.run(task('echo'), Buffer.from('a'), { b: 1 })).toEqual([Buffer.from('a'), { b: 1 }]);
  await expect(pool.run(task('fail'), 'No good')).rejects.toThrow('No good');
  await expect(pool.run(task('missing'))).rejects.toThrow('does not export missing');
  await expect(pool.run(task('echo'), () => {})).rejects.toThrow('could not be cloned');
  expect(await pool.run(task('processId'))).toBe(worker);
});

test('stops a task at the time limit, and runs the one that waited behind it', async () => {
  const pool = newPool();
  const lane = { ...LANE, timeLimitMs: 1000 };
  const slow = pool.run(task('spin', lane));
  const next = pool.run(task('echo', lane), 1);
  await expect(slow).rejects.toMatchObject({
    code: 'too_large',
    message: 'The work takes longer than the limit of 1 s.',
  });
  expect(await next).toEqual([1]);
});

test('stops a task that waits for ever', async () => {
  await expect(newPool().run(task('hang', { ...LANE, timeLimitMs: 200 }))).rejects.toThrow('limit of 0.2 s');
});

test.each(['heap', 'buffers'])('stops a task that takes too much memory in its %s', async (where) => {
  await expect(newPool().run(task('hoard'), where)).rejects.toMatchObject({
    code: 'too_large',
    message: 'The work needs more memory than the limit of 160 MiB.',
  });
});

test('calls a killed worker a passing fault, and starts another', async () => {
  const pool = newPool();
  await expect(pool.run(task('crash'))).rejects.toMatchObject({ code: 'temporarily_unavailable' });
  expect(await pool.run(task('echo'), 1)).toEqual([1]);
});

test('serves one lane while another is busy, and ends both on closing', async () => {
  const pool = newPool();
  const worker = await pool.run(task('processId'));
  const busy = Promise.allSettled([pool.run(task('spin')), pool.run(task('spin'))]);
  const other = await pool.run(task('processId', { ...LANE }));
  await pool.close();
  expect([await isRunning(worker), await isRunning(other)]).toEqual([false, false]);
  expect(await busy).toMatchObject(Array(2).fill({ reason: { code: 'temporarily_unavailable' } }));
});

test('ends an idle worker', async () => {
  const pool = newPool(50);
  const worker = await pool.run(task('processId'));
  await expect.poll(() => isRunning(worker)).toBe(false);
  expect(await pool.run(task('echo'), 1)).toEqual([1]);
});

test('lets a program exit that forgets to close it', async () => {
  expect(await once(startProgram('echo'), 'exit')).toEqual([0, null]);
});

test('leaves no busy worker behind when the program is killed', async () => {
  const file = join(await temporaryFolder(), 'id');
  const program = startProgram('spin', file);
  await expect.poll(() => readFile(file, 'utf8')).toMatch(/\d/);
  const worker = Number(await readFile(file, 'utf8'));
  program.kill('SIGKILL');
  await expect.poll(() => isRunning(worker)).toBe(false);
});
