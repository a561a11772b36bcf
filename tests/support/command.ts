import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { run } from '#cli/run';
import { Mutex } from '#core/concurrency';
import { expect, onTestFinished, vi } from 'vitest';
import { freePort } from '../../bench/free-port.js';
import { loopbackOnly } from '../../bench/loopback-only.js';
import { clientOf } from './client.js';
import { node } from './node.js';
import { shareWorkers } from './workers.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/src/main.js', import.meta.url));

/** A process has one working folder and one environment, so commands take turns. */
const turns = new Mutex();

/** Runs the `starpunk` command in this process, as if in a folder, whose `data` is then the data folder. */
export function starpunk(cwd, args, env = {}) {
  shareWorkers();
  return turns.run(async () => {
    const own = { cwd: process.cwd(), env: process.env };
    const printed = { stdout: '', stderr: '' };
    const spies = Object.keys(printed).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
    );
    process.chdir(cwd);
    process.env = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, String(value)]));
    try {
      return { code: await run(args), ...printed };
    } finally {
      process.chdir(own.cwd);
      process.env = own.env;
      for (const spy of spies) spy.mockRestore();
    }
  });
}

/** The same with the built command, as a process of its own. */
export function starpunkProcess(cwd, args, env) {
  return node([MAIN, ...args], { cwd, env });
}

export { freePort };

/** Starts `starpunk serve` as a process of its own, killed when the test ends. */
export async function serve(cwd, settings = {}, wrapper = []) {
  const env = { PORT: await freePort(), ...settings };
  const [program, ...args] = [...wrapper, process.execPath, MAIN, 'serve'];
  const child = spawn(program, args, { cwd, env: loopbackOnly(env), stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  const stop = async (signal = 'SIGKILL') => (child.kill(signal), (await exited)[0]);
  onTestFinished(() => stop());
  let output = '';
  child.stderr.on('data', (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 30_000 }).toContain('StarPunk is at');

  const url = `http://localhost:${env.PORT}/`;
  const token = (
    await starpunk(cwd, ['token', 'create', '--scope', 'create update delete'], env)
  ).stdout.trim();
  return { url, pid: child.pid, env, token, stop, output: () => output, ...clientOf(url, token) };
}
