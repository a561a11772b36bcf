// What the benchmarks and the fault script share: real `starpunk` processes on loopback.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { freePort, isListening } from './free-port.js';
import { loopbackOnly } from './loopback-only.js';

export const MAIN = fileURLToPath(new URL('../dist/cli/src/main.js', import.meta.url));
/** As `npm start` runs it. */
const SERVE = ['--max-semi-space-size=2', MAIN, 'serve'];
export const run = promisify(execFile);

const scratch = mkdtempSync(join(tmpdir(), 'starpunk-bench-'));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

export const newFolder = () => mkdtempSync(join(scratch, 'site-'));

export async function starpunk(cwd, args, env = {}) {
  return (await run(process.execPath, [MAIN, ...args], { cwd, env: loopbackOnly(env) })).stdout.trim();
}

/** Starts a script that listens on PORT, and resolves once it has answered a request. */
export async function start(cwd, env = {}, args = SERVE) {
  const PORT = env.PORT ?? (await freePort());
  const url = `http://127.0.0.1:${PORT}/`;
  const began = performance.now();
  const child = spawn(process.execPath, args, {
    cwd,
    env: loopbackOnly({ PORT, SITE_URL: url, ...env }),
    stdio: 'ignore',
  });
  children.add(child);
  const exited = once(child, 'exit').then(() => children.delete(child));
  while (!(await isListening(PORT))) {
    if (child.exitCode !== null || performance.now() - began > 120_000)
      throw new Error('The server did not start.');
    await sleep(20);
  }
  await (await fetch(url)).arrayBuffer();
  const stop = (signal) => (child.kill(signal), exited);
  return { url, port: PORT, pid: child.pid, startMs: performance.now() - began, stop };
}

/** Resident memory in MB, now (`VmRSS`) or at its highest (`VmHWM`). Linux only. */
export function memoryOf(pid, field = 'VmRSS') {
  return (
    (new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] * 1024) / 1e6
  );
}

/** The same for a process and its children together. */
export function totalMemoryOf(pid, field) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return [pid, ...children].reduce((sum, id) => sum + memoryOf(id, field), 0);
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Prints a figure beside its baseline, and whether their ratio keeps to its limit, if it has one. */
export function report(what, figure, baseline, ratio, { atLeast, atMost } = {}) {
  const columns = [
    what.padEnd(50),
    figure.padStart(9),
    baseline.padStart(20),
    ratio.toPrecision(3).padStart(6),
  ];
  if (atLeast) columns.push(`at least ${atLeast}: ${ratio >= atLeast ? 'met' : 'MISSED'}`);
  if (atMost) columns.push(`at most ${atMost}: ${ratio <= atMost ? 'met' : 'MISSED'}`);
  console.log(columns.join('  '));
}
