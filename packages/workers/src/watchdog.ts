// A thread in each worker process. It ends the process when that breaks a limit or loses its parent,
// which the main thread cannot do while a task keeps it busy.
import { writeSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { OUT_OF_MEMORY, OUT_OF_TIME } from './messages.js';

const CHECK_EVERY_MS = 25;
const [memoryLimit = Infinity, parentId] = process.argv.slice(2).map(Number);
let deadline = Infinity;

function processorTimeMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function endProcess(reason?: string): void {
  try {
    if (reason) writeSync(2, reason);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

parentPort?.on('message', (timeLimitMs: number) => {
  deadline = processorTimeMs() + timeLimitMs;
});

setInterval(() => {
  if (process.ppid !== parentId) endProcess();
  if (process.memoryUsage.rss() > memoryLimit) endProcess(OUT_OF_MEMORY);
  if (processorTimeMs() > deadline) endProcess(OUT_OF_TIME);
}, CHECK_EVERY_MS);
