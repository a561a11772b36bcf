// The program of a worker process. Its arguments are the memory limit in bytes and the id of its parent.
import { Worker } from 'node:worker_threads';
import { messageOf, StarPunkError } from '#core/errors';
import type { TaskReply, TaskRequest } from './messages.js';

type Exports = Record<string, ((...args: unknown[]) => unknown) | undefined>;

const watchdog = new Worker(new URL('watchdog.js', import.meta.url), { argv: process.argv.slice(2) });
watchdog.unref();

function reply(message: TaskReply): void {
  process.send?.(message);
}

async function run({ module, name, args, timeLimitMs }: TaskRequest): Promise<void> {
  try {
    const exported = (await import(module)) as Exports;
    const task = exported[name];
    if (!task) throw new Error(`${module} does not export ${name}.`);
    reply({ type: 'started' });
    watchdog.postMessage(timeLimitMs);
    reply({ type: 'result', value: await task(...args) });
  } catch (error) {
    const code = error instanceof StarPunkError ? error.code : undefined;
    reply({ type: 'error', message: messageOf(error), code });
  } finally {
    watchdog.postMessage(Infinity);
  }
}

process.on('message', (request: TaskRequest) => {
  run(request).catch(() => process.exit(1));
});
